// Reads and edits the text of an adopted file.

import * as z from "zod";
import { formatDiagnostic } from "../../src/base/diagnostic.js";
import { SkillrigError } from "../../src/base/errors.js";
import { parseJson } from "../../src/files/json.js";
import { validate } from "../../src/files/validate.js";
import { type AdoptedHook, adoptedFileSchema, adoptedHookSchema } from "../../src/runtime/hook-sources/adopted-file.js";
import { withValue } from "../gateway/agent-settings.js";
import { identityOf } from "./convert.js";

const EMPTY_FILE = `${JSON.stringify({ version: 1, hooks: [] }, null, 2)}\n`;
const wholeFile = adoptedFileSchema.extend({ hooks: z.array(adoptedHookSchema) });

/** The entries in the text of an adopted file. Throws if the text is not valid. */
export function entriesIn(text: string, path: string): AdoptedHook[] {
  if (text === "") return [];
  const parsed = parseJson(text, path);
  const { value, diagnostics } = parsed.value ? validate(wholeFile, parsed.value, [], "invalid-hook") : parsed;
  if (value && "hooks" in value) return value.hooks;
  throw new SkillrigError("INVALID_CONFIG", diagnostics.map(formatDiagnostic).join("\n"), undefined, diagnostics);
}

/** Adds entries to the text of an adopted file. An entry replaces the one that has its identity. */
export function withEntries(text: string, path: string, entries: readonly AdoptedHook[]): string {
  return entries.reduce((edited, entry) => {
    const present = entriesIn(edited, path);
    const at = present.map(identityOf).indexOf(identityOf(entry));
    return JSON.stringify(present[at]) === JSON.stringify(entry) ? edited : withValue(edited, ["hooks", at], entry);
  }, text || EMPTY_FILE);
}

/** Removes entries from the text of an adopted file. */
export function withoutEntries(text: string, path: string, entries: readonly AdoptedHook[]): string {
  const doomed = entries.map(identityOf);
  return entriesIn(text, path).reduceRight(
    (edited, entry, at) => (doomed.includes(identityOf(entry)) ? withValue(edited, ["hooks", at], undefined) : edited),
    text,
  );
}
