import { codedError } from "./host.js";
import { inspect } from "./inspect.js";

/** `util.isDeepStrictEqual`. */
export function isDeepStrictEqual(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b || a === b) return Object.is(a, b);
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (a instanceof Date || a instanceof RegExp) return inspect(a) === inspect(b);
  if (a instanceof Map || a instanceof Set) return isDeepStrictEqual([...a], [...(b as Iterable<unknown>)]);
  const entries = Object.entries(a);
  if (entries.length !== Object.keys(b).length) return false;
  return entries.every(([key, value]) => key in b && isDeepStrictEqual(value, Reflect.get(b, key)));
}

function clone(value: unknown, copies: Map<object, unknown>): unknown {
  if (typeof value === "function") throw new DOMException(`${value} could not be cloned.`, "DataCloneError");
  if (typeof value !== "object" || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  if (value instanceof Date || value instanceof RegExp || ArrayBuffer.isView(value)) {
    return Reflect.construct(value.constructor, [value]);
  }
  const copy = value instanceof Map ? new Map() : value instanceof Set ? new Set() : Array.isArray(value) ? [] : {};
  copies.set(value, copy);
  for (const [key, item] of value instanceof Map || value instanceof Set ? value.entries() : Object.entries(value)) {
    if (copy instanceof Map) copy.set(clone(key, copies), clone(item, copies));
    else if (copy instanceof Set) copy.add(clone(item, copies));
    else
      Object.defineProperty(copy, key, {
        value: clone(item, copies),
        enumerable: true,
        writable: true,
        configurable: true,
      });
  }
  return copy;
}

/** The web's `structuredClone`. */
export const structuredClone = (value: unknown): unknown => clone(value, new Map());

function ok(holds: unknown, message: unknown = "The expression evaluated to a falsy value"): void {
  if (holds) return;
  throw message instanceof Error
    ? message
    : Object.assign(codedError("ERR_ASSERTION", String(message)), { name: "AssertionError" });
}

const comparing =
  (test: (a: unknown, b: unknown) => boolean, expected: boolean) => (a: unknown, b: unknown, message?: unknown) =>
    ok(
      test(a, b) === expected,
      message ?? `Expected ${inspect(a)} ${expected ? "to equal" : "to differ from"} ${inspect(b)}`,
    );

/** Node's `assert`. */
export const assert = Object.assign(ok, {
  ok,
  strict: ok,
  fail: (message?: unknown) => ok(false, message ?? "Failed"),
  strictEqual: comparing(Object.is, true),
  notStrictEqual: comparing(Object.is, false),
  deepStrictEqual: comparing(isDeepStrictEqual, true),
  notDeepStrictEqual: comparing(isDeepStrictEqual, false),
  match: (text: string, pattern: RegExp, message?: unknown) => ok(pattern.test(text), message),
});
