import { dirname, join } from "pathe";
import type { Diagnostic } from "../base/diagnostic.js";
import { SkillrigError } from "../base/errors.js";
import { isObject, type JsonObject, own } from "../base/json.js";
import { didYouMean } from "../base/suggest.js";
import { type Document, problemAt, setKey } from "../files/document.js";
import type { FileSystem } from "../files/file-system.js";
import type { Locations } from "../files/locations.js";
import { isInside, resolveTyped } from "../files/paths.js";
import { readDocument } from "../files/read-document.js";
import { readText } from "../files/text.js";
import { check, formatFaults, validate } from "../files/validate.js";
import { isNear, valuesOf } from "../hooks/guard-signs.js";
import { AGH_SKILL_KEYS } from "../skills/settings.js";
import { type Settings, type SettingsInput, settingsSchema } from "./settings.js";

/** A place where a config file can be. */
export interface ConfigFile {
  path: string;
  format: "agh" | "skillrig";
  /** `named` is the file that the host or `--config` gave, which must exist. */
  scope: "global" | "workspace" | "named";
}

/** The merged settings, and the files that they came from, lowest precedence first. */
export interface Config {
  settings: Settings;
  /** The merged settings without defaults, and with absolute paths. */
  merged: JsonObject;
  files: Document[];
  /** False if the workspace is not trusted. */
  workspaceTrusted: boolean;
  diagnostics: Diagnostic[];
}

/** Where config files are looked for, lowest precedence first. */
export function configFiles({ workspace, home, aghHome, stateDir, dirs, config }: Locations): ConfigFile[] {
  const named: ConfigFile[] = config ? [{ path: config, format: "skillrig", scope: "named" }] : [];
  if (dirs) return named;
  const candidates: (ConfigFile | undefined | "")[] = [
    aghHome && { path: join(aghHome, "config.toml"), format: "agh", scope: "global" },
    { path: join(workspace, ".agh/config.toml"), format: "agh", scope: "workspace" },
    home && { path: join(stateDir, "skillrig.toml"), format: "skillrig", scope: "global" },
    named[0] ?? { path: join(workspace, "skillrig.toml"), format: "skillrig", scope: "workspace" },
  ];
  const files = candidates.filter((file) => typeof file === "object");
  return files.filter((file, at) => files.findIndex(({ path }) => path === file.path) === at);
}

/** Keeps only the parts of AGH's config.toml that skillrig reads too. */
function sharedPart(file: Document, diagnostics: Diagnostic[]): Document {
  const keep = (table: string, keys: readonly string[]) => {
    const value = file.value[table];
    if (!isObject(value)) return value;
    for (const key of Object.keys(value).filter((each) => !keys.includes(each))) {
      const hint = didYouMean(key, keys) ?? "If it is one of skillrig's settings, move it to skillrig.toml.";
      const message = `"${table}.${key}" is not read from this file.`;
      diagnostics.push(problemAt(file, [table, key], { severity: "warning", code: "invalid-config", message, hint }));
    }
    return Object.fromEntries(Object.entries(value).filter(([key]) => keys.includes(key)));
  };
  return { ...file, value: { skills: keep("skills", AGH_SKILL_KEYS), hooks: keep("hooks", ["declarations"]) } };
}

/** The settings that hold paths. A relative path is relative to the file that sets it. */
const PATH_KEY = /^trusted_workspaces$|_(files|dirs)$/;

/** Tables merge key by key; any other value replaces the earlier one, except that disabled skills add up. */
function merge(into: JsonObject, from: JsonObject, absolute: (path: string) => string): JsonObject {
  for (const [key, value] of Object.entries(from)) {
    const old = own(into, key);
    if (isObject(value)) setKey(into, key, merge(isObject(old) ? old : {}, value, absolute));
    else if (Array.isArray(value) && key === "disabled_skills")
      into[key] = [...(Array.isArray(old) ? old : []), ...value];
    else if (Array.isArray(value) && PATH_KEY.test(key)) into[key] = value.map(absolute);
    else if (value !== undefined) setKey(into, key, value);
  }
  return into;
}

function readConfigFile(
  fs: FileSystem,
  { path, format, scope }: ConfigFile,
  diagnostics: Diagnostic[],
): Document | undefined {
  if (scope !== "named" && !fs.linkStat(path)) return undefined;
  const read = readDocument(fs, path);
  diagnostics.push(...read.diagnostics);
  const file = read.value && format === "agh" ? sharedPart(read.value, diagnostics) : read.value;
  if (!file) return undefined;
  const checked = validate(settingsSchema, file, [], "invalid-config");
  diagnostics.push(...checked.diagnostics);
  return checked.value && file;
}

function saysFailClosed(fs: FileSystem, path: string): boolean {
  return valuesOf(readText(fs, path).value ?? "", "fail_closed").some((value) => isNear(value, "true"));
}

/** The host's config options, other than file locations. */
export interface ConfigOptions {
  /** Settings that win over every file. */
  settings?: SettingsInput;
  /**
   * Set to false if the workspace may be untrusted. Unless the user's own `trusted_workspaces` covers it,
   * its config files are then left out, and so are those of its hooks that would run outside the sandbox.
   */
  trustWorkspace?: boolean;
}

/** Reads and merges the config files. A file with an error contributes no settings and no hooks. */
export function loadConfig(fs: FileSystem, locations: Locations, options: ConfigOptions): Config {
  const diagnostics: Diagnostic[] = [];
  const { faults } = check(settingsSchema, options.settings ?? {});
  if (faults.length > 0)
    throw new SkillrigError("INVALID_CONFIG", `The settings are not valid. ${formatFaults(faults)}`);
  const from = (folder: string) => (path: string) => resolveTyped(folder, path, locations.home);
  const settle = (files: Document[]) => {
    const ofFiles = files.reduce((all, file) => merge(all, file.value, from(dirname(file.path))), {});
    const merged = merge(ofFiles, options.settings ?? {}, from(locations.workspace));
    return { merged, settings: settingsSchema.parse(merged) };
  };

  const places = configFiles(locations);
  const usersOwn = places.map((place) =>
    place.scope === "workspace" ? undefined : readConfigFile(fs, place, diagnostics),
  );
  const workspaceTrusted =
    options.trustWorkspace !== false ||
    settle(usersOwn.filter((file) => file !== undefined)).settings.trusted_workspaces.some((folder) =>
      isInside(folder, locations.workspace),
    );

  const files = places.flatMap((place, at) => {
    if (place.scope !== "workspace") return usersOwn[at] ?? [];
    if (workspaceTrusted) return readConfigFile(fs, place, diagnostics) ?? [];
    if (fs.linkStat(place.path)) {
      const message = "This file was left out, because the workspace is not trusted.";
      diagnostics.push({
        severity: "warning",
        code: "untrusted-workspace",
        message,
        path: place.path,
        hint: trustHint(locations),
      });
    }
    return [];
  });
  const { merged, settings } = settle(files);
  // A typo elsewhere in its file must not turn this setting off.
  const isBroken = ({ path }: ConfigFile) =>
    diagnostics.some((each) => each.path === path && each.severity === "error");
  settings.hooks.fail_closed ||= places.some((place) => isBroken(place) && saysFailClosed(fs, place.path));
  return { merged, settings, files, workspaceTrusted, diagnostics };
}

/** The hint that tells a user how to trust a workspace. */
export function trustHint({ workspace, stateDir }: Locations): string {
  return `To trust it, add trusted_workspaces = [${JSON.stringify(workspace)}] to ${join(stateDir, "skillrig.toml")}.`;
}
