import { SkillrigError } from "../../base/errors.js";
import { isObject, type JsonObject } from "../../base/json.js";
import { assertOneOf } from "../../base/suggest.js";
import { valueAt } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import type { Locations } from "../../files/locations.js";
import { readDocument } from "../../files/read-document.js";
import { check, formatFaults } from "../../files/validate.js";
import { hookNotFound } from "../../hooks/catalog.js";
import type { Matcher } from "../../hooks/forms/agh-schema.js";
import { namedDeclaration } from "../../hooks/forms/agh-schema.js";
import type { HookIndex } from "../../hooks/hook-index.js";
import { DECLARATIONS } from "../declarations.js";
import { configFiles } from "../load.js";
import { type Change, changeConfigFile } from "./config-file.js";
import { withValue } from "./toml-edit.js";

/** A hook as a config file declares it. */
export interface HookFields {
  name: string;
  event: string;
  command: string;
  args?: string[];
  env?: Record<string, string>;
  mode?: "sync" | "async";
  enabled?: boolean;
  required?: boolean;
  priority?: number;
  /** A Go duration. */
  timeout?: string;
  matcher?: Matcher;
  metadata?: Record<string, string>;
}

/** The fields to replace. `null` removes one. */
export type HookChanges = { [Key in Exclude<keyof HookFields, "name">]?: HookFields[Key] | null };

/** Which config file to edit. */
export interface ManageOptions {
  /** By default the file that declares the hook; for a new one, the named config file or else the global one. */
  scope?: "global" | "workspace";
}

/** What is needed to find and edit the config file of a hook. */
interface ManagedConfig {
  fs: FileSystem;
  locations: Locations;
  workspaceTrusted: boolean;
  hooks: HookIndex;
}

const indexIn = (content: unknown, name: string) => {
  const list = valueAt(content, DECLARATIONS);
  return Array.isArray(list) ? list.findLastIndex((entry) => String(valueAt(entry, ["name"])).trim() === name) : -1;
};

function validated(declaration: unknown): void {
  const { faults } = check(namedDeclaration, declaration);
  if (faults.length > 0)
    throw new SkillrigError("HOOK_VALIDATION_FAILED", `The hook is not valid. ${formatFaults(faults)}`);
}

/** The config files that may be edited, lowest precedence first. */
function editable({ locations, workspaceTrusted }: ManagedConfig, scope: string | undefined) {
  if (scope) assertOneOf("scope", scope, ["global", "workspace"]);
  const files = configFiles(locations).filter((file) => workspaceTrusted || file.scope !== "workspace");
  // With --dir, the named file is the only one that is read, whatever the scope.
  return files.filter(
    (file) => !scope || locations.dirs || file.scope === scope || (scope === "workspace" && file.scope === "named"),
  );
}

function refuseIfOwned({ hooks }: ManagedConfig, name: string): void {
  const origin = hooks.all.find((hook) => hook.name === name && hook.origin.kind !== "config")?.origin;
  if (!origin) return;
  const owner =
    { host: "the host", settings: "a Claude Code settings file" }[origin.kind as string] ?? `its ${origin.kind}`;
  const hint = origin.path
    ? `Edit ${origin.path}${origin.kind === "skill" ? ", or disable the skill" : ""}.`
    : undefined;
  throw new SkillrigError(
    "HOOK_SOURCE_IMMUTABLE",
    `The hook "${name}" belongs to ${owner}, and cannot be changed here.`,
    hint,
  );
}

function fileDeclaring(config: ManagedConfig, name: string, scope: string | undefined): string | undefined {
  const declares = (path: string) => indexIn(readDocument(config.fs, path).value?.value, name) >= 0;
  return editable(config, scope).findLast(({ path }) => declares(path))?.path;
}

/** Changes the declaration of a name. Returns the path of the edited file. */
async function changeHook(
  config: ManagedConfig,
  name: string,
  { scope }: ManageOptions,
  plan: (entry: JsonObject) => Change[],
): Promise<string> {
  const path = fileDeclaring(config, name, scope);
  const missing = () =>
    scope && fileDeclaring(config, name, undefined)
      ? new SkillrigError("HOOK_NOT_FOUND", `The ${scope} config has no hook "${name}".`, "Leave the scope out.")
      : hookNotFound(config.hooks, name);
  if (!path) {
    refuseIfOwned(config, name);
    throw missing();
  }
  await changeConfigFile(config.fs, path, (content) => {
    const at = [...DECLARATIONS, indexIn(content, name)];
    const entry = valueAt(content, at);
    if (!isObject(entry)) throw missing();
    return plan(entry).map(([keys, value]) => [[...at, ...keys], value]);
  });
  return path;
}

/** Adds a hook to a config file. Returns the path of that file. */
export async function createHook(
  config: ManagedConfig,
  fields: HookFields,
  { scope }: ManageOptions = {},
): Promise<string> {
  const declaration: JsonObject = JSON.parse(JSON.stringify(fields ?? null));
  validated(declaration);
  const name = fields.name.trim();
  refuseIfOwned(config, name);
  const files = editable(config, scope);
  const path = (files.find((file) => file.scope === "named") ?? files[0])?.path;
  if (!path)
    throw new SkillrigError(
      "BAD_INPUT",
      "No config file is in use, so there is nowhere to keep the hook.",
      "Name one with --config.",
    );
  const duplicate = (where: string) =>
    new SkillrigError(
      "HOOK_VALIDATION_FAILED",
      `${where} already declares a hook "${name}".`,
      "Update it, or choose another name.",
    );
  const rival = fileDeclaring(config, name, scope);
  if (rival) throw duplicate(rival);
  await changeConfigFile(config.fs, path, (content) => {
    if (indexIn(content, name) >= 0) throw duplicate(path);
    const list = valueAt(content, DECLARATIONS);
    return [[[...DECLARATIONS, Array.isArray(list) ? list.length : 0], declaration]];
  });
  return path;
}

/** Replaces fields of a config hook. Returns the path of the edited file. */
export function updateHook(
  config: ManagedConfig,
  name: string,
  changes: HookChanges,
  options: ManageOptions = {},
): Promise<string> {
  return changeHook(config, name, options, (entry) => {
    const { executor } = entry;
    const launch = ["command", "args", "env"];
    const isNested = isObject(executor) && launch.some((key) => key in executor);
    const given = Object.entries<unknown>(JSON.parse(JSON.stringify(changes))).filter(([key]) => key !== "name");
    const planned = given.map(
      ([key, value]): Change => [isNested && launch.includes(key) ? ["executor", key] : [key], value ?? undefined],
    );
    // A hook that is too broken to load can still be switched off.
    const onlyDisables = given.length === 1 && changes.enabled === false;
    if (!onlyDisables)
      validated(planned.reduce((current: unknown, [keys, value]) => withValue(current, keys, value), entry));
    return planned;
  });
}

/** Removes a config hook. Returns the path of the edited file. */
export function deleteHook(config: ManagedConfig, name: string, options: ManageOptions = {}): Promise<string> {
  return changeHook(config, name, options, () => [[[], undefined]]);
}
