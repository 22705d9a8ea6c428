import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { type Command, InvalidArgumentError, Option } from "commander";
import { dirname, join, resolve } from "pathe";
import type { Diagnostic } from "../../src/base/diagnostic.js";
import type { DiagnosticCode } from "../../src/base/diagnostic-codes.js";
import { locate } from "../../src/files/locations.js";
import type { Runtime } from "../../src/runtime/runtime.js";
import { createNodeRuntime, type NodeRuntimeOptions, nodeLocations } from "../runtime.js";
import { createSqliteStore } from "../sqlite.js";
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

/** For a flag that takes a whole number. */
export function wholeNumber(text: string): number {
  if (!/^-?\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

/** For `--port`. */
export function portNumber(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError("It must be from 0 to 65535.");
  return Number(text);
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

function reportEachOnce(): NodeRuntimeOptions["onStoreFailure"] {
  let last: string | undefined;
  return (diagnostic) => {
    if (diagnostic.message !== last) printDiagnostics([diagnostic]);
    last = diagnostic.message;
  };
}

/** The runtime's options that a command's flags stand for. */
export function optionsOf({ dir, workspace, config, executor }: LoadFlags): NodeRuntimeOptions {
  const store = createSqliteStore(join(locate(nodeLocations({})).stateDir, "state.db"));
  return { dirs: dir, workspace, config, executor, store, onStoreFailure: reportEachOnce() };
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

/** The project that the current folder lies in, so that an agent does not leave its guards behind with a `cd`. */
function projectFolder(): string {
  const isRoot = (folder: string) => ["skillrig.toml", ".agh", ".git"].some((name) => existsSync(join(folder, name)));
  const [here, home] = [resolve("."), resolve(homedir())];
  for (let folder = here; folder !== home && folder !== dirname(folder); folder = dirname(folder))
    if (isRoot(folder)) return folder;
  return here;
}

/** For a command that an agent starts in whatever folder it is in: that folder is trusted only if a flag names it. */
export function agentStarted({ workspace }: LoadFlags): NodeRuntimeOptions {
  return workspace ? {} : { workspace: process.env.CLAUDE_PROJECT_DIR || projectFolder(), trustWorkspace: false };
}

/** What a user must know before trusting a result: files that failed to load, and hooks that cannot work. */
export function loadProblems({ diagnostics }: Pick<Runtime, "diagnostics">): Diagnostic[] {
  // A skill's repairs are for `check`. Those of a config or hooks file may have changed a guard.
  const bearsOnHooks = ({ code, path }: Diagnostic) =>
    WARNS_OF_HOOKS.includes(code) || (["encoding", "repaired"].includes(code) && !/\.md$/i.test(path));
  return diagnostics.filter((each) => each.severity === "error" || (each.severity === "warning" && bearsOnHooks(each)));
}

/** Prints those. */
export function printLoadProblems(loaded: Pick<Runtime, "diagnostics">): void {
  printDiagnostics(loadProblems(loaded));
}

const WARNS_OF_HOOKS: DiagnosticCode[] = [
  "unknown-event",
  "unknown-hook-field",
  "duplicate-hook",
  "dead-matcher",
  "suspect-timeout",
  "missing-script",
  "missing-handler",
  "hooks-left-out",
  "untrusted-workspace",
  "invalid-config",
  "scan-limit",
];
