// Shows a patch to hooks as one Write or Edit for each file, and writes their changes back into the patch.

import { isObject, type JsonObject } from "../base/json.js";
import { type Hunk, type ParsedPatch, type PatchedFile, parsePatch } from "./patch.js";
import { absolutePath, type Call, type SplitCall } from "./translated-call.js";

/** The fields in which agents and SDKs send the text of a patch. */
const TEXT_FIELDS = ["command", "patchText", "patch", "input"];

/** Finds the text of a patch in a tool's input. `replace` returns the input with another text. */
function locateText(input: unknown): { text: string; replace(text: string): unknown } | undefined {
  if (typeof input === "string") return { text: input, replace: (text) => text };
  if (!isObject(input)) return undefined;
  const [field, ...others] = TEXT_FIELDS.filter((each) => input[each] !== undefined);
  const value = field && input[field];
  // With two texts, it is not known which one the tool applies.
  if (!field || others.some((each) => input[each] !== value)) return undefined;
  const fields = (text: unknown) => Object.fromEntries([field, ...others].map((each) => [each, text]));
  if (typeof value === "string") return { text: value, replace: (text) => ({ ...input, ...fields(text) }) };
  if (!Array.isArray(value) || value.length !== 2 || typeof value[1] !== "string") return undefined;
  return { text: value[1], replace: (text) => ({ ...input, ...fields([value[0], text]) }) };
}

const textOf = (hunks: readonly Hunk[], side: "before" | "after") => hunks.flatMap((hunk) => hunk[side]).join("\n");

function callFor({ operation, path, hunks }: PatchedFile, cwd: unknown): Call & { tool_input: JsonObject } {
  const file_path = absolutePath(path, cwd);
  const after = textOf(hunks, "after");
  if (operation === "update")
    return { tool_name: "Edit", tool_input: { file_path, old_string: textOf(hunks, "before"), new_string: after } };
  const content = operation === "add" && hunks.length > 0 ? `${after}\n` : after;
  return { tool_name: "Write", tool_input: { file_path, content } };
}

/** Divides a rewritten text among the hunks. With several hunks, that is possible only if it kept its number of lines. */
function divide(text: unknown, hunks: readonly Hunk[], side: "before" | "after"): string[][] | undefined {
  if (text === textOf(hunks, side)) return hunks.map((hunk) => hunk[side]);
  if (typeof text !== "string") return undefined;
  const lines = text === "" ? [] : text.split("\n");
  if (hunks.length === 1) return [lines];
  if (lines.length !== hunks.reduce((sum, hunk) => sum + hunk[side].length, 0)) return undefined;
  let end = 0;
  return hunks.map((hunk) => {
    end += hunk[side].length;
    return lines.slice(end - hunk[side].length, end);
  });
}

const HEADERS = { add: "Add File", update: "Update File", delete: "Delete File", move: "Move to" };

/** Writes one file's new input into `output`, which has an entry for each line. Returns whether that was possible. */
function rewriteFile(file: PatchedFile, input: JsonObject, output: string[][]): boolean {
  const { operation, at, hunks } = file;
  const { file_path: path, content, old_string, new_string } = input;
  if (typeof path !== "string" || path !== path.trim() || /^$|[\r\n\u0085]/.test(path)) return false;
  const marked = (sign: string, lines: readonly string[] = []) => lines.map((line) => sign + line);
  output[at] = [`*** ${HEADERS[operation]}: ${path}`];
  if (operation === "delete") return content === "";
  // The destination's content is that of the update before it, which `rewritePatch` checks.
  if (operation === "move") return true;
  if (operation === "add") {
    if (typeof content !== "string") return false;
    for (const { start, end } of hunks) output.fill([], start, end);
    output[at] = output[at].concat(marked("+", content === "" ? [] : content.replace(/\n$/, "").split("\n")));
    return true;
  }
  const [before, after] = [divide(old_string, hunks, "before"), divide(new_string, hunks, "after")];
  for (const [index, hunk] of hunks.entries()) {
    if (before?.[index] === hunk.before && after?.[index] === hunk.after) continue;
    output.fill([], hunk.start, hunk.end)[hunk.start] = marked("-", before?.[index]).concat(
      marked("+", after?.[index]),
    );
  }
  return before !== undefined && after !== undefined;
}

function rewritePatch({ lines, files }: ParsedPatch, changed: ReadonlyMap<number, unknown>): string | undefined {
  const output = lines.map((line) => [line]);
  for (const [index, input] of changed) {
    const file = files[index];
    if (!file || !isObject(input) || !rewriteFile(file, input, output)) return undefined;
    if (file.operation !== "move" || input.content === textOf(file.hunks, "after")) continue;
    const source = changed.get(index - 1);
    if (!isObject(source) || source.new_string !== input.content) return undefined;
  }
  return output.flat().join("\n");
}

/** The Write and Edit calls that a patch amounts to. `input` is the input of `apply_patch`. */
export function splitPatch(input: unknown, cwd: unknown): SplitCall {
  const found = locateText(input);
  if (!found) return { parts: [], fault: "its input does not hold the text of one patch", join: () => undefined };
  const patch = parsePatch(found.text);
  return {
    parts: patch.files.map((file) => ({ call: callFor(file, cwd), path: file.path, operation: file.operation })),
    fault: patch.fault,
    join(changed) {
      const text = patch.fault ? undefined : rewritePatch(patch, changed);
      return text === undefined ? undefined : found.replace(text);
    },
  };
}
