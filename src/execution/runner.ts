import { messageOf } from "../errors.js";
import type { SandboxSettings } from "../sandbox/settings.js";
import { type Access, type ExecRequest, type ExecResult, type Executors, failedRun, type Program } from "./executor.js";

/** Who a program runs for, which decides where it runs and what it may reach. */
export interface Principal {
  /** The declaring folder. */
  dir: string;
  /** The plugin's or extension's root, where the declaring folder lies in one. */
  root?: string;
  /** The persistent `CLAUDE_PLUGIN_DATA` folder. It may not exist yet. */
  dataDir?: string;
  /** A skill source such as `marketplace`, or `config`, `agent_definition`, `extension` or `plugin`. */
  source: string;
  /** The skill or plugin. */
  skill?: string;
  hook?: string;
}

/** A request before it is known where it will run. */
export interface RunRequest extends Omit<ExecRequest, "access"> {
  principal: Principal;
  /** Set where the declaration itself asks for the sandbox. */
  sandboxed?: boolean;
}

/** Runs a hook or an inline command on the executor that it belongs on. Never rejects. */
export type Runner = (request: RunRequest, signal?: AbortSignal) => Promise<ExecResult>;

/** What the choice of executor depends on. */
export interface RunnerOptions {
  executors: Executors;
  /** Where ordinary commands run. */
  executor: keyof Executors;
  settings: SandboxSettings;
  workspace: string;
}

function isModule(program: Program): boolean {
  return "command" in program && program.command.toLowerCase().endsWith(".wasm");
}

function accessOf({ dir, root, dataDir }: Principal): Access {
  return { read: root ? [root, dir] : [dir], write: dataDir ? [dataDir] : [], urls: [] };
}

/** Makes the runner of one snapshot. What belongs in the sandbox never falls back to a subprocess. */
export function createRunner({ executors, executor }: RunnerOptions): Runner {
  return async ({ principal, sandboxed, ...request }, signal) => {
    const place = sandboxed || isModule(request.program) ? "sandbox" : executor;
    const chosen = executors[place];
    if (!chosen) return failedRun(place, "start", `cannot start: this host has no ${place} executor`);
    try {
      return await chosen.run({ ...request, access: accessOf(principal) }, signal);
    } catch (error) {
      return failedRun(place, "crash", `crashed its executor: ${messageOf(error)}`);
    }
  };
}
