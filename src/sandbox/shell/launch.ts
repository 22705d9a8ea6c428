// Starts a command: one of our programs, a shell, an interpreter, a module or a script.
import { BUILTIN_PROGRAMS, languageOf, systemProgram } from "../command-line/commands.js";
import { resolveTarget, type Target } from "../command-line/target.js";
import { assertDepth, type Start } from "../process.js";
import { SMALL_PROGRAMS } from "../programs/small-programs.js";
import { TEXT_PROGRAMS } from "../programs/text-programs.js";
import { type Bytes, decode, encode } from "../system/bytes.js";
import { Context, type Program } from "../system/context.js";
import { Failure } from "../system/errors.js";
import type { Task } from "../system/scheduler.js";
import { findPath, type Inherited, type System } from "../system/system.js";
import { runGuest } from "./guests.js";
import { DEFAULT_PATH, isRunnable, searchPath } from "./search.js";
import { startBuiltin, startShell } from "./start-shell.js";
import { timeout } from "./timeout.js";

/** What starting a program costs on the meter. */
const START_STEPS = 100;

const LOADERS = new Map(Object.entries({ ...SMALL_PROGRAMS, ...TEXT_PROGRAMS }));
const loaded = new Map<Bytes, Program>([["timeout", timeout]]);

/** Loads every program, so that a script can then run with no promise. */
export async function loadPrograms(): Promise<void> {
  await Promise.all([...LOADERS].map(async ([name, load]) => loaded.set(name, loaded.get(name) ?? (await load()))));
}

function* runProgram(name: Bytes, args: readonly Bytes[], inherited: Inherited): Task<number> {
  if (BUILTIN_PROGRAMS.has(name)) return yield* startBuiltin([name, ...args], inherited);
  const { meter } = inherited.system.run;
  const load = LOADERS.get(name);
  const program: Program = function* (context) {
    if (load && !loaded.has(name)) loaded.set(name, yield* context.await(() => meter.offTheClock(load)));
    const result = loaded.get(name)?.(context) ?? 127;
    return typeof result === "number" ? result : yield* result;
  };
  return yield* new Context(name, args, inherited).start(loaded.get(name) ?? program);
}

const isOwn = (name: Bytes) => LOADERS.has(name) || loaded.has(name) || BUILTIN_PROGRAMS.has(name);

/** Runs a shell or one of our programs. */
export function runOwn([typed = "", ...args]: readonly Bytes[], inherited: Inherited): Task<number> {
  const name = systemProgram(typed) ?? typed;
  return languageOf(name) ? startShell(typed, args, inherited) : runProgram(name, args, inherited);
}

function withChanges(inherited: Inherited, { changes }: Target): Inherited {
  const env = new Map(inherited.env);
  for (const [name, value] of changes) {
    if (name === undefined) env.clear();
    else if (value === undefined) env.delete(encode(name));
    else env.set(encode(name), encode(value));
  }
  return { ...inherited, env };
}

/** Makes the function that starts commands. `start` runs interpreters and modules. */
export function createLauncher(start: Start): System["launch"] {
  return function* (argv, parent, caller, path = parent.env.get("PATH") ?? DEFAULT_PATH) {
    const { meter, files, notes } = parent.system.run;
    const [typed = "", ...args] = argv;
    const refuse = (problem: Bytes, status: number, subject = typed) =>
      new Context(typeof caller === "string" ? caller : caller(), [], parent).start(() => {
        throw new Failure(`${subject}: ${problem}`, status);
      });
    assertDepth(parent.depth, meter);
    meter.step(START_STEPS);
    const inherited = { ...parent, depth: parent.depth + 1 };
    const [file] = typed.includes("/") || typed.endsWith(".wasm") ? [typed] : searchPath(parent, path, typed);
    if (file === undefined)
      return yield* refuse(typeof caller === "string" ? "No such file or directory" : "command not found", 127);
    const name = systemProgram(file);
    if (name && (isOwn(name) || languageOf(name) === "shell")) return yield* runOwn(argv, inherited);

    const entry = findPath(parent, file, true, true);
    if (entry?.kind === "directory") return yield* refuse("Is a directory", 126);
    if (entry && !isRunnable(entry)) return yield* refuse("Permission denied", 126);
    const words = new Map([file, ...args].map((word) => [decode(word), word]));
    const target = resolveTarget([file, ...args].map(decode), decode(parent.cwd), (each) => files.content(each));
    switch (target.kind) {
      case "shell":
      case "utility":
        return yield* runOwn(
          target.argv.map((word) => words.get(word) ?? encode(word)),
          withChanges(inherited, target),
        );
      case "missing":
        notes.lack(target.name);
        return yield* refuse("command not found", 127, encode(target.name));
      case "absent":
        return yield* refuse("No such file or directory", 127, encode(target.path));
      default:
        return yield* new Context(typed, [], parent).start(() => runGuest(target, parent, start));
    }
  };
}
