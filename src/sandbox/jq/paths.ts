// Reads and replaces the value at a path. A key is a string, a number, or a slice such as `{"start": 1, "end": null}`.
import { type Budget, SLOT_BYTES } from "./budget.js";
import { describe } from "./json.js";
import { compare, type Fields, raise, typeOf, type Value } from "./values.js";

function cannotIndex(value: Value, key: Value): never {
  raise(`Cannot index ${typeOf(value)} with ${typeof key === "string" ? `string "${key}"` : typeOf(key)}`);
}

function bounds(slice: Fields, length: number): [number, number] {
  const [start, end] = [slice.get("start") ?? 0, slice.get("end") ?? length];
  if (typeof start !== "number" || typeof end !== "number")
    raise("Start and end indices of an array slice must be numbers");
  const place = (at: number) => Math.max(0, Math.min(length, at < 0 ? at + length : at));
  const from = Math.floor(place(start || 0));
  return [from, Math.max(from, Math.ceil(place(Number.isNaN(end) ? length : end)))];
}

/** A text in a form that has one index for each code point. */
export const charactersOf = (text: string): string | string[] => (/[\ud800-\udbff]/.test(text) ? [...text] : text);

function sliceOfText(text: string, slice: Fields): string {
  const characters = charactersOf(text);
  const part = characters.slice(...bounds(slice, characters.length));
  return typeof part === "string" ? part : part.join("");
}

/** The indexes at which a sequence of members begins in a list. */
export function placesOf(list: Value[], run: Value[], budget: Budget): number[] {
  budget.scan(list, run.length);
  const beginsAt = (start: number) =>
    start + run.length <= list.length && run.every((member, at) => compare(member, list[start + at] ?? null) === 0);
  return run.length > 0 ? [...list.keys()].filter(beginsAt) : [];
}

/** `.[key]`. */
export function lookUp(value: Value, key: Value, budget: Budget): Value {
  if (value instanceof Map && typeof key === "string") return value.get(key) ?? null;
  if (value === null && (typeof key === "string" || typeof key === "number" || key instanceof Map)) return null;
  if (typeof value === "string" && key instanceof Map) {
    budget.scan(value);
    return sliceOfText(value, key);
  }
  if (!Array.isArray(value)) return cannotIndex(value, key);
  if (typeof key === "number") return Number.isNaN(key) ? null : (value.at(Math.floor(key)) ?? null);
  if (key instanceof Map) return budget.made(value.slice(...bounds(key, value.length)));
  return Array.isArray(key) ? placesOf(value, key, budget) : cannotIndex(value, key);
}

/** The members of a list or an object, each with its key. */
export function entriesOf(value: Value): Iterable<[Value, Value]> {
  if (Array.isArray(value) || value instanceof Map) return value.entries();
  return raise(`Cannot iterate over ${describe(value)}`);
}

/** A value that was given as a path. */
export function asPath(path: Value): Value[] {
  return Array.isArray(path) ? path : raise("Path must be specified as an array");
}

/** A value that is changed at many paths. Each list or object on their way is copied only once. */
export class Draft {
  #copies = new Set<Value>();
  #addedBytes = 0;
  #copiedBytes = 0;

  constructor(
    private root: Value,
    private readonly budget: Budget,
  ) {}

  /** The current value at a path. The caller may keep it. */
  get(path: Value[]): Value {
    const value = path.reduce<Value>((parent, key) => lookUp(parent, key, this.budget), this.root);
    if (this.#copies.has(value) || path.some((key) => key instanceof Map)) this.#copies.clear();
    return value;
  }

  /** Puts a value at a path, and creates the lists and objects on the way. */
  set(path: Value[], value: Value): void {
    this.#addedBytes += this.budget.weigh(value);
    this.budget.allow(this.#addedBytes);
    this.root = this.#replaced(this.root, path, 0, value);
  }

  #own<T extends Value[] | Fields>(value: T, copy: () => T): T {
    if (this.#copies.has(value)) return value;
    const own = copy();
    const members = Array.isArray(own) ? own.length : own.size;
    this.budget.step(members / 8);
    this.#copiedBytes += members * SLOT_BYTES;
    this.#copies.add(own);
    return own;
  }

  #replaced(parent: Value, path: Value[], depth: number, value: Value): Value {
    const key = path[depth];
    if (key === undefined) return value;
    const member = this.#replaced(lookUp(parent, key, this.budget), path, depth + 1, value);
    if (typeof key === "string") {
      const fields = parent instanceof Map ? parent : new Map();
      return this.#own(fields, () => new Map(fields)).set(key, member);
    }
    const members = parent ?? [];
    if (!Array.isArray(members) || Array.isArray(key))
      raise(`Cannot update field at ${typeOf(key)} index of ${typeOf(parent)}`);
    if (key instanceof Map) {
      if (!Array.isArray(member)) raise("A slice of an array can only be assigned another array");
      const [from, to] = bounds(key, members.length);
      this.budget.allow((members.length + member.length) * SLOT_BYTES);
      return [...members.slice(0, from), ...member, ...members.slice(to)];
    }
    const at = Math.floor(Number(key)) + (Number(key) < 0 ? members.length : 0);
    if (!(at >= 0)) raise("Out of bounds negative array index");
    this.#addedBytes += Math.max(0, at - members.length) * SLOT_BYTES;
    this.budget.allow(this.#addedBytes);
    const list = this.#own(members, () => [...members]);
    while (list.length < at) list.push(null);
    list[at] = member;
    return list;
  }

  /** The value with all its changes. */
  finish(): Value {
    return this.budget.made(this.root, this.#addedBytes + this.#copiedBytes);
  }
}

/** A value without the members at some paths. All the paths refer to the value before any deletion. */
export function without(value: Value, paths: Value[][], budget: Budget): Value {
  if (paths.length === 0) return value;
  if (value === null || paths.some((path) => path.length === 0)) return null;
  const rests = new Map<Value, Value[][]>();
  const note = (key: Value, rest: Value[]) => rests.get(key)?.push(rest) ?? rests.set(key, [rest]);
  for (const [key = null, ...rest] of paths) {
    budget.step(1 + rest.length / 8);
    lookUp(value, key, budget);
    if (!Array.isArray(value)) note(key, rest);
    else if (typeof key === "number") note(Math.floor(key) + (key < 0 ? value.length : 0), rest);
    else if (key instanceof Map) {
      const [from, to] = bounds(key, value.length);
      const places = [...value.keys()].slice(from, to);
      const chosen = rest.length > 0 ? lookUp(places, rest[0] ?? null, budget) : places;
      for (const at of [chosen].flat()) note(at, Array.isArray(chosen) ? [] : rest.slice(1));
    }
  }
  const kept = [...entriesOf(value)].flatMap(([key, member]): [Value, Value][] => {
    const below = rests.get(key) ?? [];
    return below.some((path) => path.length === 0) ? [] : [[key, without(member, below, budget)]];
  });
  return budget.made(
    Array.isArray(value)
      ? kept.map(([, member]) => member)
      : new Map(kept.map(([key, member]) => [String(key), member])),
  );
}
