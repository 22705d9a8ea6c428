// Perl's syntax, as PCRE2 reads it for `grep -P` and Oniguruma for jq.
import { Unsupported } from "../system/errors.js";
import { type CharacterTest, caseOf, hostClass } from "./characters.js";
import {
  type Assertion,
  AT_END,
  AT_LINE_END,
  AT_START,
  choice,
  type Node,
  PatternError,
  Reader,
  type RegexOptions,
  sequence,
} from "./tree.js";

const MAX_REPEAT = 65535;
const REPEAT = /(?:([*+?])|\{(\d+)(,?)(\d*)\})([?+]?)/y;
const CONTROLS = new Map(Object.entries({ a: 7, b: 8, e: 27, f: 12, n: 10, r: 13, t: 9 }));
const CLASSES = new Map(Object.entries({ d: "digit", s: "space", w: "word" }));
const HORIZONTAL = "\\t\\u180e\\p{Zs}";
const VERTICAL = "\\n-\\r\\x85\\u2028\\u2029";

const BEFORE_LAST_NEWLINE: Assertion = (text, at) =>
  at === text.length || (at === text.length - 1 && text[at] === "\n");
const AFTER_INNER_NEWLINE: Assertion = (text, at) => at === 0 || (text[at - 1] === "\n" && at < text.length);
const ANCHORS = new Map(Object.entries({ A: AT_START, z: AT_END, Z: BEFORE_LAST_NEWLINE }));

/** How many characters a part always takes, or NaN if that varies. */
function lengthOf(node: Node, utf8: boolean): number {
  switch (node.kind) {
    case "text":
      return (utf8 ? node.text.replace(/[\x80-\xbf]/g, "") : node.text).length;
    case "set":
      return 1;
    case "sequence":
      return node.parts.reduce((sum, part) => sum + lengthOf(part, utf8), 0);
    case "choice":
      return node.parts.map((part) => lengthOf(part, utf8)).reduce((one, other) => (one === other ? one : Number.NaN));
    case "repeat":
      return node.least === node.most ? node.least * lengthOf(node.body, utf8) : Number.NaN;
    case "group":
    case "atomic":
      return lengthOf(node.body, utf8);
    default:
      return node.kind === "reference" ? Number.NaN : 0;
  }
}

/** Reads Perl's syntax. */
export class PerlReader extends Reader {
  /** The letters of the flags that are on, such as `s` after `(?s)`. */
  #flags = "";
  #quoting = false;
  #highestReference = 0;
  readonly #isOniguruma: boolean;

  constructor(options: RegexOptions) {
    super(options, options.syntax === "oniguruma");
    this.#isOniguruma = this.unicodeClasses;
  }

  protected pattern(): Node {
    this.#setFlags((this.options.multiline ? "m" : "") + (this.ignoreCase ? "i" : ""));
    const tree = choice(this.#alternatives(0));
    if (this.at < this.source.length) throw new PatternError("unmatched closing parenthesis");
    if (this.#highestReference > this.groupCount) throw new PatternError("reference to non-existent subpattern");
    return tree;
  }

  override fold(code: number): number {
    // Unicode's folding keeps the Turkish forms of i apart.
    return code === 0x130 || code === 0x131 ? code : caseOf(super.fold(code), false, this.options.utf8);
  }

  #setFlags(flags: string): void {
    this.#flags = flags;
    this.ignoreCase = flags.includes("i");
  }

  #gap(start: number): never {
    throw new Unsupported(`${this.source.slice(start, start + 3)} in a pattern`);
  }

  /** For what PCRE2 refuses and Oniguruma takes. */
  #refuse(message: string): never {
    throw this.#isOniguruma ? new Unsupported(`a pattern where ${message}`) : new PatternError(message);
  }

  /** Passes over what means nothing: comments, the ends of a quotation, and white space under `x`. */
  #skip(inBrackets = false): void {
    for (let start = -1; start < this.at; ) {
      start = this.at;
      if (this.eat("\\E")) this.#quoting = false;
      if (this.#quoting) continue;
      if (this.eat("\\Q")) this.#quoting = true;
      else if (!inBrackets) this.match(this.#flags.includes("x") ? /[\t-\r ]+|#[^\n]*|\(\?#[^)]*\)/y : /\(\?#[^)]*\)/y);
    }
  }

  #alternatives(depth: number): Node[] {
    this.checkDepth(depth);
    const options: Node[] = [];
    do {
      const parts: Node[] = [];
      for (this.#skip(); this.at < this.source.length; this.#skip()) {
        if (!this.#quoting && "|)".includes(this.source.charAt(this.at))) break;
        parts.push(this.#repeated(depth));
      }
      options.push(sequence(parts));
    } while (this.eat("|"));
    return options;
  }

  #repeated(depth: number): Node {
    const isGroup = this.source[this.at] === "(";
    const body = this.#quoting ? this.literal(this.character()) : this.#atom(depth);
    this.#skip();
    const start = this.at;
    const [found, sign, low, comma, high, mode] = (!this.#quoting && this.match(REPEAT)) || [];
    if (!found) return body;
    if ((body.kind === "assert" || body.kind === "keep") && !isGroup) this.#strayRepeat(start);
    const least = sign ? Number(sign === "+") : Number(low);
    const most = sign === "?" ? 1 : sign || comma ? Number(high || Infinity) : least;
    if ((most === Infinity ? least : most) > MAX_REPEAT) throw new PatternError("number too big in {} quantifier");
    if (least > most) throw new PatternError("numbers out of order in {} quantifier");
    const repeat: Node = { kind: "repeat", body, least, most, lazy: (mode === "?") !== this.#flags.includes("U") };
    return mode === "+" ? { kind: "atomic", body: { ...repeat, lazy: false } } : repeat;
  }

  #strayRepeat(start: number): never {
    if (this.#isOniguruma && start > 0) this.#gap(start - 1);
    throw new PatternError("quantifier does not follow a repeatable item");
  }

  #atom(depth: number): Node {
    const start = this.at;
    const [multiline, dotAll] = [this.#flags.includes("m"), this.#flags.includes("s")];
    if (this.match(REPEAT)) this.#strayRepeat(start);
    if (this.eat("(")) return this.#group(depth + 1);
    if (this.eat("[")) return this.#brackets();
    if (this.eat(".")) return this.set((code) => code !== 10 || dotAll);
    if (this.eat("^")) return { kind: "assert", holds: multiline ? AFTER_INNER_NEWLINE : AT_START };
    if (this.eat("$")) {
      const atEnd = this.options.dollarEndOnly ? AT_END : BEFORE_LAST_NEWLINE;
      return { kind: "assert", holds: multiline ? AT_LINE_END : atEnd };
    }
    return this.eat("\\") ? this.#escape() : this.literal(this.character());
  }

  #group(depth: number): Node {
    const start = this.at - 1;
    const outer = this.#flags;
    const [, referred] = this.match(/\?P=(\w+)\)/y) ?? [];
    if (referred) return this.#reference(referred);
    const [, on, off = "", end] = this.match(/\?([imsxU]*)(?:-([imsxU]*))?([:)])/y) ?? [];
    if (end) this.#setFlags([...new Set(outer + on)].filter((flag) => !off.includes(flag)).join(""));
    // Oniguruma reads `a(?i)b|c` as `a(?i:b|c)`.
    if (end === ")") return this.#isOniguruma ? choice(this.#alternatives(depth)) : sequence([]);
    const [, kind = end, name] = (!end && this.match(/\?(?:(>|<?[=!])|(?:P?<|')([A-Za-z_]\w*)[>'])/y)) || [];
    if (!kind && !name && this.match(/\?|\*[A-Za-z:]/y)) this.#gap(start);
    const index = kind ? 0 : ++this.groupCount;
    if (name && this.names.has(name)) this.#refuse("two named subpatterns have the same name");
    if (name) this.names.set(name, index);
    const options = this.#alternatives(depth);
    if (!this.eat(")")) throw new PatternError("missing closing parenthesis");
    this.#setFlags(outer);
    const body = choice(kind?.startsWith("<") ? options.map((option) => this.#behind(option)) : options);
    if (!kind) return { kind: "group", index, body };
    if (kind === ":") return body;
    return { kind: kind === ">" ? "atomic" : kind.endsWith("=") ? "ahead" : "not-ahead", body };
  }

  #behind(option: Node): Node {
    const characters = lengthOf(option, this.options.utf8);
    if (Number.isNaN(characters)) this.#refuse("lookbehind assertion is not fixed length");
    return sequence([{ kind: "back", characters }, option]);
  }

  #reference(name: string): Node {
    const number = Number(name);
    const index = this.names.get(name) ?? (number < 0 ? this.groupCount + 1 + number : this.groupsBefore + number);
    if (!(index > 0)) throw new PatternError("reference to non-existent subpattern");
    this.#highestReference = Math.max(this.#highestReference, index);
    return { kind: "reference", index, ignoreCase: this.ignoreCase };
  }

  #escape(): Node {
    const start = this.at;
    const [, ...names] = this.match(/([1-9]\d*)|g(-?\d+)|[gk]\{(-?\w+)\}|k[<'](\w+)[>']/y) ?? [];
    const isOctal = Number(names[0]) > Math.max(9, this.groupCount) && /^[1-7]/.test(names[0] ?? "");
    if (names.length > 0 && !isOctal) return this.#reference(names.join(""));
    this.at = start;
    const [letter = ""] = this.match(/[AzZbBKRN]/y) ?? [];
    const holds = ANCHORS.get(letter);
    if (holds) return { kind: "assert", holds };
    if (letter === "K") return { kind: "keep" };
    if (letter === "N") return this.set((code) => code !== 10);
    if (letter === "R") {
      return { kind: "atomic", body: choice([{ kind: "text", text: "\r\n" }, this.set(hostClass(VERTICAL))]) };
    }
    if (letter) return this.boundary((before, after) => (before === after) === (letter === "B"));
    const member = this.#escapedMember();
    return typeof member === "number" ? this.literal(member) : this.set(member);
  }

  /** What follows a backslash and means the same inside brackets: a character, or a class. */
  #escapedMember(): number | CharacterTest {
    const start = this.at - 1;
    if (this.at === this.source.length) throw new PatternError("\\ at end of pattern");
    const [found, long, short, octal] = this.match(/x\{([\da-fA-F]+)\}|x([\da-fA-F]{0,2})|([0-7]{1,3})/y) ?? [];
    if (found) {
      const code = octal ? Number.parseInt(octal, 8) : Number.parseInt(long ?? (short || "0"), 16);
      if (code > (this.options.utf8 ? 0x10ffff : 0xff))
        throw new PatternError("character code point value is too large");
      return this.#isOniguruma && !long && code > 0x7f ? this.#gap(start) : code;
    }
    const [, control] = this.match(/c([ -~])/y) ?? [];
    if (control) return control.toUpperCase().charCodeAt(0) ^ 0x40;
    const [letter] = this.match(/[A-Za-z]/y) ?? [];
    if (!letter) return this.character();
    const lower = letter.toLowerCase();
    const name = CLASSES.get(lower);
    if (lower === "p") return this.#property(start, letter === "P");
    let test = name ? this.named(name) : undefined;
    if (this.#isOniguruma && lower === "d") test = hostClass("\\p{Nd}");
    if (this.#isOniguruma && lower === "s") test = hostClass("\\p{White_Space}");
    if (!this.#isOniguruma && "hv".includes(lower)) test = hostClass(lower === "h" ? HORIZONTAL : VERTICAL);
    if (test) return letter === lower ? test : (code) => !test(code);
    const code = CONTROLS.get(letter);
    if (code) return code;
    if (this.#isOniguruma || "CGXgko".includes(letter)) this.#gap(start);
    throw new PatternError("unrecognized character follows \\");
  }

  #property(start: number, negated: boolean): CharacterTest {
    const [, caret, long, short] = this.match(/\{(\^?)(\w+)\}|([A-Z])/y) ?? [];
    const name = long ?? short;
    for (const test of [hostClass(`\\p{${name}}`), hostClass(`\\p{scx=${name}}`)]) {
      try {
        test(0);
        return (code) => test(code) === (negated === Boolean(caret));
      } catch {
        // The host does not know the name in this form.
      }
    }
    this.#gap(start);
  }

  #brackets(): Node {
    if (!this.#isOniguruma && this.match(/:\w+:\]/y)) {
      throw new PatternError("POSIX named classes are supported only within a class");
    }
    const negated = this.eat("^");
    const tests: CharacterTest[] = [];
    for (this.#skip(true); this.#quoting || tests.length === 0 || !this.eat("]"); this.#skip(true)) {
      const low = this.#member();
      const isRange = !this.#quoting && (typeof low === "number" || !this.#isOniguruma) && this.match(/-(?!\])/y);
      const high = isRange ? this.#member() : low;
      if (typeof low === "number" && typeof high === "number") {
        if (low > high) throw new PatternError("range out of order in character class");
        tests.push(this.range(low, high));
      } else if (isRange) throw new PatternError("invalid range in character class");
      else tests.push(low as CharacterTest);
    }
    return this.set((code) => tests.some((test) => test(code)) !== negated, tests.length);
  }

  #member(): number | CharacterTest {
    if (this.at >= this.source.length) throw new PatternError("missing terminating ] for character class");
    if (this.#quoting) return this.character();
    const [, caret, name] = this.match(/\[:(\^?)(\w+):\]/y) ?? [];
    if (!name) return this.eat("\\") ? this.#escapedMember() : this.character();
    const test = this.named(name, "unknown POSIX class name");
    return caret ? (code) => !test(code) : test;
  }
}
