import { type Diagnostic, formatDiagnostic } from "../base/diagnostic.js";
import { SkillrigError } from "../base/errors.js";
import { loadConfig } from "../config/load.js";
import type { Settings } from "../config/settings.js";
import type { LoadLapse } from "../dispatch/absent-guards.js";
import type { Policy } from "../dispatch/dispatcher.js";
import type { Executors } from "../execution/executor.js";
import { createRunner, type Runner } from "../execution/runner.js";
import type { FileSystem } from "../files/file-system.js";
import type { Locations } from "../files/locations.js";
import { isFolder } from "../files/paths.js";
import type { LossDiagnostic } from "../hooks/forms/declared.js";
import { HookIndex } from "../hooks/hook-index.js";
import { loadSkills, type SkillLoad } from "../skills/load.js";
import type { SkillSet } from "../skills/skill.js";
import { type Admission, admitHooks, passedEnv, passedPatterns } from "./admit-hooks.js";
import { collectHooks } from "./hook-sources/collect.js";
import { declareNative } from "./hook-sources/native.js";
import { deadSettings } from "./lapses/dead-settings.js";
import { loadLapses } from "./lapses/load-lapses.js";
import { unreadGuards } from "./lapses/unread-guards.js";
import type { RuntimeOptions } from "./options.js";
import { createPolicy } from "./policy.js";

/** Everything that was loaded at one moment. It never changes: a reload makes another. */
export interface Snapshot {
  fs: FileSystem;
  locations: Locations;
  settings: Settings;
  workspaceTrusted: boolean;
  /** The paths of the config files that were read. */
  configFiles: readonly string[];
  skills: SkillSet;
  hooks: HookIndex;
  /** Where ordinary commands run. */
  executor: keyof Executors;
  run: Runner;
  /** Patterns for the host's variables that a subprocess may get. */
  passedVariables: readonly string[];
  /** The part that a dispatch uses. */
  policy: Policy;
  diagnostics: readonly Diagnostic[];
}

/** The same snapshot, with more lapses to tell its users about. */
export function withNotices(snapshot: Snapshot, notices: readonly LoadLapse[]): Snapshot {
  return { ...snapshot, policy: { ...snapshot.policy, loadLapses: [...snapshot.policy.loadLapses, ...notices] } };
}

/**
 * Reads the config, the skills and the hooks, from `files` if that is given. It throws if a config file is broken,
 * because a guessed policy could be unsafe.
 */
export function loadSnapshot(
  options: RuntimeOptions,
  locations: Locations,
  { switches = {}, files = options.fs }: { switches?: SkillLoad["switches"]; files?: FileSystem } = {},
): Snapshot {
  const { fs, executors = {}, env = {}, localSessions } = options;
  const needed = options.tolerateBadConfig ? [] : (locations.dirs ?? []);
  const absent = [locations.workspace, ...needed].find((path) => !fs.stat(path));
  if (absent || !isFolder(fs, locations.workspace)) {
    throw new SkillrigError("BAD_INPUT", `There is no folder ${absent ?? locations.workspace}.`, "Check the path.");
  }

  const config = loadConfig(files, locations, options);
  const { settings, workspaceTrusted } = config;
  const errors = config.diagnostics.filter(({ severity }) => severity === "error");
  if (errors.length > 0 && !options.tolerateBadConfig) {
    throw new SkillrigError("INVALID_CONFIG", errors.map(formatDiagnostic).join("\n"), undefined, errors);
  }

  const skills = loadSkills({ fs: files, locations, settings: settings.skills, options, workspaceTrusted, switches });
  const declared = collectHooks({ fs: files, locations, env, workspaceTrusted, localSessions }, config, skills);
  const executor = options.executor ?? (executors.subprocess ? "subprocess" : "sandbox");
  const run = createRunner({ executors, executor, settings: settings.sandbox, workspace: locations.workspace });
  const hasDelegate = options.delegate !== undefined;
  const admission: Admission = { fs, locations, settings, workspaceTrusted, env, hasDelegate, executor };
  const admitted = admitHooks(declared.hooks, admission);
  const hooks = new HookIndex([...declareNative(options.hooks ?? []), ...admitted.hooks]);

  const configFiles = config.files.map(({ path }) => path);
  const found: LossDiagnostic[] = [config, skills, declared, admitted].flatMap((part) => part.diagnostics);
  const loaded = {
    fs: files,
    skills,
    configs: configFiles,
    settingsFiles: settings.hooks.settings_files,
    hooks: hooks.all,
  };
  found.push(...unreadGuards(loaded, found), ...deadSettings(config, skills, hooks.all, locations.workspace));
  const policy = createPolicy({ fs, locations, settings, skills }, hooks, {
    run,
    passedEnv: passedEnv(admission),
    loadLapses: loadLapses(found, { fs: files, locations, settings, skills }),
  });
  const diagnostics = found.map(({ lost: _, ...diagnostic }) => diagnostic);
  const passedVariables = passedPatterns(hooks.all, executor, settings);
  return {
    fs,
    locations,
    settings,
    workspaceTrusted,
    configFiles,
    skills,
    hooks,
    executor,
    run,
    passedVariables,
    policy,
    diagnostics,
  };
}
