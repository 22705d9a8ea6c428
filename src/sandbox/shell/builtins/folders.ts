// `cd`, `pwd`, the stack of folders, and `umask`.
import { parseMode } from "../../programs/gnu/modes.js";
import { type Bytes, encode } from "../../system/bytes.js";
import { Failure, reasonOf, Unsupported } from "../../system/errors.js";
import { absolutePath, findPath, statPath } from "../../system/system.js";
import { assign } from "../state/access.js";
import type { Shell } from "../state/shell.js";
import { type Builtin, readFlags } from "./builtin.js";

/** A folder's path with no link in it. Throws a `FileError`. */
export const physical = (shell: Shell, name: Bytes): Bytes =>
  encode(shell.system.run.files.realPath(absolutePath(shell, name)));

/** Takes `..` to remove the name before it, whether or not that is a link. */
function logical(shell: Shell, name: Bytes): Bytes {
  const names: Bytes[] = [];
  for (const part of (name.startsWith("/") ? name : `${shell.cwd}/${name}`).split("/")) {
    if (part === "..") {
      statPath(shell, `/${names.join("/")}/`);
      names.pop();
    } else if (part && part !== ".") names.push(part);
  }
  return `/${names.join("/")}`;
}

function enter(shell: Shell, name: Bytes, isPhysical = shell.options.has("physical")): void {
  let folder: Bytes;
  try {
    folder = isPhysical ? physical(shell, name || ".") : logical(shell, name);
    if (statPath(shell, folder).kind !== "directory") throw new Failure(`${name}: Not a directory`);
  } catch (error) {
    throw new Failure(`${name}: ${reasonOf(error)}`);
  }
  const old = shell.setting("PWD") ?? shell.cwd;
  shell.cwd = folder;
  assign(shell, { name: "OLDPWD" }, old);
  assign(shell, { name: "PWD" }, folder);
}

const wantsPhysical = (shell: Shell, flags: Map<string, Bytes>) =>
  ([...flags.keys()].findLast((letter) => letter !== "e") ?? (shell.options.has("physical") ? "P" : "L")) === "P";

/** `cd`. */
export const cd: Builtin = (shell, args) => {
  const { flags, operands } = readFlags(args, "eLP");
  const [given, another] = operands;
  if (another !== undefined) throw new Failure("too many arguments");
  const variable = given === undefined ? "HOME" : given === "-" ? "OLDPWD" : undefined;
  const name = variable ? shell.setting(variable) : given;
  if (name === undefined) throw new Failure(`${variable} not set`);
  const bases = variable || /^(\/|\.\.?(\/|$))/.test(name) ? [] : (shell.setting("CDPATH")?.split(":") ?? []);
  const base = bases.find((each) => findPath(shell, `${each || "."}/${name}`)?.kind === "directory");
  enter(shell, base ? `${base}/${name}` : name, wantsPhysical(shell, flags));
  if (base || given === "-") shell.print(`${shell.cwd}\n`);
  return 0;
};

/** `pwd`. */
export const pwd: Builtin = (shell, args) => {
  shell.print(`${wantsPhysical(shell, readFlags(args, "LP").flags) ? physical(shell, ".") : shell.cwd}\n`);
  return 0;
};

function readStackFlags(args: Bytes[], name: Bytes, letters: string) {
  if (args.some((word) => /^[-+]\d|^-n$/.test(word))) throw new Unsupported(`${name} with -n or a position`);
  return readFlags(args, letters);
}

/** `dirs`. */
export const dirs: Builtin = (shell, args, name) => {
  const { flags, operands } = readStackFlags(args, name, "clpv");
  if (operands.length > 0) throw new Failure(`${operands[0]}: invalid option`, 2);
  if (flags.has("c")) {
    shell.folderStack = [];
    return 0;
  }
  const home = flags.has("l") ? undefined : shell.setting("HOME");
  const lines = [shell.cwd, ...shell.folderStack].map((folder, index) => {
    const short =
      home && home !== "/" && `${folder}/`.startsWith(`${home}/`) ? `~${folder.slice(home.length)}` : folder;
    return flags.has("v") ? `${String(index).padStart(2)}  ${short}` : short;
  });
  shell.print(`${lines.join(flags.has("p") || flags.has("v") ? "\n" : " ")}\n`);
  return 0;
};

/** `pushd`. */
export const pushd: Builtin = (shell, args, name) => {
  const [given, another] = readStackFlags(args, name, "").operands;
  if (another !== undefined) throw new Failure("too many arguments");
  const { cwd, folderStack } = shell;
  const folder = given === "-" ? shell.setting("OLDPWD") : (given ?? folderStack[0]);
  if (folder === undefined) throw new Failure("no other directory");
  enter(shell, folder);
  shell.variables.hold(cwd.length);
  shell.meter.step(folderStack.length);
  shell.folderStack = [cwd, ...folderStack.slice(given === undefined ? 1 : 0)];
  return dirs(shell, [], name);
};

/** `popd`. */
export const popd: Builtin = (shell, args, name) => {
  const [given] = readStackFlags(args, name, "").operands;
  if (given !== undefined) throw new Failure(`${given}: invalid argument`, 2);
  const [folder, ...rest] = shell.folderStack;
  if (folder === undefined) throw new Failure("directory stack empty");
  enter(shell, folder);
  shell.folderStack = rest;
  return dirs(shell, [], name);
};

/** `umask`. */
export const umask: Builtin = (shell, args) => {
  const { flags, operands } = readFlags(args, "pS");
  const [given] = operands;
  if (given !== undefined) {
    const allowed = /^[0-7]+$/.test(given)
      ? ~Number.parseInt(given, 8)
      : parseMode(given, 0)?.(~shell.umask & 0o777, false);
    if (allowed === undefined) throw new Failure(`${given}: invalid mode`);
    shell.umask = ~allowed & 0o777;
    if (!flags.has("S")) return 0;
  }
  const rights = (shift: number) => [..."rwx"].filter((_, bit) => !((shell.umask >> shift) & (4 >> bit))).join("");
  const text = flags.has("S")
    ? `u=${rights(6)},g=${rights(3)},o=${rights(0)}`
    : shell.umask.toString(8).padStart(4, "0");
  shell.print(`${flags.has("p") ? `umask ${flags.has("S") ? "-S " : ""}` : ""}${text}\n`);
  return 0;
};
