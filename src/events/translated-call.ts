// Hooks are written for Claude Code's tools and fields. This file translates another agent's call to them, and back.

import { isAbsolute, normalize, resolve } from "pathe";
import { isObject, type JsonObject, own } from "../base/json.js";

/** A tool and its input. */
export interface Call {
  tool_name: string;
  tool_input: unknown;
}

/** The tool whose input is a patch, in the field `command`. The dispatcher shows it to hooks file by file. */
export const PATCH_TOOL = "apply_patch";

/** How one of an agent's tools is shown to hooks. */
export interface ToolMapping {
  /** The name that hooks use. */
  as: string;
  /** Maps the agent's field names to those that hooks use. Other fields keep their names. */
  fields?: Readonly<Record<string, string>>;
  /** The field that holds the input, if the agent sends it as bare text. */
  text?: string;
  /** Fields that hooks expect and the agent's call lacks. The call is judged once for each object in the list. */
  derive?(input: JsonObject): JsonObject[];
  /** The field that names the folder in which the call runs. */
  folder?: string;
  /** The file that the agent may use in place of the one that the call names. The call is judged for both. */
  decodePath?(path: string): string;
  /** Other names that the tool may have, if the agent's name for it is ambiguous. */
  otherNames?: readonly string[];
}

/** An agent's call, translated for hooks. */
export interface Translation {
  original: Call;
  call: Call;
  /** More calls that hooks must judge, for example one for each further URL of a fetch. */
  others: readonly Call[];
  mapping: ToolMapping;
  /** The folder that relative paths start from. */
  cwd: unknown;
}

/** One of the calls that hooks judge in place of a larger call. */
export interface CallPart {
  call: Call;
  /** The file's name in a patch, and what the patch does to it. */
  path?: string;
  operation?: string;
}

/** A call that hooks judge in parts. */
export interface SplitCall {
  parts: CallPart[];
  /** Why the parts may not be all that the call does. */
  fault?: string;
  /** The call's input with new inputs for the parts at these indexes, or `undefined` if it cannot express them. */
  join(changed: ReadonlyMap<number, unknown>): unknown;
}

const NO_CALLS: readonly Call[] = [];

/** Makes a path absolute and removes `..` from it, because guards compare paths as text. */
export function absolutePath(path: string, cwd: unknown): string {
  if (path[0] === "/" && !path.includes("/.") && !path.includes("//")) return path;
  // A Windows path that needs no change keeps its backslashes.
  if (isAbsolute(path)) return /[\\/]\.\.?(?:[\\/]|$)|\/\//.test(path) ? normalize(path) : path;
  return typeof cwd === "string" && isAbsolute(cwd) ? resolve(cwd, path) : path;
}

function renamed(input: JsonObject, names: Readonly<Record<string, string>>): JsonObject {
  const result: JsonObject = {};
  for (const key in input) {
    const name = names[key];
    // The agent acts on its own field, so that field wins over one that the model added under the other name.
    if (typeof name === "string") result[name] = input[key];
    else if (key !== "__proto__" && !Object.hasOwn(result, key)) result[key] = input[key];
  }
  return result;
}

function commonInput(input: unknown, { fields, text }: ToolMapping, cwd: unknown): unknown {
  if (text) return { [text]: input };
  if (!isObject(input)) return input;
  const common = fields ? renamed(input, fields) : input;
  const path = common.file_path;
  const absolute = typeof path === "string" ? absolutePath(path, cwd) : path;
  return absolute === path ? common : { ...common, file_path: absolute };
}

/** Translates a call by its tool's mapping. */
export function translateCall(original: Call, mapping: ToolMapping, cwd: unknown): Translation {
  const input = commonInput(original.tool_input, mapping, cwd);
  const call = { tool_name: mapping.as, tool_input: input };
  const typed = mapping.decodePath && isObject(original.tool_input) && original.tool_input.file_path;
  const decoded = typeof typed === "string" && mapping.decodePath?.(typed);
  if (decoded && decoded !== typed && isObject(input)) {
    const other = { ...call, tool_input: { ...input, file_path: absolutePath(decoded, cwd) } };
    return { original, call, others: [other], mapping, cwd };
  }
  if (!mapping.derive || !isObject(input)) return { original, call, others: NO_CALLS, mapping, cwd };
  const derived = mapping.derive(input).map((fields) => ({ ...call, tool_input: { ...input, ...fields } }));
  return { original, call: derived[0] ?? call, others: derived.slice(1), mapping, cwd };
}

/** The agent's own form of an input that a hook wrote. Returns `undefined` if the agent's tool cannot express it. */
export function restoreInput(input: unknown, { original, mapping, others, cwd }: Translation): unknown {
  const { fields = {}, text, derive } = mapping;
  if (!isObject(input) || others.length > 0) return undefined;
  if (text) return typeof input[text] === "string" ? input[text] : undefined;
  const given = isObject(original.tool_input) ? original.tool_input : {};
  const derived = Object.keys(derive?.(input)[0] ?? {});
  const ownNames = Object.entries(fields).filter(([name, common]) => name in given || !(common in given));
  const names = Object.fromEntries(ownNames.map(([name, common]) => [common, name]));
  const isOwn = ([key]: [string, unknown]) => !derived.includes(key) || (own(names, key) ?? key) in given;
  const restored = renamed(Object.fromEntries(Object.entries(input).filter(isOwn)), names);
  // A hook may have changed a derived field, which the agent's tool does not have.
  const again = translateCall({ ...original, tool_input: restored }, mapping, cwd).call.tool_input as JsonObject;
  return derived.every((key) => again[key] === input[key]) ? restored : undefined;
}
