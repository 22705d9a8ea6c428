import type { Budget } from "../budget.js";
import { describe, refuse } from "../json.js";
import { add } from "../operators.js";
import { charactersOf, entriesOf, lookUp, placesOf } from "../paths.js";
import { compare, type Fields, isTrue, raise, sortedKeys, typeOf, type Value } from "../values.js";
import { asList, asNumber, plain } from "./table.js";

/** The members of a list or an object. */
export const membersOf = (value: Value): Value[] => Array.from(entriesOf(value), ([, member]) => member);

function keysOf(value: Value): Value[] {
  return value instanceof Map || Array.isArray(value) ? [...value.keys()] : refuse(value, "has no keys");
}

function contains(whole: Value, part: Value): boolean {
  if (typeof whole === "string" && typeof part === "string") return whole.includes(part);
  if (Array.isArray(whole) && Array.isArray(part))
    return part.every((each) => whole.some((member) => contains(member, each)));
  if (!(whole instanceof Map && part instanceof Map)) return compare(whole, part) === 0;
  return [...part].every(([key, each]) => whole.has(key) && contains(whole.get(key) ?? null, each));
}

/** A list's members, each with its sort key, sorted by those keys. */
function ordered(list: Value, keys: Value | undefined, budget: Budget): [key: Value, member: Value][] {
  const members = asList(list, "cannot be sorted, as it is not an array");
  budget.step(members.length * Math.log2(members.length + 1));
  const keyed = members.map((member, at): [Value, Value] => [asList(keys)[at] ?? null, member]);
  return keyed.sort(([left], [right]) => compare(left, right));
}

function grouped(pairs: [Value, Value][]): Value[][] {
  const groups: Value[][] = [];
  for (const [at, [key, member]] of pairs.entries()) {
    if (at === 0 || compare(key, pairs[at - 1]?.[0] ?? null) !== 0) groups.push([]);
    groups.at(-1)?.push(member);
  }
  return groups;
}

/** Adds lists and objects in one pass, because adding them in pairs would copy the sum for each. */
function sum(value: Value, budget: Budget): Value {
  const members = membersOf(value).filter((member) => member !== null);
  if (members.length === 0) return null;
  if (members.every(Array.isArray)) return members.flat();
  if (members.every((member) => member instanceof Map)) return new Map(members.flatMap((fields) => [...fields]));
  return members.reduce<Value>((total, member) => add(total, member, budget), null);
}

function flattened(value: Value, depth: number): Value[] {
  return membersOf(value).flatMap((member) =>
    Array.isArray(member) && depth > 0 ? flattened(member, depth - 1) : [member],
  );
}

function* placesInText(text: string, part: string): Generator<number> {
  let [counted, place] = [0, 0];
  for (let at = part ? text.indexOf(part) : -1; at >= 0; at = text.indexOf(part, at + 1)) {
    place += charactersOf(text.slice(counted, at)).length;
    counted = at;
    yield place;
  }
}

function fromEntries(entries: Value, budget: Budget): Fields {
  const entryOf = (entry: Value): [string, Value] => {
    const named = (...names: string[]) => names.map((name) => lookUp(entry, name, budget));
    const key = named("key", "Key", "name", "Name").find(isTrue) ?? null;
    if (typeof key !== "string") raise(`Cannot use ${describe(key)} as object key`);
    return [key, named("value", "Value").find((value) => value !== null) ?? null];
  };
  return new Map(membersOf(entries).map(entryOf));
}

/** By name and number of arguments. */
export const COLLECTIONS = {
  ...plain(
    {
      "type/0": typeOf,
      "not/0": (value) => !isTrue(value),
      "length/0"(value, _args, budget) {
        if (typeof value === "boolean") refuse(value, "has no length");
        if (value === null || typeof value === "number") return Math.abs(value ?? 0);
        if (typeof value !== "string") return value instanceof Map ? value.size : value.length;
        budget.scan(value);
        return charactersOf(value).length;
      },
      "has/1"(value, [key = null]) {
        if (value instanceof Map && typeof key === "string") return value.has(key);
        if (Array.isArray(value) && typeof key === "number") return key >= 0 && key < value.length;
        return value !== null && raise(`Cannot check whether ${typeOf(value)} has a ${typeOf(key)} key`);
      },
    },
    { cheap: true },
  ),
  ...plain({
    "keys/0": (value) => (value instanceof Map ? sortedKeys(value) : keysOf(value)),
    "keys_unsorted/0": keysOf,
    "contains/1"(whole, [part = null], budget) {
      if (typeOf(whole) !== typeOf(part)) refuse(whole, `and ${describe(part)} cannot have their containment checked`);
      if (typeof part !== "string") budget.scan(whole, budget.weigh(part) / 16);
      return contains(whole, part);
    },
    "indices/1"(value, [part = null], budget) {
      if (Array.isArray(value)) return placesOf(value, Array.isArray(part) ? part : [part], budget);
      return typeof value === "string" && typeof part === "string"
        ? budget.collect(placesInText(value, part))
        : lookUp(value, part, budget);
    },
    "add/0": (value, _args, budget) => sum(value, budget),
    "flatten/1": (value, [depth]) =>
      asNumber(depth) < 0 ? raise("flatten depth must not be negative") : flattened(value, asNumber(depth)),
    "reverse/0": (value) =>
      typeof value === "string" ? [...value].reverse().join("") : asList(value ?? []).toReversed(),
    "from_entries/0": (value, _args, budget) => fromEntries(value, budget),
    "_sort/1": (list, [keys], budget) => ordered(list, keys, budget).map(([, member]) => member),
    "_group/1": (list, [keys], budget) => grouped(ordered(list, keys, budget)),
  }),
};
