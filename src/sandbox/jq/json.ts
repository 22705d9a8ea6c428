import { type Budget, OBJECT_BYTES, SLOT_BYTES } from "./budget.js";
import { type Fields, raise, sortedKeys, typeOf, type Value } from "./values.js";

const MAX_DEPTH = 256;
const SPACE = /[ \t\r\n]*/y;
const WORD = /[^\s"[\]{},:]+/y;
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const WORDS = new Map<string, Value>(Object.entries({ null: null, true: true, false: false, nan: NaN, NaN: NaN }));

/** The number that a text spells, if it spells one. */
export function numberIn(text: string): number | undefined {
  return NUMBER.test(text) ? Number(text) : undefined;
}

/** Reads JSON values that follow one another. */
export class JsonReader {
  /** The size of the value that is being read. */
  #bytes = 0;

  constructor(
    private readonly text: string,
    private readonly budget: Budget,
    public at = 0,
  ) {}

  /** The next character that is not white space. */
  #peek(): string | undefined {
    SPACE.lastIndex = this.at;
    SPACE.test(this.text);
    this.at = SPACE.lastIndex;
    return this.text[this.at];
  }

  #fail(problem: string): never {
    const read = this.text.slice(0, this.at + 1);
    const place = `at line ${read.split("\n").length}, column ${read.length - read.lastIndexOf("\n") - 1}`;
    raise(this.at < this.text.length ? `${problem} ${place}` : `Unfinished JSON term at EOF ${place}`);
  }

  #eat(character: string): boolean {
    if (this.#peek() !== character) return false;
    this.at++;
    return true;
  }

  #string(): string {
    const { text } = this;
    const start = this.at;
    for (this.at++; this.at < text.length && text[this.at] !== '"'; this.at++) {
      if (text[this.at] === "\\") this.at++;
    }
    try {
      const value: string = JSON.parse(text.slice(start, this.at + 1));
      this.at++;
      return value;
    } catch {
      this.#fail("Invalid string");
    }
  }

  #members(end: string, read: () => void): void {
    if (this.#eat(end)) return;
    do read();
    while (this.#eat(","));
    if (!this.#eat(end)) this.#fail("Expected separator between values");
  }

  /** The next value, or `undefined` at the end of the text. */
  next(): Value | undefined {
    if (this.#peek() === undefined) return undefined;
    const start = this.at;
    this.#bytes = 0;
    return this.budget.made(this.#value(), this.#bytes + this.at - start);
  }

  #value(depth = 0): Value {
    this.budget.step();
    this.#bytes += this.#peek() === "{" ? OBJECT_BYTES : 2 * SLOT_BYTES;
    this.budget.allow(this.#bytes);
    if (depth > MAX_DEPTH) this.#fail("Exceeds depth limit for parsing");
    if (this.#peek() === '"') return this.#string();
    if (this.#eat("[")) {
      const list: Value[] = [];
      this.#members("]", () => list.push(this.#value(depth + 1)));
      return list;
    }
    if (this.#eat("{")) {
      const fields: Fields = new Map();
      this.#members("}", () => {
        const key = this.#peek() === '"' ? this.#string() : this.#fail("Object keys must be strings");
        fields.set(
          key,
          this.#eat(":") ? this.#value(depth + 1) : this.#fail("Objects must consist of key:value pairs"),
        );
      });
      return fields;
    }
    WORD.lastIndex = this.at;
    const word = WORD.exec(this.text)?.[0] ?? "";
    const value = numberIn(word) ?? WORDS.get(word);
    if (value === undefined) this.#fail("Invalid literal");
    if (/^-?\d{16,}$/.test(word) && numberText(Number(word)) !== word) this.budget.noteRounding();
    this.at += word.length;
    return value;
  }
}

/** The values in a text. It raises an error when it comes to one that is not JSON. */
export function* parseAll(text: string, budget: Budget): Generator<Value> {
  const reader = new JsonReader(text, budget);
  for (let value = reader.next(); value !== undefined; value = reader.next()) yield value;
}

/** The one value in a text. */
export function parseOne(text: string, budget: Budget): Value {
  const [value, extra] = parseAll(text, budget);
  if (value === undefined) raise("Expected JSON value");
  return extra === undefined ? value : raise("Unexpected extra JSON values");
}

/** How JSON is written. With no `indent` it is one line. */
export interface Style {
  indent?: string;
  sortKeys?: boolean;
  ascii?: boolean;
  /** Bounds the text, which indentation can make much larger than the value. */
  budget?: Budget;
}

function numberText(number: number): string {
  if (Number.isNaN(number)) return "null";
  const finite = Math.max(-Number.MAX_VALUE, Math.min(number, Number.MAX_VALUE));
  const size = Math.abs(finite);
  if (size === 0) return Object.is(finite, -0) ? "-0" : "0";
  return size < 1e-4 || size >= 1e17 ? finite.toExponential().replace(/e-(\d)$/, "e-0$1") : String(finite);
}

const unicodeEscape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** A value as JSON. */
export function toJson(value: Value, style: Style = {}, margin = "\n"): string {
  if (typeof value === "number") return numberText(value);
  if (typeof value === "string") return JSON.stringify(value).replace(style.ascii ? /[^ -~]/g : /\x7f/g, unicodeEscape);
  if (typeof value !== "object" || value === null) return String(value);
  const [inner, outer, colon] = style.indent ? [margin + style.indent, margin, ": "] : ["", "", ":"];
  style.budget?.allow(inner.length * (Array.isArray(value) ? value.length : value.size));
  const members = Array.isArray(value)
    ? value.map((member) => toJson(member, style, inner))
    : (style.sortKeys ? sortedKeys(value) : [...value.keys()]).map(
        (key) => toJson(key, style) + colon + toJson(value.get(key) ?? null, style, inner),
      );
  const body = members.length > 0 ? inner + members.join(`,${inner}`) + outer : "";
  return Array.isArray(value) ? `[${body}]` : `{${body}}`;
}

/** The result of `tostring`. */
export const textOf = (value: Value): string => (typeof value === "string" ? value : toJson(value));

const SHOWN = 14;

/** The part of a value that an error message can show. Describing a large value then costs little. */
function beginning(value: Value, room = { members: SHOWN }): Value {
  if (typeof value !== "object" || value === null) return typeof value === "string" ? value.slice(0, SHOWN) : value;
  const kept: Fields = new Map();
  for (const [key, member] of value.entries()) {
    if (room.members-- <= 0) break;
    kept.set(String(key).slice(0, SHOWN), beginning(member, room));
  }
  return Array.isArray(value) ? [...kept.values()] : kept;
}

/** A value as an error message shows it. */
export function describe(value: Value): string {
  const json = toJson(beginning(value));
  return `${typeOf(value)} (${json.length > SHOWN ? `${json.slice(0, SHOWN - 3)}...` : json})`;
}

/** Raises an error about a value. */
export function refuse(value: Value, why: string): never {
  raise(`${describe(value)} ${why}`);
}
