// The builtins that decide what runs next.
import type { Bytes } from "../../system/bytes.js";
import { Failure, reasonOf, Unsupported } from "../../system/errors.js";
import { Reader } from "../../system/reader.js";
import type { Task } from "../../system/scheduler.js";
import { findPath, openStream } from "../../system/system.js";
import { Exit, LoopJump, Return, ShellError } from "../control.js";
import { exitShell, runTrap } from "../execute/lifetime.js";
import { evaluate } from "../state/access.js";
import type { Shell } from "../state/shell.js";
import { scriptText } from "../syntax/script.js";
import { type Builtin, parseInteger, readFlags } from "./builtin.js";

/** The status that `exit` or `return` was given. */
function statusOf(shell: Shell, args: Bytes[], name: Bytes, fallback: number): number {
  const [word, another] = args[0] === "--" ? args.slice(1) : args;
  if (word === undefined) return fallback;
  const status = parseInteger(word);
  if (status === undefined) shell.warn(`${name}: ${word}: numeric argument required`);
  else if (another !== undefined) throw new ShellError(`${name}: too many arguments`);
  return status === undefined ? 2 : Number(status & 255n);
}

/** `exit`. */
export const exit: Builtin = (shell, args, name) => {
  const { interrupted, status } = shell;
  return exitShell(shell, statusOf(shell, args, name, interrupted?.trap === "EXIT" ? interrupted.status : status));
};

/** `return`. */
export const leave: Builtin = (shell, args, name) => {
  const status = statusOf(shell, args, name, shell.status);
  if (shell.frames.length === 0) throw new Failure("can only `return' from a function or sourced script", 2);
  throw new Return(status);
};

/** `break` and `continue`. */
export const jump: Builtin = (shell, args, name) => {
  if (shell.loops === 0) throw new Failure("only meaningful in a `for', `while', or `until' loop", 0);
  const [word = "1", another] = args[0] === "--" ? args.slice(1) : args;
  const levels = parseInteger(word);
  if (levels === undefined) {
    shell.warn(`${name}: ${word}: numeric argument required`);
    throw new Exit(128 | shell.status);
  }
  if (another !== undefined) throw new ShellError(`${name}: too many arguments`);
  if (levels > 0) throw new LoopJump(name === "continue", Math.min(Number(levels), shell.loops));
  shell.warn(`${name}: ${word}: loop count out of range`);
  throw new LoopJump(false, shell.loops, 1);
};

/** `eval`. */
export const runText: Builtin = (shell, args) =>
  shell.engine.run(shell, shell.sourceHere(readFlags(args, "").operands.join(" ")));

/** Reads a script from a file, or from a pipe such as `<(…)`. Throws a `FileError`. */
export function* readScript(shell: Shell, path: Bytes): Task<Bytes> {
  const { meter } = shell;
  let size = 0;
  const hold = (bytes: number) => {
    size += bytes;
    meter.allow(size);
  };
  const stream = openStream(shell, path, { read: true });
  return scriptText(yield* new Reader(stream, { meter, hold, pause: () => shell.pause() }).all());
}

function findSourced(shell: Shell, name: Bytes): Bytes {
  if (name.includes("/") || !shell.options.has("sourcepath")) return name;
  const folders = (shell.setting("PATH") ?? "")
    .split(":")
    .filter((folder) => !/^(\/usr(\/local)?)?\/s?bin$/.test(folder));
  const paths = folders.map((folder) => `${folder || "."}/${name}`);
  return paths.find((path) => findPath(shell, path, true, true)?.kind === "file") ?? name;
}

/** `source` and `.`. */
export const source: Builtin = function* (shell, args) {
  const [name, ...given] = readFlags(args, "").operands;
  if (name === undefined) throw new Failure("filename argument required", 2);
  const file = findSourced(shell, name);
  let text: Bytes;
  try {
    text = yield* readScript(shell, file);
  } catch (error) {
    shell.warn(`${name}: ${reasonOf(error)}`);
    // dash ends the script here, and so does bash when it is started as sh.
    if (shell.options.has("posix")) throw new Exit(2);
    return 1;
  }
  const { frames, args: outerArgs } = shell;
  shell.frames = [...frames, { name: "source", isFunction: false, file, line: shell.lineHere() }];
  if (given.length > 0) shell.args = given;
  let status: number;
  try {
    status = yield* shell.engine.run(shell, { text, file, firstLine: () => 1 });
  } catch (error) {
    if (!(error instanceof Return)) throw error;
    status = error.status;
  } finally {
    shell.frames = frames;
    if (given.length > 0) shell.args = outerArgs;
  }
  yield* runTrap(shell, "RETURN");
  return status;
};

/** `exec`. Its redirections were already made to last. */
export const exec: Builtin = function* (shell, args) {
  const { flags, operands } = readFlags(args, "cla:");
  if (operands.length === 0) return 0;
  if (flags.has("a") || flags.has("l")) throw new Unsupported(`exec -${flags.has("a") ? "a" : "l"}`);
  const inherited = shell.inherited();
  if (flags.has("c")) inherited.env = new Map();
  shell.traps = new Map();
  throw new Exit(
    yield* shell.system.launch(operands, inherited, () => `${shell.messagePrefix}: exec`, shell.setting("PATH")),
  );
};

/** `let`. */
export const calculateAll: Builtin = (shell, args) => {
  const expressions = args[0] === "--" ? args.slice(1) : args;
  if (expressions.length === 0) throw new Failure("expression expected");
  return expressions.map((expression) => evaluate(shell, expression)).at(-1) ? 0 : 1;
};

/** `caller`. */
export const caller: Builtin = (shell, [word]) => {
  const [frame, outer] = shell.frames.toReversed().slice(Number(word ?? 0));
  const file = outer ? outer.file : shell.startedWith ? undefined : shell.name;
  if (word === undefined) shell.print(`${frame?.line() ?? 0} ${(frame && file) ?? "NULL"}\n`);
  else if (frame && (outer || file)) shell.print(`${frame.line()} ${outer?.name ?? "main"} ${file ?? "environment"}\n`);
  else return 1;
  return 0;
};
