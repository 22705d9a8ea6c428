import { type Command, Option } from "commander";
import type { Runtime } from "../../src/runtime.js";
import { createNodeRuntime, type NodeRuntimeOptions } from "../runtime.js";
import { printDiagnostics, withOutputFlags } from "./output.js";

/** The flags that say what to load and where to run it. */
export interface LoadFlags {
  dir?: string[];
  workspace?: string;
  config?: string;
  executor?: "subprocess" | "sandbox";
}

/** For a flag that may be given more than once. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Gives a command the flags that say what to load, and how to print. */
export function withLoadFlags(command: Command): Command {
  return withOutputFlags(
    command
      .option("--dir <dir>", "load only this skill, folder of skills, plugin, kit or extension (repeatable)", repeated)
      .option("--workspace <dir>", "where hooks run and standard roots are read (default: the current folder)")
      .option("--config <file>", "a skillrig.toml to read in place of the workspace's"),
  );
}

/** The `--executor` flag. */
export function executorOption(): Option {
  return new Option("--executor <executor>", "where commands run (default: subprocess)").choices([
    "subprocess",
    "sandbox",
  ]);
}

/** The runtime's options that a command's flags stand for. */
export function optionsOf({ dir, workspace, config, executor }: LoadFlags): NodeRuntimeOptions {
  return { dirs: dir, workspace, config, executor };
}

/** Loads what the flags name, calls `use`, and closes the runtime. */
export async function withRuntime<T>(
  flags: LoadFlags,
  use: (rig: Runtime) => T | Promise<T>,
  more: NodeRuntimeOptions = {},
): Promise<T> {
  const rig = await createNodeRuntime({ ...optionsOf(flags), ...more });
  try {
    return await use(rig);
  } finally {
    await rig.close();
  }
}

/** Prints what a user must know before trusting a result: files that failed to load, and hooks that cannot work. */
export function printLoadProblems({ diagnostics }: Runtime): void {
  printDiagnostics(diagnostics.filter(({ severity, code }) => severity === "error" || WARNS_OF_HOOKS.includes(code)));
}

const WARNS_OF_HOOKS = [
  "unknown-event",
  "duplicate-hook",
  "dead-matcher",
  "suspect-timeout",
  "missing-script",
  "missing-handler",
  "hooks-left-out",
  "untrusted-workspace",
  "invalid-config",
  "scan-limit",
  "store-failed",
];
