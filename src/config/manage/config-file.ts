import { dirname } from "pathe";
import { formatDiagnostic } from "../../base/diagnostic.js";
import { SkillrigError } from "../../base/errors.js";
import { isObject, type JsonObject } from "../../base/json.js";
import type { KeyPath } from "../../files/document.js";
import { editText } from "../../files/edit-text.js";
import type { FileSystem } from "../../files/file-system.js";
import { parseToml } from "../../files/toml.js";
import { editToml, withValue } from "./toml-edit.js";

/** An edit takes milliseconds, so a lock this old was left by a process that died. */
const STALE_LOCK_MS = 10_000;

/** One value to set, or with `undefined` to remove. */
export type Change = [keys: KeyPath, value: unknown];

/** Keeps two processes from overwriting each other's change. The lock is a link, because only `makeLink` is exclusive. */
async function whileLocked(fs: FileSystem, path: string, work: () => void): Promise<void> {
  const lock = `${path}.lock`;
  fs.makeFolder(dirname(path));
  for (;;) {
    try {
      fs.makeLink(lock, "editing");
      break;
    } catch (error) {
      // If links cannot be made at all, the edit is still atomic.
      if ((error as { code?: string }).code !== "EEXIST") break;
      if (Date.now() - (fs.linkStat(lock)?.modifiedMs ?? Date.now()) > STALE_LOCK_MS) fs.remove(lock);
      else await new Promise((resume) => setTimeout(resume, 10));
    }
  }
  try {
    work();
  } finally {
    fs.remove(lock);
  }
}

/** JSON with sorted keys, and without the empty tables and lists that an edit may or may not leave behind. */
function canonical(value: unknown): string {
  if (Array.isArray(value)) return value.length > 0 ? `[${value.map(canonical)}]` : "";
  if (!isObject(value)) return JSON.stringify(value) ?? "";
  const pairs = Object.entries(value).map(([key, item]) => [JSON.stringify(key), canonical(item)]);
  const filled = pairs.filter(([, item]) => item).map((pair) => pair.join(":"));
  return filled.length > 0 ? `{${filled.sort()}}` : "";
}

function applied(text: string, path: string, plan: (content: JsonObject) => Change[]): string {
  const refuse = (why: string) => new SkillrigError("INVALID_CONFIG", `${path} was not changed: ${why}`);
  if (path.toLowerCase().endsWith(".json")) throw refuse("only TOML files can be edited.");
  const { value: before, diagnostics } = parseToml(text, path);
  if (!before || diagnostics.length > 0) throw refuse(`fix it first. ${diagnostics.map(formatDiagnostic).join(" ")}`);
  const changes = plan(before.value);
  const wanted = changes.reduce((current: unknown, [keys, value]) => withValue(current, keys, value), before.value);
  try {
    const edited = changes.reduce((current, [keys, value]) => editToml(current, keys, value), text);
    if (canonical(parseToml(edited, path).value?.value) === canonical(wanted)) return edited;
  } catch {
    // A step produced TOML that does not parse. That is refused below, like any other wrong result.
  }
  throw refuse("the change does not fit its layout. Edit it by hand.");
}

/** Applies the changes that `plan` makes from a TOML file's present content. The file is written whole or not at all. */
export function changeConfigFile(fs: FileSystem, path: string, plan: (content: JsonObject) => Change[]): Promise<void> {
  return whileLocked(fs, path, () => editText(fs, path, (text) => applied(text, path, plan)));
}
