// The builtins that find out what a name stands for.
import type { Bytes } from "../../system/bytes.js";
import { Failure, Unsupported } from "../../system/errors.js";
import { findPath } from "../../system/system.js";
import { expandPathnames } from "../expand/pathnames.js";
import { DEFAULT_PATH, isRunnable, searchPath } from "../search.js";
import { variableNames } from "../state/access.js";
import type { Shell } from "../state/shell.js";
import { findVariable } from "../state/specials.js";
import { singleQuote } from "../syntax/quote.js";
import { type Builtin, readFlags } from "./builtin.js";
import { printFunction } from "./declare.js";

const KEYWORDS = new Set(
  "! [[ ]] case coproc do done elif else esac fi for function if in select then time until while { }".split(" "),
);

interface Meaning {
  kind: "alias" | "keyword" | "function" | "builtin" | "file";
  /** The path of a file, or the text of an alias. */
  value: Bytes;
}

/** What a name can stand for, in the order in which the shell tries. Looking for a program that we lack is a gap. */
function* meaningsOf(shell: Shell, name: Bytes, { functions = true, onlyFiles = false } = {}): Generator<Meaning> {
  const alias = shell.options.has("expand_aliases") ? shell.aliases.get(name) : undefined;
  const own: Meaning[] = [];
  if (alias !== undefined) own.push({ kind: "alias", value: alias });
  if (KEYWORDS.has(name)) own.push({ kind: "keyword", value: name });
  if (functions && shell.functions.has(name)) own.push({ kind: "function", value: name });
  if (shell.engine.isBuiltin(name)) own.push({ kind: "builtin", value: name });
  if (!onlyFiles) yield* own;
  if (name.includes("/")) {
    if (isRunnable(findPath(shell, name))) yield { kind: "file", value: name };
    return;
  }
  for (const value of searchPath(shell, shell.setting("PATH") ?? DEFAULT_PATH, name, own.length > 0))
    yield { kind: "file", value };
}

function describe(shell: Shell, name: Bytes, { kind, value }: Meaning): void {
  const words = {
    alias: `aliased to \`${value}'`,
    keyword: "a shell keyword",
    function: "a function",
    builtin: "a shell builtin",
  };
  shell.print(`${name} is ${kind === "file" ? value : words[kind]}\n`);
  if (kind === "function") printFunction(shell, name);
}

/** `type`. */
export const type: Builtin = (shell, args) => {
  const { flags, operands } = readFlags(args, "afptP");
  const form = [...flags.keys()].findLast((letter) => "ptP".includes(letter));
  let status = 0;
  for (const name of operands) {
    let found = false;
    for (const meaning of meaningsOf(shell, name, { functions: !flags.has("f"), onlyFiles: flags.has("P") })) {
      found = true;
      if (form === "t") shell.print(`${meaning.kind}\n`);
      else if (!form) describe(shell, name, meaning);
      else if (meaning.kind === "file") shell.print(`${meaning.value}\n`);
      if (!flags.has("a")) break;
    }
    if (!found && !form) shell.warn(`type: ${name}: not found`);
    if (!found) status = 1;
  }
  return status;
};

/** `command`. */
export const command: Builtin = (shell, args) => {
  const { flags, operands } = readFlags(args, "pvV");
  const [first] = operands;
  if (first === undefined) return 0;
  if (!flags.has("v") && !flags.has("V")) {
    const isStandard = flags.has("p") && !first.includes("/") && !shell.engine.isBuiltin(first);
    return shell.engine.invoke(shell, isStandard ? [`/usr/bin/${first}`, ...operands.slice(1)] : operands);
  }
  let status = 1;
  for (const name of operands) {
    const [meaning] = meaningsOf(shell, name);
    if (meaning) status = 0;
    if (!meaning) {
      if (flags.has("V")) shell.warn(`command: ${name}: not found`);
    } else if (flags.has("V")) describe(shell, name, meaning);
    else shell.print(`${meaning.kind === "alias" ? `alias ${name}=${singleQuote(meaning.value)}` : meaning.value}\n`);
  }
  return status;
};

/** `builtin`. */
export const builtin: Builtin = (shell, args) => {
  const { operands } = readFlags(args, "");
  const [name] = operands;
  if (name !== undefined && !shell.engine.isBuiltin(name)) throw new Failure(`${name}: not a shell builtin`);
  return name === undefined ? 0 : shell.engine.invoke(shell, operands);
};

/** `hash`, which scripts use to ask whether a program exists. We search `PATH` each time, so there is no table. */
export const hash: Builtin = (shell, args) => {
  const { flags, operands } = readFlags(args, "dlp:rt");
  if (args.length === 0 || flags.size > (flags.has("r") ? 1 : 0)) throw new Unsupported("the table of hash");
  const absent = operands.filter((name) => meaningsOf(shell, name).next().done);
  for (const name of absent) shell.warn(`hash: ${name}: not found`);
  return absent.length > 0 ? 1 : 0;
};

/** `alias`. A script expands aliases only under `expand_aliases`, and that is a named gap. */
export const alias: Builtin = (shell, args) => {
  const { operands } = readFlags(args, "p");
  let status = 0;
  for (const word of operands.length > 0 ? operands : [...shell.aliases.keys()].sort()) {
    const split = word.indexOf("=");
    const value = shell.aliases.get(word);
    if (split > 0) {
      shell.variables.hold(word.length);
      shell.meter.step(shell.aliases.size);
      shell.aliases = new Map(shell.aliases).set(word.slice(0, split), word.slice(split + 1));
    } else if (value !== undefined) shell.print(`alias ${word}=${singleQuote(value)}\n`);
    else {
      shell.warn(`alias: ${word}: not found`);
      status = 1;
    }
  }
  return status;
};

/** `unalias`. */
export const unalias: Builtin = (shell, args) => {
  const { flags, operands } = readFlags(args, "a");
  if (args.length === 0) throw new Failure("usage: unalias [-a] name [name ...]", 2);
  const absent = operands.find((name) => !shell.aliases.has(name));
  shell.aliases = new Map([...shell.aliases].filter(([name]) => !flags.has("a") && !operands.includes(name)));
  if (absent !== undefined) throw new Failure(`${absent}: not found`);
  return 0;
};

/** `compgen`, as far as scripts use it: to list variables or functions, or to ask whether a pattern matches a file. */
export const compgen: Builtin = (shell, args) => {
  const { flags, operands } = readFlags(args, "abcdefgjksuvo:A:C:F:G:P:S:W:X:");
  const [[letter, value] = ["", ""], another] = flags;
  const action = letter === "A" ? value : letter;
  const [prefix = ""] = letter === "G" ? [] : operands;
  const isSet = (name: string) => findVariable(shell, name, false)?.value !== undefined;
  let names: Bytes[] | undefined;
  if (action === "v" || action === "variable") names = variableNames(shell).filter(isSet);
  else if (action === "e" || action === "export") names = [...shell.variables.exported().keys()].sort();
  else if (action === "function") names = [...shell.functions.keys()].sort();
  else if (action === "G") names = expandPathnames(shell, value) ?? (findPath(shell, value) ? [value] : []);
  if (!names || another) throw new Unsupported(`compgen ${args.filter((word) => word.startsWith("-")).join(" ")}`);
  const shown = names.filter((name) => name.startsWith(prefix));
  for (const name of shown) shell.print(`${name}\n`);
  return shown.length > 0 ? 0 : 1;
};
