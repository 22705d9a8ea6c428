import type { Diagnostic } from "../base/diagnostic.js";
import type { JsonObject } from "../base/json.js";

/** The keys and indexes that lead to a value in a document. */
export type KeyPath = readonly PropertyKey[];

/** Parsed YAML, TOML or JSON that remembers where its values were written. */
export interface Document {
  path: string;
  value: JsonObject;
  /** The line of the value at `keys`, or of its nearest parent that was written. */
  lineOf(keys: KeyPath): number | undefined;
}

/** How deep the values of a document may nest. */
export const MAX_NESTING = 64;

/** A diagnostic about the value at `keys`. */
export function problemAt(
  source: Pick<Document, "path" | "lineOf">,
  keys: KeyPath,
  problem: Omit<Diagnostic, "path" | "line">,
): Diagnostic {
  return { ...problem, path: source.path, line: source.lineOf(keys) };
}

/** The value at `keys`, if there is one. */
export function valueAt(root: unknown, keys: KeyPath): unknown {
  let value = root;
  for (const key of keys) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as Record<PropertyKey, unknown>)[key];
  }
  return value;
}

/** Writes a key path as users know it: `hooks.declarations[0].event`. */
export function formatKeys(keys: KeyPath): string {
  return keys.map((key, at) => (typeof key === "number" ? `[${key}]` : `${at ? "." : ""}${String(key)}`)).join("");
}

/** Sets an own property, whatever its name: `__proto__` is an ordinary key in a user's file. */
export function setKey(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Collects the lines of a document's values while it is parsed. */
export function createLineTable(): { note(keys: KeyPath, line: number): void; lineOf: Document["lineOf"] } {
  const lines = new Map<string, number>();
  return {
    note: (keys, line) => void lines.set(keys.join("\0"), line),
    lineOf(keys) {
      for (let length = keys.length; length > 0; length--) {
        const line = lines.get(keys.slice(0, length).join("\0"));
        if (line) return line;
      }
      return 1;
    },
  };
}

/** The warning for a key that is repeated. Its earlier value is lost. */
export const repeatedKeyMessage = (key: string) => `"${key}" is given twice; the last one is used.`;

/** The key that such a warning is about. */
export function repeatedKeyOf({ message }: Diagnostic): string | undefined {
  const key = /^"([^"]*)"/.exec(message)?.[1];
  return key !== undefined && message === repeatedKeyMessage(key) ? key : undefined;
}
