// Limits what a remote caller sees of the catalog. A local user sees more.
import { basename, resolve } from "pathe";
import { SkillrigError } from "../base/errors.js";
import { isObject } from "../base/json.js";
import type { CatalogEntry } from "../hooks/catalog.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Caller } from "../skills/registry/access.js";

/** Leaves out the hooks of skills that the caller's scopes hide. */
export function visibleHooks(rig: Pick<Runtime, "listSkills">, hooks: CatalogEntry[], caller: Caller): CatalogEntry[] {
  const seen = new Set(rig.listSkills(caller).map(({ name }) => name));
  const hidden = new Set(rig.listSkills().flatMap(({ name }) => (seen.has(name) ? [] : name)));
  return hooks.filter(({ skill }) => skill === undefined || !hidden.has(skill));
}

/** Returns a skill's metadata with all values under any `env` or `headers` key redacted. */
export function redactMetadata(value: unknown, isSecret = false): unknown {
  if (Array.isArray(value)) return value.map((item) => redactMetadata(item, isSecret));
  if (!isObject(value)) return isSecret ? "[redacted]" : value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      key,
      redactMetadata(item, isSecret || key === "env" || key === "headers"),
    ]),
  );
}

const DECLARATION_FILE =
  /^(skill\.md|\.?mcp\.json|hooks\.json|plugin\.json|skillrig\.toml|extension\.(toml|json)|agent\.md)$/i;

/**
 * Returns a test for the paths in a skill's folder. A file that can declare a hook or a server is not shared, because
 * it may hold the values of their environment variables.
 */
export function sharedPaths(rig: Pick<Runtime, "listHooks">): (dir: string, path: string) => boolean {
  const hookFiles = new Set(rig.listHooks({ all: true }).map((hook) => hook.path));
  return (dir, path) => {
    const file = resolve(dir, path);
    return !DECLARATION_FILE.test(basename(file)) && !hookFiles.has(file);
  };
}

/** Reads one of a skill's files. Refuses a file that is not shared. */
export function readSharedResource(
  rig: Pick<Runtime, "findSkill" | "listHooks" | "readResource">,
  name: string,
  path: string,
  caller: Caller,
  isShared = sharedPaths(rig),
): Uint8Array {
  if (isShared(rig.findSkill(name)?.dir ?? "/", path)) return rig.readResource(name, path, caller);
  throw new SkillrigError(
    "RESOURCE_NOT_FOUND",
    `${JSON.stringify(path)} is not shared, because it can declare hooks or servers.`,
    "Ask for the skill's content instead.",
  );
}

/** Decodes UTF-8. Returns `undefined` if the bytes are not valid UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
