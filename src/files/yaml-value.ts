import { isAlias, isMap, isNode, isScalar, isSeq, type Node, type Scalar, type YAMLMap } from "yaml";
import { isObject, type JsonObject } from "../base/json.js";
import { type KeyPath, MAX_NESTING, setKey } from "./document.js";

/**
 * The limit on alias expansion in one file. Each value and each character of text counts 1, and each map counts 100.
 */
const MAX_ALIAS_GROWTH = 100_000;

/** An error in a YAML file. */
export class YamlFault extends Error {
  constructor(
    readonly line: number,
    message: string,
    readonly hint: string,
    readonly isLimit = false,
  ) {
    super(message);
  }
}

/** The error for values that are nested too deeply. */
export function tooDeep(line: number): YamlFault {
  return new YamlFault(line, `Values are nested more than ${MAX_NESTING} levels deep.`, "Flatten them.", true);
}

/** How one kind of file treats scalars and repeated keys. */
export interface Leniency {
  /** Overrides the value that YAML gives to a scalar. */
  scalar?(node: Scalar, keys: KeyPath, line: number): unknown;
  /** Is called for a repeated key. Unless it throws, the later value is used. */
  repeated(keys: KeyPath, line: number, earlier: unknown, later: unknown): void;
}

/** Converts parsed YAML to plain values, and calls `place` with the line of each. */
export function toValue(
  root: unknown,
  lineAt: (offset: number) => number,
  place: (keys: KeyPath, line: number) => void,
  leniency: Leniency,
): unknown {
  const anchors = new Map<string, Node>();
  const lineOf = (node: unknown) => lineAt(isNode(node) ? (node.range?.[0] ?? 0) : 0);
  let growth = 0;

  const map = (node: YAMLMap, keys: KeyPath, alias: number | undefined): JsonObject => {
    const object: JsonObject = {};
    const merged: unknown[] = [];
    for (const pair of node.items) {
      const line = alias ?? lineOf(pair.key);
      const key = isScalar(pair.key)
        ? (pair.key.source ?? "")
        : JSON.stringify(convert(pair.key, [...keys, "?"], alias));
      const here = [...keys, key];
      if (key === "<<") {
        // A map that merges itself does not get deeper, so only `MAX_ALIAS_GROWTH` stops it.
        merged.push(convert(pair.value, keys, alias));
        continue;
      }
      place(here, line);
      const value = convert(pair.value, here, alias);
      if (Object.hasOwn(object, key)) leniency.repeated(here, line, object[key], value);
      setKey(object, key, value);
    }
    for (const [key, value] of merged.flat().filter(isObject).flatMap(Object.entries)) {
      if (!Object.hasOwn(object, key)) setKey(object, key, value);
    }
    return object;
  };

  /** While an alias is being expanded, `alias` is its line. */
  const convert = (node: unknown, keys: KeyPath, alias: number | undefined): unknown => {
    if (!isNode(node)) return null;
    const line = alias ?? lineOf(node);
    if (keys.length > MAX_NESTING) throw tooDeep(line);
    if (alias !== undefined) growth += isMap(node) ? 100 : 1 + (isScalar(node) ? String(node.value).length : 0);
    if (growth > MAX_ALIAS_GROWTH) {
      throw new YamlFault(line, "YAML aliases expand too far.", "Write the values out, or drop some.", true);
    }
    if (isAlias(node)) {
      const target = anchors.get(node.source);
      if (target) return convert(target, keys, line);
      throw new YamlFault(line, `*${node.source} names no anchor.`, "Put the value in quotes.");
    }
    if (node.anchor && alias === undefined) anchors.set(node.anchor, node);
    if (isScalar(node)) return leniency.scalar ? leniency.scalar(node, keys, line) : node.value;
    if (!isSeq(node)) return map(node, keys, alias);
    return node.items.map((item, index) => {
      place([...keys, index], alias ?? lineOf(item));
      return convert(item, [...keys, index], alias);
    });
  };
  return convert(root, [], undefined);
}
