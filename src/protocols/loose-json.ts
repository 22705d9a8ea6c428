// Reads what a hook meant to be JSON. Scripts that build it by hand get quotes, commas and line breaks wrong, and the
// output cap cuts it. The result is a guess, so it is used only to find an objection.
import type { JsonObject } from "../base/json.js";

const MAX_DEPTH = 16;
/** How many line starts are tried as the start of an answer, counted from the end of the output. */
const MAX_STARTS = 8;

const KEY = /["']?([\w.-]{1,64})["']?\s*[:=]\s*/y;
const BARE_VALUE = /[^,}\]\n]*/y;
/** A quote ends a string only before another key, or before closing brackets that are followed by no plain text. */
const AFTER_STRING =
  /\s*(,\s*["']?[\w.-]{1,64}["']?\s*:|["'][\w.-]{1,64}["']\s*:|(,?\s*[}\]])+\s*(,|\n|$|['"`]\s*$)|$)/y;
const AFTER_ITEM = /\s*[,\]]/y;
const OBJECT_START = /^[ \t]{0,64}["'[]?\{\s{0,64}["']?[\w.-]{1,64}["']?\s{0,64}[:=]/gm;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what UTF-16 and terminal colours leave in the text.
const NOISE = /\0|^[\ufeff\ufffd]+|\x1b\[[\d;]*m/g;

class LooseReader {
  constructor(
    readonly text: string,
    public at: number,
  ) {}

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  /** Reads an object or a list up to its closing bracket, or to the end of the text. Anything unexpected is skipped. */
  container(depth: number): JsonObject {
    const isList = this.text[this.at++] === "[";
    const entries: [string, unknown][] = [];
    while (this.at < this.text.length) {
      const character = this.text.charAt(this.at);
      if (character === "}" || character === "]") {
        this.at++;
        break;
      }
      const key = /[\s,]/.test(character) ? undefined : isList ? "item" : this.#take(KEY)?.[1];
      if (key === undefined) this.at++;
      else entries.push([key, this.#value(depth, isList)]);
    }
    return isList ? {} : Object.fromEntries(entries);
  }

  #value(depth: number, inList: boolean): unknown {
    const first = this.text[this.at];
    if ((first === "{" || first === "[") && depth < MAX_DEPTH) return this.container(depth + 1);
    if (first === '"' || first === "'") return this.#string(first, inList ? AFTER_ITEM : AFTER_STRING);
    const word = this.#take(BARE_VALUE)?.[0].trim() ?? "";
    return /^(true|false)$/i.test(word) ? word.toLowerCase() === "true" : word;
  }

  #string(quote: string, ending: RegExp): string {
    const { text } = this;
    const start = ++this.at;
    for (; this.at < text.length; this.at++) {
      if (text[this.at] === "\\") this.at++;
      else if (text[this.at] === quote) {
        ending.lastIndex = 0;
        if (ending.test(text.slice(this.at + 1, this.at + 200))) break;
      }
    }
    return text
      .slice(start, this.at++)
      .replace(/\\(?:u([\da-f]{4})|(["'\\/n]))/gi, (_typed, code?: string, character = "") =>
        code ? String.fromCharCode(Number.parseInt(code, 16)) : character === "n" ? "\n" : character,
      );
  }
}

/**
 * The objects that look like an answer: one that opens the output, and one that starts a line and closes the output.
 * An object in the middle of other text is more likely an example.
 */
export function looseObjects(output: string): JsonObject[] {
  let text = output.replace(NOISE, "").replace(/[“”]/g, '"').trim();
  // The quotes were escaped once too often.
  if (/^["']?\{\s*\\"/.test(text)) text = text.replaceAll('\\"', '"');
  const starts = [...text.matchAll(OBJECT_START)].map(({ index }) => index);
  const objects: JsonObject[] = [];
  let end = 0;
  for (const start of new Set([/^["'[]?\s*\{/.test(text) ? 0 : -1, ...starts.slice(-MAX_STARTS)])) {
    if (start < end) continue;
    const reader = new LooseReader(text, text.indexOf("{", start));
    const object = reader.container(0);
    end = reader.at;
    if (start === 0 || !/\w/.test(text.slice(end))) objects.push(object);
  }
  return objects;
}
