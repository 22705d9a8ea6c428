/** A JSON value. An object is a map, because jq keeps all keys in insertion order, even numeric ones. */
export type Value = null | boolean | number | string | Value[] | Fields;

/** An object. */
export type Fields = Map<string, Value>;

/** An error that a program can catch. It does not extend `Error`, because stack traces are slow to make. */
export class Raised {
  constructor(readonly value: Value) {}
}

/** Fails as `error` does. */
export function raise(value: Value): never {
  throw new Raised(value);
}

const TYPES = ["null", "boolean", "number", "string", "array", "object"];

/** The result of `type`. */
export function typeOf(value: Value): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "array" : typeof value;
}

/** Only `false` and `null` count as false. */
export const isTrue = (value: Value): boolean => value !== null && value !== false;

/** Orders strings by code point, as their bytes are ordered in UTF-8. */
function compareText(left: string, right: string): number {
  if (left === right) return 0;
  let at = 0;
  while (left.charCodeAt(at) === right.charCodeAt(at)) at++;
  return (left.codePointAt(at) ?? -1) - (right.codePointAt(at) ?? -1);
}

/** An object's keys, as `keys` gives them. */
export const sortedKeys = (fields: Fields): string[] => [...fields.keys()].sort(compareText);

/** jq's one order over all values: by type, and then within it. */
export function compare(left: Value, right: Value): number {
  if (typeof left === "string" && typeof right === "string") return compareText(left, right);
  if (typeof left === "number" && typeof right === "number") {
    // NaN is below every number, and below itself.
    return left === right ? 0 : Number.isNaN(left) || left < right ? -1 : 1;
  }
  if (Array.isArray(left) && Array.isArray(right)) {
    for (let at = 0; at < left.length && at < right.length; at++) {
      const order = compare(left[at] ?? null, right[at] ?? null);
      if (order !== 0) return order;
    }
    return left.length - right.length;
  }
  if (left instanceof Map && right instanceof Map) {
    const keys = sortedKeys(left);
    const valuesOf = (fields: Fields) => keys.map((key) => fields.get(key) ?? null);
    return compare(keys, sortedKeys(right)) || compare(valuesOf(left), valuesOf(right));
  }
  return TYPES.indexOf(typeOf(left)) - TYPES.indexOf(typeOf(right)) || Number(left) - Number(right);
}
