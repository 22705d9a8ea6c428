import { messageOf } from "../base/errors.js";
import {
  type Access,
  type ExecRequest,
  type ExecResult,
  type Executors,
  failedRun,
  MIB,
  type Program,
} from "./executor.js";
import type { SandboxSettings } from "./sandbox-settings.js";
import { readShell, wordsOf } from "./shell-syntax.js";

/** The owner of a program. It determines where the program runs and what it may access. */
export interface Principal {
  /** The folder of the file that declares the hook or command. */
  dir: string;
  /** The plugin's or extension's root, if `dir` is inside one. */
  root?: string;
  /** More folders that a sandboxed run may read. Only a file that the user trusts can list them. */
  reads?: readonly string[];
  /** The persistent `CLAUDE_PLUGIN_DATA` folder. It may not exist yet. */
  dataDir?: string;
  /** A skill source such as `marketplace`, or `config`, `agent_definition`, `extension` or `plugin`. */
  source: string;
  /** The skill or plugin. */
  skill?: string;
  hook?: string;
  /** True for code from an untrusted workspace. It gets no grant or data folder, because it could claim any name. */
  untrusted?: boolean;
}

/** A request for which no executor has been chosen yet. */
export interface RunRequest extends Omit<ExecRequest, "access"> {
  principal: Principal;
  /** True if the declaration itself asks for the sandbox. */
  sandboxed?: boolean;
  /** Variables that repeat the input. `env` overrides them, and a subprocess gets only those that its system can pass. */
  inputEnv?: Readonly<Record<string, string>>;
}

/** How a run ended, and which variables of `inputEnv` the program did not get. */
interface RunResult extends ExecResult {
  withheld?: string[];
}

/** Runs a hook or an inline command on the right executor. The promise never rejects. */
export type Runner = (request: RunRequest, signal?: AbortSignal) => Promise<RunResult>;

/** The values that determine which executor runs a program. */
export interface RunnerOptions {
  executors: Executors;
  /** The executor for ordinary commands. */
  executor: keyof Executors;
  settings: SandboxSettings;
  workspace: string;
}

/** Linux refuses a variable of 128 KiB. */
const LARGEST_VARIABLE = 120 * 1024;

function fitsSubprocess(value: string): boolean {
  if (value.includes("\0") || value.length > LARGEST_VARIABLE) return false;
  return value.length * 3 <= LARGEST_VARIABLE || new TextEncoder().encode(value).length <= LARGEST_VARIABLE;
}

function namesModule(program: Program): boolean {
  const isModule = (command = "") => command.toLowerCase().endsWith(".wasm");
  if ("command" in program) return isModule(program.command);
  if (!/\.wasm/i.test(program.script)) return false;
  return readShell(program.script).commands.some((command) => {
    const words = wordsOf(command).map(({ value }) => value);
    return isModule(words.find((word) => !/^(exec$|command$|(\/usr\/bin\/)?env$|-|\w+=)/.test(word)));
  });
}

/** Whether a program would run in the sandbox. The result depends only on the arguments. */
export function runsSandboxed(
  { principal, program, sandboxed }: Pick<RunRequest, "principal" | "program" | "sandboxed">,
  { executor, settings }: Pick<RunnerOptions, "executor" | "settings">,
): boolean {
  if (sandboxed || executor === "sandbox") return true;
  return settings.always.some((source) => source === principal.source) || namesModule(program);
}

/** Returns what a principal may access from the sandbox: its own folders, and the operator's grants. */
export function accessOf(
  { dir, root, reads = [], dataDir, ...who }: Principal,
  { settings, workspace }: Pick<RunnerOptions, "settings" | "workspace">,
): Access {
  const read = root ? [root, dir] : [dir];
  if (who.untrusted) return { read, write: [], urls: [] };
  read.push(...reads);
  const write = dataDir ? [dataDir] : [];
  const urls: string[] = [];
  for (const grant of settings.grants) {
    const source = grant.source ?? (grant.skill === undefined ? "config" : who.source);
    if (source !== who.source || (grant.skill !== undefined && grant.skill !== who.skill)) continue;
    if (grant.hook !== undefined && grant.hook !== who.hook) continue;
    if (grant.workspace) (grant.workspace === "write" ? write : read).push(workspace);
    urls.push(...grant.urls);
  }
  return { read, write, urls };
}

/** Creates the runner for one snapshot. A program that must run in the sandbox never falls back to a subprocess. */
export function createRunner(options: RunnerOptions): Runner {
  const { executors, settings } = options;
  const limits = { memoryBytes: settings.memory_mib * MIB, fileBytes: settings.files_mib * MIB };
  return async (given, signal) => {
    const { principal, sandboxed: _, inputEnv = {}, ...request } = given;
    const place = runsSandboxed(given, options) ? "sandbox" : "subprocess";
    const chosen = executors[place];
    if (!chosen) return failedRun(place, "start", `cannot start: this host has no ${place} executor`);
    const passed = Object.entries(inputEnv).filter(([, value]) => place === "sandbox" || fitsSubprocess(value));
    const env = Object.assign(Object.fromEntries(passed), request.env);
    const withheld = Object.keys(inputEnv).filter((name) => !(name in env));
    try {
      const result = await chosen.run({ limits, ...request, env, access: accessOf(principal, options) }, signal);
      return withheld.length > 0 ? { ...result, withheld } : result;
    } catch (error) {
      return failedRun(place, "crash", `crashed its executor: ${messageOf(error)}`);
    }
  };
}
