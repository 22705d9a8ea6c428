// `sh`, `bash` and `dash` as programs.
import type { Bytes } from "../system/bytes.js";
import { Failure, reasonOf, Unsupported } from "../system/errors.js";
import type { Task } from "../system/scheduler.js";
import { findPath, type Inherited } from "../system/system.js";
import { readScript } from "./builtins/flow.js";
import { physical } from "./builtins/folders.js";
import { BUILTINS, invoke } from "./builtins/invoke.js";
import { runSource } from "./execute/interpreter.js";
import { runToEnd } from "./execute/lifetime.js";
import { expandSubscript } from "./expand/words.js";
import { DEFAULT_PATH } from "./search.js";
import { LETTERS } from "./state/options.js";
import { type Engine, Shell } from "./state/shell.js";
import { isChanging, VERSION } from "./state/specials.js";
import { parseScript } from "./syntax/script.js";

const ENGINE: Engine = { run: runSource, expandSubscript, invoke, isBuiltin: (name) => BUILTINS.has(name) };

/** What dash on Debian and bash's POSIX mode on macOS have in common, since `sh` can be either. */
const SH_OPTIONS = ["posix", "xpg_echo", "inherit_errexit", "expand_aliases"];

function importFunction(shell: Shell, name: Bytes, body: Bytes): void {
  const text = `${name} ${body}`;
  const { lines, error } = parseScript(text, shell.meter);
  const [statement, another] = lines.flat();
  if (statement?.command.type !== "Function" || another || error) return;
  const source = { text, file: undefined, firstLine: () => 0 };
  shell.functions = new Map(shell.functions).set(name, { node: statement.command, source, exported: true });
}

function createShell(inherited: Inherited): Shell {
  const shell = new Shell(inherited, ENGINE);
  const { variables } = shell;
  const { env, cwd } = inherited;
  const define = (name: string, value: Bytes | undefined, flags: string) => {
    const variable = variables.writable(name);
    variable.flags = flags;
    variables.setValue(variable, value);
  };
  for (const [name, value] of env) {
    if (name.startsWith("BASH_FUNC_") && name.endsWith("%%")) importFunction(shell, name.slice(10, -2), value);
    else if (!isChanging(shell, name) && name !== "OPTIND") variables.inherit(name, value);
  }
  for (const name of ["BASH_ENV", "SHELLOPTS", "BASHOPTS"])
    if (env.get(name)) shell.system.run.notes.lack(`bash's $${name}`);
  const given = env.get("PWD");
  if (
    given !== cwd &&
    given?.startsWith("/") &&
    findPath(shell, given, true, true)?.inode === findPath(shell, cwd)?.inode
  )
    shell.cwd = given;
  else if (given !== cwd && findPath(shell, cwd, true, true)) shell.cwd = physical(shell, cwd);
  define("PWD", shell.cwd, "x");
  define("OLDPWD", env.get("OLDPWD"), "x");
  define("SHLVL", String((Number(env.get("SHLVL")) || 0) + 1), "x");
  define("IFS", " \t\n", "");
  if (!env.has("PATH")) define("PATH", DEFAULT_PATH, "");
  return shell;
}

/** Applies the options of the command line. Returns its other words, and the letters that say where the script is. */
function* applyOptions(shell: Shell, args: readonly Bytes[]): Task<{ letters: string; operands: Bytes[] }> {
  let letters = "";
  let at = 0;
  for (let word = args[0]; word !== undefined && /^(-|\+.)/.test(word); word = args[at]) {
    at++;
    if (word === "-" || word === "--") break;
    if (word === "--version") letters += "V";
    else if (/^--(posix|debugger|help|init-file|rcfile|restricted|verbose|dump-.*)$/.test(word))
      throw new Unsupported(`bash ${word}`);
    else if (word.startsWith("--") && !/^--(login|noediting|noprofile|norc)$/.test(word))
      throw new Failure(`${word}: invalid option`, 2);
    const sign = word.charAt(0);
    for (const letter of word.startsWith("--") ? "" : word.slice(1)) {
      let argv: Bytes[] | undefined;
      if ("cls".includes(letter)) letters += letter;
      else if ("irD".includes(letter)) throw new Unsupported(`bash -${letter}`);
      else if (letter === "o") argv = ["set", `${sign}o`, ...args.slice(at, ++at)];
      else if (letter === "O") argv = ["shopt", sign === "-" ? "-s" : "-u", ...args.slice(at, ++at)];
      else if (LETTERS.has(letter)) argv = ["set", sign + letter];
      else throw new Failure(`${sign}${letter}: invalid option`, 2);
      if (argv && (yield* invoke(shell, argv)) !== 0) throw new Failure("invalid option", 2);
    }
  }
  return { letters, operands: args.slice(at) };
}

function* runArguments(shell: Shell, args: readonly Bytes[]): Task<number> {
  const { letters, operands } = yield* applyOptions(shell, args);
  const firstLine = () => 1;
  if (letters.includes("V"))
    return yield* invoke(shell, ["echo", `GNU bash, version ${VERSION} (x86_64-pc-linux-gnu)`]);
  if (letters.includes("c")) {
    const [text, name = shell.name, ...rest] = operands;
    if (text === undefined) throw new Failure("-c: option requires an argument", 2);
    Object.assign(shell, { name, args: rest, startedWith: "c" });
    return yield* runSource(shell, { text, file: undefined, firstLine });
  }
  const file = letters.includes("s") ? undefined : operands.shift();
  let text: Bytes;
  try {
    text = yield* readScript(shell, file ?? "/dev/stdin");
  } catch (error) {
    const reason = reasonOf(error);
    throw new Failure(`${file}: ${reason}`, reason.startsWith("No such") ? 127 : 126);
  }
  if (/^[^\n]*\0/.test(text.slice(0, 80))) throw new Failure(`${file}: cannot execute binary file`, 126);
  Object.assign(shell, { name: file ?? shell.name, args: operands, startedWith: file === undefined ? "s" : "" });
  return yield* runSource(shell, { text, file, firstLine });
}

function* reporting(shell: Shell, task: Task<number>): Task<number> {
  try {
    return yield* task;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    shell.printError(`${shell.name}: ${error.message}\n`);
    return error.status;
  }
}

/** Runs a new shell with the words of its command line. */
export function startShell(name: Bytes, args: readonly Bytes[], inherited: Inherited): Task<number> {
  const shell = createShell(inherited);
  shell.name = name;
  if (!name.endsWith("bash")) shell.options = new Set([...shell.options, ...SH_OPTIONS]);
  return runToEnd(shell, reporting(shell, runArguments(shell, args)));
}

/** Runs a builtin as the program of the same name, as when `xargs` starts `echo`. */
export function startBuiltin(argv: Bytes[], inherited: Inherited): Task<number> {
  const shell = createShell(inherited);
  return runToEnd(shell, invoke(shell, argv));
}
