// Changes one value in a TOML text and leaves every other character as it was, comments included.
import type { AST } from "toml-eslint-parser";
import { isObject, type JsonObject } from "../../base/json.js";
import { type KeyPath, valueAt } from "../../files/document.js";
import { formatTomlKey, formatTomlValue, keysOf, parseToml, parseTomlTree } from "../../files/toml.js";

interface Layout {
  comments: AST.Comment[];
  tables: AST.TOMLTable[];
  pairs: { keys: KeyPath; node: AST.TOMLKeyValue }[];
}

const startsWith = (keys: KeyPath, prefix: KeyPath) =>
  prefix.length <= keys.length && prefix.every((key, at) => key === keys[at]);

function layoutOf(text: string): Layout {
  const tree = parseTomlTree(text);
  if (tree instanceof Error) throw tree;
  const { body } = tree.body[0];
  const pairs = body.flatMap((node) =>
    node.type === "TOMLKeyValue"
      ? [{ keys: keysOf(node), node }]
      : node.body.map((pair) => ({ keys: [...node.resolvedKey, ...keysOf(pair)], node: pair })),
  );
  return { comments: tree.comments, tables: body.filter((node) => node.type === "TOMLTable"), pairs };
}

const lineStart = (text: string, at: number) => (at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1);
const lineEnd = (text: string, at: number) => (text.includes("\n", at) ? text.indexOf("\n", at) : text.length);
const headerOf = (text: string, table: AST.TOMLTable): AST.Range => [
  table.range[0],
  text.indexOf("]", table.key.range[1]) + (table.kind === "array" ? 2 : 1),
];

/** Replaces a range. Comments that were inside it move above its line, and a line that is left blank is removed. */
function splice(text: string, [start, end]: AST.Range, replacement: string, { comments }: Layout): string {
  const inside = comments.filter(({ range }) => range[0] >= start && range[1] <= end);
  const [from, to] = [lineStart(text, start), lineEnd(text, end)];
  const rest = replacement ? text.slice(end, to) : text.slice(end, to).trimStart();
  const line = text.slice(from, start) + replacement + rest;
  const saved = inside.map(({ range }) => `${text.slice(...range)}\n`).join("");
  return text.slice(0, from) + saved + (line.trim() ? line + text.slice(to) : text.slice(to + 1));
}

/** A copy of `root` with the value at `keys` replaced, or removed. */
export function withValue(root: unknown, [key, ...rest]: KeyPath, value: unknown): unknown {
  if (key === undefined) return value;
  const inner = withValue(valueAt(root, [key]), rest, value);
  if (typeof key === "number")
    return ((root ?? []) as unknown[]).toSpliced(key, 1, ...(inner === undefined ? [] : [inner]));
  const { [key as string]: _old, ...others } = (root ?? {}) as JsonObject;
  return inner === undefined ? others : { ...(root as JsonObject), [key]: inner };
}

function remove(text: string, keys: KeyPath, layout: Layout): string {
  const ranges = [
    ...layout.pairs.filter((pair) => startsWith(pair.keys, keys)).map(({ node }) => node.range),
    ...layout.tables.filter((table) => startsWith(table.resolvedKey, keys)).map((table) => headerOf(text, table)),
  ];
  return ranges.sort((a, b) => b[0] - a[0]).reduce((left, range) => splice(left, range, "", layout), text);
}

function insert(text: string, keys: KeyPath, value: unknown, { tables }: Layout): string {
  const line = (below: KeyPath, item: unknown) =>
    `${below.map((key) => formatTomlKey(String(key))).join(".")} = ${formatTomlValue(item)}`;
  if (typeof keys.at(-1) === "number") {
    const pairs = Object.entries(value as JsonObject).map(([key, item]) => `${line([key], item)}\n`);
    const gap = text === "" || text.endsWith("\n\n") ? "" : text.endsWith("\n") ? "\n" : "\n\n";
    return `${text}${gap}[[${keys.slice(0, -1).join(".")}]]\n${pairs.join("")}`;
  }
  const [table] = tables
    .filter(({ resolvedKey }) => startsWith(keys, resolvedKey))
    .sort((a, b) => b.resolvedKey.length - a.resolvedKey.length);
  if (!table) return `${line(keys, value)}\n${text}`;
  const last = table.body.at(-1) ?? table;
  const indent = text.slice(lineStart(text, last.range[0]), last.range[0]);
  const at = lineEnd(text, last.range[1]);
  return `${text.slice(0, at)}\n${indent}${line(keys.slice(table.resolvedKey.length), value)}${text.slice(at)}`;
}

/** Sets the value at `keys`, or removes it if it is `undefined`. An index one past a list's end appends. */
export function editToml(text: string, keys: KeyPath, value: unknown): string {
  const layout = layoutOf(text);
  const current = parseToml(text, "").value?.value;
  const holder = layout.pairs.find((pair) => startsWith(keys, pair.keys));
  if (holder) {
    const changed = withValue(valueAt(current, holder.keys), keys.slice(holder.keys.length), value);
    return changed === undefined
      ? remove(text, keys, layout)
      : splice(text, holder.node.value.range, formatTomlValue(changed), layout);
  }
  const old = valueAt(current, keys);
  if (value === undefined) return remove(text, keys, layout);
  if (old === undefined) return insert(text, keys, value, layout);
  if (!isObject(old) || !isObject(value) || Object.keys(value).length === 0)
    return editToml(remove(text, keys, layout), keys, value);
  // A table that is written line by line keeps that form.
  const names = new Set([...Object.keys(value), ...Object.keys(old)]);
  return [...names].reduce((edited, name) => editToml(edited, [...keys, name], valueAt(value, [name])), text);
}
