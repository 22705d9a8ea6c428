// What a remote caller may see of the catalog, which is less than the host's own user sees.
import { basename, resolve } from "pathe";
import { SkillrigError } from "../base/errors.js";
import { isObject } from "../base/json.js";
import type { CatalogEntry } from "../hooks/catalog.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Caller } from "../skills/registry/access.js";

/** Leaves out the hooks of skills that the caller's scopes hide. */
export function visibleHooks(rig: Runtime, hooks: CatalogEntry[], caller: Caller): CatalogEntry[] {
  const seen = new Set(rig.listSkills(caller).map(({ name }) => name));
  const hidden = new Set(rig.listSkills().flatMap(({ name }) => (seen.has(name) ? [] : name)));
  return hooks.filter(({ skill }) => skill === undefined || !hidden.has(skill));
}

/** A skill's metadata with the values of every `env` and `headers` in it hidden. */
export function withoutValues(value: unknown, hides = false): unknown {
  if (Array.isArray(value)) return value.map((item) => withoutValues(item, hides));
  if (!isObject(value)) return hides ? "[redacted]" : value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, withoutValues(item, hides || key === "env" || key === "headers")]),
  );
}

const DECLARING =
  /^(skill\.md|\.?mcp\.json|hooks\.json|plugin\.json|skillrig\.toml|extension\.(toml|json)|agent\.md)$/i;

/** One of a skill's files, but none that can declare a hook or a server, since those hold their variables. */
export function readSharedResource(rig: Runtime, name: string, path: string, caller: Caller): Uint8Array {
  const file = resolve(rig.findSkill(name)?.dir ?? "/", path);
  const declares = DECLARING.test(basename(file)) || rig.listHooks({ all: true }).some((hook) => hook.path === file);
  if (!declares) return rig.readResource(name, path, caller);
  throw new SkillrigError(
    "RESOURCE_NOT_FOUND",
    `${JSON.stringify(path)} is not shared.`,
    "Ask for the skill's content instead.",
  );
}

/** A file's text, unless it is not UTF-8. */
export function asText(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
