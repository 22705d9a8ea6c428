// Edits an agent's settings file.

import { applyEdits, modify } from "jsonc-parser";
import { formatDiagnostic } from "../../src/base/diagnostic.js";
import { SkillrigError } from "../../src/base/errors.js";
import { isObject, type JsonObject } from "../../src/base/json.js";
import { callsSkillrig, TOKEN_VARIABLES } from "../../src/base/wire.js";
import { valueAt } from "../../src/files/document.js";
import { parseJson } from "../../src/files/json.js";

const listAt = (root: unknown, keys: PropertyKey[]): unknown[] => {
  const value = valueAt(root, keys);
  return Array.isArray(value) ? value : [];
};

/**
 * Another service's URL may end with the same path, so an HTTP hook counts as skillrig's only if it also sends
 * skillrig's token.
 */
function isOurs(handler: unknown): boolean {
  const url = listAt(handler, ["allowedEnvVars"]).includes(TOKEN_VARIABLES.caller)
    ? valueAt(handler, ["url"])
    : undefined;
  return callsSkillrig(String(url ?? valueAt(handler, ["command"])));
}

/**
 * Writes these hooks into a settings file's text, replacing skillrig's earlier hooks. The rest of the text is
 * unchanged.
 */
export function mergeHooks(text: string, path: string, wanted: Record<string, JsonObject[]>): string {
  let edited = text.trim() === "" ? "{}\n" : text;
  const { value: document, diagnostics } = parseJson(edited, path);
  const hooks = document?.value.hooks ?? {};
  if (
    !document ||
    !isObject(hooks) ||
    !Object.values(hooks).every(Array.isArray) ||
    diagnostics.some(({ message }) => !message.startsWith("Comments"))
  ) {
    const why = diagnostics.map(formatDiagnostic).join(" ") || '"hooks" must map each event to a list.';
    throw new SkillrigError("INVALID_CONFIG", `${path} was not changed. ${why}`, "Fix the file first.");
  }
  const indent = /^[ \t]+(?=")/m.exec(edited)?.[0] ?? "  ";
  const formattingOptions = {
    insertSpaces: !indent.startsWith("\t"),
    tabSize: indent.startsWith("\t") ? 4 : indent.length,
    eol: "\n",
  };
  const set = (keys: (string | number)[], value: unknown) => {
    edited = applyEdits(edited, modify(edited, ["hooks", ...keys], value, { formattingOptions }));
  };

  for (const event of new Set([...Object.keys(hooks), ...Object.keys(wanted)])) {
    const entries = listAt(hooks, [event]);
    const ours = entries.filter((entry) => listAt(entry, ["hooks"]).some(isOurs));
    const [added] = listAt(wanted, [event]);
    if (JSON.stringify(ours) === JSON.stringify(listAt(wanted, [event]))) continue;
    // The new entry is added before the old ones are removed, so that no list becomes empty in between.
    if (added) set([event, -1], added);
    for (const [at, entry] of [...entries.entries()].reverse()) {
      const handlers = listAt(entry, ["hooks"]);
      if (handlers.length > 0 && handlers.every(isOurs))
        set(entries.length === 1 && !added ? [event] : [event, at], undefined);
      else
        for (const [index, each] of [...handlers.entries()].reverse())
          if (isOurs(each)) set([event, at, "hooks", index], undefined);
    }
  }
  if (parseJson(edited, path).value) return edited;
  throw new SkillrigError(
    "INVALID_CONFIG",
    `${path} was not changed: adding the hooks would make it invalid JSON.`,
    "Add them by hand.",
  );
}
