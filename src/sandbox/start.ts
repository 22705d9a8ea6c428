import type { EnvChange, Target } from "./command-line/target.js";
import { toBytes } from "./encoding.js";
import { assertDepth, type Process } from "./process.js";

function changed(env: Process["env"], changes: readonly EnvChange[]): Process["env"] {
  if (changes.length === 0) return env;
  const variables = new Map(Object.entries(env));
  for (const [name, value] of changes) {
    if (name === undefined) variables.clear();
    else if (value === undefined) variables.delete(name);
    else variables.set(name, value);
  }
  return Object.fromEntries(variables);
}

/** A module that is imported when it is first needed, without charging the run for the time. */
function lazily<T>(load: () => Promise<T>): (process: Process) => T | Promise<T> {
  let loaded: T | undefined;
  return ({ run }) =>
    loaded ??
    run.load(async () => {
      loaded = await load();
      return loaded;
    });
}

const wasm = lazily(() => import("./wasi/run.js"));
const shell = lazily(() => import("./shell/run.js"));
const javascript = lazily(() => import("./javascript/run.js"));
const python = lazily(() => import("./python/run.js"));

/** Runs a program to its end, and returns its exit code. A program that is not found gives 127, as in a shell. */
export async function start(target: Target, parent: Process): Promise<number> {
  const { meter, notes } = parent.run;
  assertDepth(parent.depth, meter);
  meter.spend(0.2);
  const process = { ...parent, env: changed(parent.env, target.changes), depth: parent.depth + 1 };
  switch (target.kind) {
    case "wasm":
      return (await wasm(process)).runModule(target, process);
    case "shell":
    case "utility":
      return (await shell(process)).runCommand(target.argv, process, start);
    case "javascript":
      return (await javascript(process)).runJavaScript(target, process);
    case "python":
      return (await python(process)).runPython(target, process);
    case "missing":
      notes.lack(target.name);
      process.stderr.write(toBytes(`bash: ${target.name}: command not found\n`));
      return 127;
    case "absent":
      process.stderr.write(toBytes(`bash: ${target.path}: No such file or directory\n`));
      return 127;
  }
}
