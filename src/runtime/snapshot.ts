import { type Diagnostic, formatDiagnostic } from "../base/diagnostic.js";
import { SkillrigError } from "../base/errors.js";
import { loadConfig } from "../config/load.js";
import type { Settings } from "../config/settings.js";
import type { Policy } from "../dispatch/dispatcher.js";
import { createRunner, type Runner } from "../execution/runner.js";
import type { FileSystem } from "../files/file-system.js";
import type { Locations } from "../files/locations.js";
import { isFolder } from "../files/paths.js";
import { HookIndex } from "../hooks/hook-index.js";
import { loadSkills, type SkillLoad } from "../skills/load.js";
import type { SkillSet } from "../skills/skill.js";
import { type Admission, admitHooks, passedEnv } from "./admit-hooks.js";
import { collectHooks } from "./hook-sources/collect.js";
import { declareNative } from "./hook-sources/native.js";
import type { RuntimeOptions } from "./options.js";
import { createPolicy } from "./policy.js";

/** Everything that was loaded at one moment. It never changes: a reload makes another. */
export interface Snapshot {
  fs: FileSystem;
  locations: Locations;
  settings: Settings;
  workspaceTrusted: boolean;
  skills: SkillSet;
  hooks: HookIndex;
  run: Runner;
  /** The part that a dispatch uses. */
  policy: Policy;
  diagnostics: readonly Diagnostic[];
}

/** Reads config, skills and hooks. Throws where a config file is broken, since policy is not to be guessed at. */
export function loadSnapshot(
  options: RuntimeOptions,
  locations: Locations,
  state: Pick<SkillLoad, "switches" | "previous">,
): Snapshot {
  const { fs, executors = {}, env = {} } = options;
  const absent = [locations.workspace, ...(locations.dirs ?? [])].find((path) => !fs.stat(path));
  if (absent || !isFolder(fs, locations.workspace)) {
    throw new SkillrigError("BAD_INPUT", `There is no folder ${absent ?? locations.workspace}.`, "Check the path.");
  }

  const config = loadConfig(fs, locations, options);
  const { settings, workspaceTrusted } = config;
  const errors = config.diagnostics.filter(({ severity }) => severity === "error");
  if (errors.length > 0 && !options.tolerateBadConfig) {
    throw new SkillrigError("INVALID_CONFIG", errors.map(formatDiagnostic).join("\n"), undefined, errors);
  }

  const skills = loadSkills({ fs, locations, settings: settings.skills, options, workspaceTrusted, ...state });
  const declared = collectHooks({ fs, locations, env }, config, skills);
  const executor = options.executor ?? (executors.subprocess ? "subprocess" : "sandbox");
  const run = createRunner({ executors, executor, settings: settings.sandbox, workspace: locations.workspace });
  const admission: Admission = {
    fs,
    locations,
    settings,
    workspaceTrusted,
    env,
    hasDelegate: options.delegate !== undefined,
    executor,
  };
  const admitted = admitHooks(declared.hooks, admission);
  const hooks = new HookIndex([...declareNative(options.hooks ?? []), ...admitted.hooks]);
  const diagnostics = [config, skills, declared, admitted].flatMap((part) => part.diagnostics);
  const policy = createPolicy({ fs, locations, settings, skills }, hooks, { run, passedEnv: passedEnv(admission) });
  return { fs, locations, settings, workspaceTrusted, skills, hooks, run, policy, diagnostics };
}
