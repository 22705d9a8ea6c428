import { AsyncLocalStorage } from "node:async_hooks";
import { homedir } from "node:os";
import { resolve } from "pathe";
import { DEPTH_VARIABLE } from "../src/base/wire.js";
import type { DepthScope } from "../src/dispatch/depth.js";
import { userSkillFolders } from "../src/files/agent-folders.js";
import type { RuntimeOptions } from "../src/runtime/options.js";
import { createRuntime, type Runtime } from "../src/runtime/runtime.js";
import { createDiskFileSystem } from "./disk.js";
import { createNodeSandbox } from "./sandbox.js";
import { createSubprocessExecutor } from "./subprocess.js";
import { createWatchedRuntime, type ReloadListener } from "./watcher.js";

/** The options of `createRuntime`. The defaults are this machine's disk, folders and executors. */
export interface NodeRuntimeOptions extends Partial<RuntimeOptions> {
  /** Reloads when a file that was read changes. A function is called after each reload, with the error if it failed. */
  watch?: boolean | ReloadListener;
}

/** Where an administrator deploys Claude Code's skills. */
const MANAGED_DIRS: Partial<Record<NodeJS.Platform, string[]>> = {
  linux: ["/etc/claude-code/.claude/skills"],
  darwin: ["/Library/Application Support/ClaudeCode/.claude/skills"],
};

/** The current folder and the variables of a process. The daemon works with those of its clients. */
export interface ProcessState {
  cwd: string;
  env: Readonly<Record<string, string | undefined>>;
}

/** The state of this process. */
export const thisProcess = (): ProcessState => ({ cwd: ".", env: process.env });

/** The home folder of a process's user. */
export const homeOf = ({ env }: ProcessState): string => (process.platform !== "win32" && env.HOME) || homedir();

/** The depth of the hook that started a process, or 0. */
export function inheritedDepth(env: ProcessState["env"]): number {
  return Math.max(0, Number.parseInt(env[DEPTH_VARIABLE] ?? "", 10) || 0);
}

/** Starts at the depth of the hook that started this process, if one did. */
function depthScope(): DepthScope {
  const inherited = inheritedDepth(process.env);
  const storage = new AsyncLocalStorage<number>();
  return { getStore: () => storage.getStore() ?? inherited, run: (depth, call) => storage.run(depth, call) };
}

/** Fills in the machine's folders. Relative paths are resolved against the current folder, as in a shell. */
export function nodeLocations(options: NodeRuntimeOptions, from = thisProcess()) {
  const inCwd = (path: string) => resolve(from.cwd, path);
  const absolute = (path: string | undefined) => (path ? inCwd(path) : undefined);
  // If the host passes `home`, this process's variables must not move any folder out of it.
  const env = options.home ? {} : from.env;
  const home = inCwd(options.home ?? homeOf(from));
  return {
    workspace: inCwd(options.workspace ?? "."),
    home,
    aghHome: absolute(options.aghHome ?? env.AGH_HOME),
    claudeHome: absolute(options.claudeHome ?? env.CLAUDE_CONFIG_DIR),
    agentSkillDirs: (options.agentSkillDirs ?? userSkillFolders(home, env)).map(inCwd),
    stateDir: absolute(options.stateDir ?? env.SKILLRIG_HOME),
    dirs: options.dirs?.map(inCwd),
    config: absolute(options.config),
    managedDirs:
      options.managedDirs?.map(inCwd) ?? (options.dirs || options.home ? undefined : MANAGED_DIRS[process.platform]),
    bundledDirs: options.bundledDirs?.map(inCwd),
  };
}

/** Fills in this machine's disk, folders and executors. */
export function nodeOptions(options: Partial<RuntimeOptions>) {
  const fs = options.fs ?? createDiskFileSystem();
  return {
    ...options,
    ...nodeLocations(options),
    fs,
    env: options.env ?? process.env,
    executors: options.executors ?? { subprocess: createSubprocessExecutor(), sandbox: createNodeSandbox(options.fs) },
    depthScope: options.depthScope ?? depthScope(),
  };
}

/** Loads skills and hooks from the disk, to run as subprocesses or in the sandbox. */
export function createNodeRuntime({ watch, ...options }: NodeRuntimeOptions = {}): Promise<Runtime> {
  const filled = nodeOptions(options);
  return watch ? createWatchedRuntime(filled, watch === true ? undefined : watch) : createRuntime(filled);
}
