// Where the results of expansions go: into one text, or into the fields of a command line.
import { detach } from "../../patterns/text-builder.js";
import { type Bytes, charSize, isAscii, sliceChars } from "../../system/bytes.js";
import { BYTES_PER_STEP } from "../../system/streams.js";
import { ShellError } from "../control.js";
import { ENTRY_BYTES } from "../state/array.js";
import type { Shell } from "../state/shell.js";
import { expandPathnames } from "./pathnames.js";

/** Takes the pieces of a word as they are expanded. */
export interface Sink {
  /** Text of the script itself. */
  addText(text: Bytes, quoted: boolean): void;
  /** The result of an expansion. */
  addValue(text: Bytes, quoted: boolean): void;
  /** The result of `$@` or `${name[@]}`, or with `star` of `$*` or `${name[*]}`. */
  addList(items: readonly Bytes[], quoted: boolean, star: boolean): void;
}

/** The value of `IFS`. */
export const separatorsOf = (shell: Shell): Bytes => shell.setting("IFS") ?? " \t\n";

/** Joins a list as `"$*"` does, or with spaces. */
export function joinList(shell: Shell, items: readonly Bytes[], star: boolean): Bytes {
  shell.meter.allow(items.reduce((sum, item) => sum + item.length + 1, 0));
  return items.join(star ? sliceChars(separatorsOf(shell), 0, 1, shell.utf8) : " ");
}

/** Makes a text stand for itself in a shell pattern. */
export const escapeWildcards = (text: Bytes): Bytes => text.replace(/[\\*?[\]()|!^+@:-]/g, "\\$&");

/** Collects one text. With `escape`, what is quoted is marked so that it stands for itself in a pattern. */
export class TextSink implements Sink {
  text = "";

  constructor(
    protected readonly shell: Shell,
    private readonly escapeQuoted?: (text: Bytes, before: Bytes) => Bytes,
  ) {}

  addText(text: Bytes, quoted: boolean): void {
    const { meter } = this.shell;
    meter.allow(this.text.length + text.length);
    meter.step(1 + text.length / (this.escapeQuoted ? 4 : 4 * BYTES_PER_STEP));
    this.text += quoted && this.escapeQuoted ? this.escapeQuoted(text, this.text) : text;
  }

  addValue(text: Bytes, quoted: boolean): void {
    this.addText(text, quoted);
  }

  addList(items: readonly Bytes[], quoted: boolean, star: boolean): void {
    this.addValue(joinList(this.shell, items, star), quoted);
  }
}

/** Collects an arithmetic expression. A value inside a subscript is quoted, so that it is not expanded again. */
export class ArithmeticSink extends TextSink {
  #brackets = 0;

  override addText(text: Bytes): void {
    for (const char of text) this.#brackets += char === "[" ? 1 : char === "]" ? -1 : 0;
    super.addText(text, false);
  }

  override addValue(text: Bytes): void {
    super.addText(this.#brackets > 0 ? text.replace(/[[\]$`'"\\]/g, "\\$&") : text, false);
  }
}

/** Finds the separators in a text. */
export class Separators {
  #utf8: boolean;

  constructor(
    readonly chars: Bytes,
    shell: Shell,
  ) {
    this.#utf8 = !isAscii(chars) && shell.utf8;
  }

  /** The size of the separator at an offset, or 0 if there is none. */
  sizeAt(text: Bytes, at: number): number {
    if (!this.#utf8) return this.chars.includes(text[at] ?? "\0") ? 1 : 0;
    const size = charSize(text, at);
    return (text.charCodeAt(at) & 0xc0) !== 0x80 && this.chars.includes(text.slice(at, at + size)) ? size : 0;
  }

  /** Whether the character at an offset is a separator and white space. A run of those counts as one. */
  isSpace(text: Bytes, at: number): boolean {
    const code = text.charCodeAt(at);
    return (code === 32 || (code >= 9 && code <= 13)) && this.sizeAt(text, at) > 0;
  }
}

/** Collects the fields of a command line: it splits what is not quoted, and expands patterns into paths. */
export class FieldSink implements Sink {
  readonly fields: Bytes[] = [];
  #bytes = 0;
  #text = "";
  /** The ranges of the current field that are quoted, as pairs of offsets. */
  #quoted: number[] = [];
  /** Whether there is a current field, which may be empty. */
  #open = false;
  #hasWildcard = false;
  /** Whether white space ended the last field, so that a separator right behind it belongs to the same break. */
  #afterSpace = false;

  constructor(private readonly shell: Shell) {}

  /** Adds a field that needs no more expansion. */
  addField(field: Bytes): void {
    this.#bytes += field.length + ENTRY_BYTES / 2;
    this.shell.meter.allow(this.#bytes);
    this.shell.meter.step(1 + field.length / BYTES_PER_STEP);
    this.fields.push(detach(field));
  }

  addText(text: Bytes, quoted: boolean): void {
    if (!text && !quoted) return;
    this.shell.meter.allow(this.#bytes + this.#text.length + text.length);
    if (quoted) this.#quoted.push(this.#text.length, this.#text.length + text.length);
    else this.#hasWildcard ||= /[*?[(]/.test(text);
    this.#text += text;
    this.#open = true;
  }

  addValue(text: Bytes, quoted: boolean): void {
    if (quoted) {
      this.addText(text, true);
      return;
    }
    const separators = new Separators(separatorsOf(this.shell), this.shell);
    this.shell.meter.step(text.length / 16);
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const size = separators.sizeAt(text, at);
      if (size === 0) continue;
      this.addText(text.slice(start, at), false);
      const isSpace = separators.isSpace(text, at);
      const afterSpace = isSpace && (this.#open || this.#afterSpace);
      if (!isSpace && !this.#afterSpace) this.#open = true;
      this.endField();
      this.#afterSpace = afterSpace;
      start = at + size;
      at = start - 1;
    }
    this.addText(text.slice(start), false);
  }

  addList(items: readonly Bytes[], quoted: boolean, star: boolean): void {
    if (quoted ? star : separatorsOf(this.shell) !== "") {
      this.addValue(joinList(this.shell, items, true), quoted);
      return;
    }
    for (const [index, item] of items.entries()) {
      if (index > 0) this.endField();
      this.addText(item, quoted);
    }
  }

  #pattern(): Bytes {
    let pattern = "";
    let done = 0;
    for (let index = 0; index < this.#quoted.length; index += 2) {
      const [start, end = 0] = this.#quoted.slice(index, index + 2);
      pattern += this.#text.slice(done, start) + escapeWildcards(this.#text.slice(start, end));
      done = end;
    }
    return pattern + this.#text.slice(done);
  }

  /** Ends the current field, if there is one. */
  endField(): void {
    this.#afterSpace = false;
    if (!this.#open) return;
    const { options } = this.shell;
    const mayMatch = this.#hasWildcard && this.#text !== "[" && !options.has("noglob");
    const paths = mayMatch ? expandPathnames(this.shell, this.#pattern()) : undefined;
    if (paths?.length === 0 && options.has("failglob")) throw new ShellError(`no match: ${this.#text}`);
    if (paths && (paths.length > 0 || options.has("nullglob"))) for (const path of paths) this.addField(path);
    else this.addField(this.#text);
    this.#text = "";
    this.#quoted.length = 0;
    this.#open = false;
    this.#hasWildcard = false;
  }
}
