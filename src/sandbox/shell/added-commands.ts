import { resolve } from "pathe";
import type { Outcome } from "#sandbox/shell";
import { FileError } from "../files/errors.js";
import type { Run } from "../process.js";

/** Gives `undefined` for a use that just-bash gets right. */
type Command = (args: string[], cwd: string, run: Run) => Outcome | undefined;

const prints = (line: string): Outcome => ({ stdout: `${line}\n`, stderr: "", exitCode: 0 });
const SILENCE: Outcome = { stdout: "", stderr: "", exitCode: 0 };
const flagsOf = (args: string[]) => args.filter((arg) => /^-[^-]/.test(arg)).join("");

const SYSTEM = { s: "Linux", n: "localhost", r: "6.0.0", m: "wasm32" };

/** An empty word is no number, so comparing it fails. */
const test: Command = ([left, operator = "", right]) =>
  /^-(eq|ne|[lg][te])$/.test(operator) && (left === "" || right === "")
    ? { stdout: "", stderr: "bash: [: : integer expression expected\n", exitCode: 2 }
    : undefined;

/** The operands of a command that was given no option. */
function operandsOf(args: string[]): string[] {
  return args[0] === "--" ? args.slice(1) : args.some((arg) => /^-./.test(arg)) ? [] : args;
}

/** A path's folder, with the slashes that end it, and its last name. */
function split(path: string): [folder: string, name: string] {
  let end = path.length;
  while (end > 1 && path[end - 1] === "/") end--;
  const start = path.lastIndexOf("/", end - 1) + 1;
  return [path.slice(0, start), path.slice(start, end)];
}

/** Commands, and uses of commands, that hooks have and just-bash lacks. */
export const ADDED_COMMANDS = new Map<string, Command>(
  Object.entries({
    id(args) {
      const flags = flagsOf(args);
      if (!flags) return prints("uid=1000(sandbox) gid=1000(sandbox) groups=1000(sandbox)");
      return prints(flags.includes("n") ? "sandbox" : "1000");
    },
    uname(args) {
      const flags = flagsOf(args) || "s";
      const asked = Object.entries(SYSTEM).filter(([flag]) => flags.includes(flag) || flags.includes("a"));
      return prints(asked.map(([, value]) => value).join(" "));
    },
    whoami: () => prints("sandbox"),
    umask: (args) => (args.length === 0 ? prints("0022") : SILENCE),
    test,
    "[": test,
    stat(args, cwd, { files }) {
      const path = /^(?:-c ?|--format=)%Y (.+)$/s.exec(args.join(" "))?.[1];
      const entry = path === undefined ? undefined : files.find(resolve(cwd, path));
      return entry && prints(String(Math.floor(entry.modifiedMs / 1000)));
    },
    disown: () => SILENCE,
    basename(args) {
      const [path, suffix] = operandsOf(args);
      if (path === undefined) return undefined;
      const [folder, name] = split(path);
      return prints(
        suffix && name !== suffix && name.endsWith(suffix) ? name.slice(0, -suffix.length) : name || folder,
      );
    },
    dirname(args) {
      const folders = operandsOf(args).map((path) => split(split(path)[0]).join("") || ".");
      return folders.length > 0 ? prints(folders.join("\n")) : undefined;
    },
    realpath(args, cwd, { files, notes }) {
      for (const arg of args) if (/^--relative/.test(arg)) notes.lack(`realpath ${arg.split("=")[0]}`);
      const flags = flagsOf(args);
      const outcome = { ...SILENCE };
      for (const path of args.filter((arg) => !arg.startsWith("-"))) {
        try {
          const absolute = path.startsWith("/") ? path : `${cwd}/${path}`;
          const mayBeAbsent = flags.includes("m") ? "any" : flags.includes("e") ? "none" : "last";
          outcome.stdout += `${flags.includes("s") ? resolve(absolute) : files.realPath(absolute, mayBeAbsent)}\n`;
        } catch (error) {
          if (!(error instanceof FileError)) throw error;
          outcome.stderr += `realpath: ${path}: No such file or directory\n`;
          outcome.exitCode = 1;
        }
      }
      return outcome;
    },
  } satisfies Record<string, Command>),
);
