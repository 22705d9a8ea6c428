// Basic and extended patterns with GNU's additions. The messages are those that the programs print.
import { Unsupported } from "../system/errors.js";
import type { CharacterTest } from "./characters.js";
import {
  AT_END,
  AT_LINE_END,
  AT_LINE_START,
  AT_START,
  choice,
  type Node,
  PatternError,
  Reader,
  type RegexOptions,
  sequence,
} from "./tree.js";

const MAX_REPEAT = 32767;
const UNMATCHED_BRACKET = "Unmatched [, [^, [:, [., or [=";
const BAD_REPEAT = "Invalid preceding regular expression";
const BAD_INTERVAL = "Invalid content of \\{\\}";
const BAD_COLLATION = "Invalid collation character";
const BAD_RANGE = "Invalid range end";

const BOUNDARIES = new Map<string, (before: boolean, after: boolean) => boolean>([
  ["b", (before, after) => before !== after],
  ["B", (before, after) => before === after],
  ["<", (before, after) => !before && after],
  [">", (before, after) => before && !after],
]);

/** Reads the POSIX syntaxes, and fixed texts. */
export class PosixReader extends Reader {
  readonly #extended: boolean;
  /** What stands before `(`, `)`, `|` and `{` where they are operators. */
  readonly #mark: string;
  readonly #closed = new Set<number>();

  constructor(options: RegexOptions) {
    super(options, options.utf8);
    this.#extended = this.#is("extended", "egrep", "sed-extended", "awk");
    this.#mark = this.#extended ? "" : "\\";
  }

  #is(...syntaxes: RegexOptions["syntax"][]): boolean {
    return syntaxes.includes(this.options.syntax);
  }

  protected pattern(): Node {
    if (!this.#is("fixed")) return this.#alternatives(0);
    const parts: Node[] = [];
    while (this.at < this.source.length) parts.push(this.literal(this.character()));
    return sequence(parts);
  }

  #sees(operator: string): boolean {
    return this.source.startsWith(this.#mark + operator, this.at);
  }

  #alternatives(depth: number): Node {
    this.checkDepth(depth);
    const options: Node[] = [];
    const firstGroup = this.groupCount + 1;
    const hidden: number[] = [];
    do {
      // A back reference cannot name a group of another alternative.
      for (let group = firstGroup + hidden.length; group <= this.groupCount; group++) {
        this.#closed.delete(group);
        hidden.push(group);
      }
      options.push(this.#branch(depth));
    } while (this.eat(`${this.#mark}|`));
    for (const group of hidden) this.#closed.add(group);
    return choice(options);
  }

  #branch(depth: number): Node {
    const parts: Node[] = [];
    let repeats = 0;
    let onlyAnchors = true;
    while (this.at < this.source.length && !this.#sees("|") && !(depth > 0 && this.#sees(")"))) {
      const last = parts.at(-1);
      const lacksOperand = !last || (this.#is("grep") ? onlyAnchors : last.kind === "assert");
      const start = this.at;
      const counts = lacksOperand ? this.#strayRepeat(onlyAnchors) : this.#repeat();
      if (!counts) {
        parts.push(this.#atom(depth, !last));
        onlyAnchors &&= parts.at(-1)?.kind === "assert";
        repeats = 0;
        continue;
      }
      const isPlusOrOptional = /[+?]/.test(this.source.slice(start, this.at));
      if (repeats++ > 0 && this.#is("basic", "sed") && !isPlusOrOptional) throw new PatternError(BAD_REPEAT);
      this.checkDepth(depth + repeats);
      if (last) parts[parts.length - 1] = { kind: "repeat", body: last, least: counts[0], most: counts[1] };
    }
    return sequence(parts);
  }

  /** A repeat with nothing before it, or after an anchor. Where this gives nothing, it stands for itself. */
  #strayRepeat(atStart: boolean): [number, number] | undefined {
    const operator = this.source[this.at] ?? "";
    if (this.#is("egrep")) {
      if (operator === "?") this.perlism ??= /^\(\?(<?[=!]|:|i\))/.exec(this.source.slice(this.at - 1))?.[0];
      const counts = this.#repeat(true);
      if (counts && atStart) this.warnings.push(`${operator === "{" ? "{...}" : operator} at start of expression`);
      return counts;
    }
    const isRefused = this.#extended ? "*+?{".includes(operator) : this.#sees("{");
    if (isRefused && this.#is("basic", "extended", "sed", "sed-extended")) throw new PatternError(BAD_REPEAT);
    return undefined;
  }

  #repeat(isStray = false): [least: number, most: number] | undefined {
    const mark = this.#is("emacs") ? "" : this.#mark;
    if (this.eat("*")) return [0, Infinity];
    if (this.eat(`${mark}+`)) return [1, Infinity];
    if (this.eat(`${mark}?`)) return [0, 1];
    const start = this.at;
    if (this.#is("emacs") || !this.eat(`${this.#mark}{`)) return undefined;
    const [, low = "", comma = "", high = ""] = this.match(/(\d*)(,?)(\d*)/y) ?? [];
    const isClosed = this.eat(`${this.#mark}}`);
    const [least, most] = [Number(low), comma ? Number(high || Infinity) : Number(low)];
    const isValid = isClosed && low + comma !== "" && least <= most;
    if (isValid && (most === Infinity ? least : most) > MAX_REPEAT)
      throw new PatternError("Regular expression too big");
    if (isValid) return [least, most];
    if (!isStray && (isClosed || this.source[this.at] === ",")) throw new PatternError(BAD_INTERVAL);
    const neverCloses = !this.source.includes(`${this.#mark}}`, this.at);
    if (!this.#is("egrep", "awk")) throw new PatternError(neverCloses ? "Unmatched \\{" : BAD_INTERVAL);
    this.at = start;
    return undefined;
  }

  #atom(depth: number, isFirst: boolean): Node {
    const { multiline } = this.options;
    if (this.eat(`${this.#mark}(`)) {
      const index = ++this.groupCount;
      const body = this.#alternatives(depth + 1);
      if (!this.eat(`${this.#mark})`)) throw new PatternError("Unmatched ( or \\(");
      this.#closed.add(index);
      return { kind: "group", index, body };
    }
    if (this.#sees(")") && !this.#is("extended", "egrep", "awk")) throw new PatternError("Unmatched ) or \\)");
    if (this.eat(".")) return this.set((code) => code !== 10 || !multiline);
    if (this.eat("[")) return this.#brackets();
    if ((this.#extended || isFirst) && this.eat("^")) {
      return { kind: "assert", holds: multiline ? AT_LINE_START : AT_START };
    }
    if (this.match(this.#extended ? /\$/y : /\$(?=$|\\[|)])/y)) {
      return { kind: "assert", holds: multiline ? AT_LINE_END : AT_END };
    }
    return this.eat("\\") ? this.#escape() : this.literal(this.character());
  }

  #escape(): Node {
    const letter = this.source[this.at];
    if (letter === undefined) throw new PatternError("Trailing backslash");
    const code = this.character();
    const boundary = BOUNDARIES.get(letter === "y" && this.#is("awk") ? "b" : letter);
    if (boundary) return this.boundary(boundary);
    if (letter === "`" || letter === "'") return { kind: "assert", holds: letter === "`" ? AT_START : AT_END };
    if ("wWsS".includes(letter)) {
      const test = this.named("wW".includes(letter) ? "word" : "space");
      return this.set(letter < "a" ? (each) => !test(each) : test);
    }
    if (letter >= "1" && letter <= "9") {
      const index = this.groupsBefore + Number(letter);
      if (!this.#closed.has(index)) throw new PatternError("Invalid back reference");
      return { kind: "reference", index, ignoreCase: this.ignoreCase };
    }
    if ("dDnrtx".includes(letter)) this.perlism ??= `\\${letter}`;
    return this.literal(code);
  }

  #brackets(): Node {
    const negated = this.eat("^");
    const start = this.at;
    if (start === this.source.length) throw new PatternError("Invalid regular expression");
    const tests: CharacterTest[] = negated && this.options.multiline ? [(code) => code === 10] : [];
    while (this.at === start || !this.eat("]")) {
      const low = this.#member();
      if (!this.match(/-(?!\])/y)) tests.push(typeof low === "number" ? this.range(low, low) : low);
      else tests.push(this.#span(low, this.#member()));
    }
    const looksLikeClass = /^:[^-[]*[^-:[][^-[]*:\]$/.test(this.source.slice(start, Math.min(this.at, start + 64)));
    if (looksLikeClass && this.#is("grep", "egrep", "sed", "sed-extended")) {
      throw new PatternError("character class syntax is [[:space:]], not [:space:]");
    }
    return this.set((code) => tests.some((test) => test(code)) !== negated, tests.length);
  }

  #span(low: number | CharacterTest, high: number | CharacterTest): CharacterTest {
    if (typeof low !== "number" || typeof high !== "number") throw new PatternError(BAD_RANGE);
    const hasStrayByte = low < 0 || high < 0;
    // glibc's C.UTF-8 has no order for characters beyond ASCII. gawk brings its own matcher, which goes by code point.
    const isUnordered = this.#is("awk") ? hasStrayByte : this.options.utf8 && Math.max(low, high) > 0x7f;
    if (isUnordered) throw new PatternError(BAD_COLLATION);
    if (hasStrayByte) throw new Unsupported("a range of bytes that are not UTF-8");
    const isBackwards = this.ignoreCase ? this.fold(low) > this.fold(high) : low > high;
    if (isBackwards && !this.#is("expr", "emacs")) throw new PatternError(BAD_RANGE);
    if (this.match(/-(?!\])/y)) throw new PatternError(BAD_RANGE);
    if (!this.ignoreCase || !this.options.utf8 || this.#is("awk")) return this.range(low, high);
    // glibc puts both ends in upper case, so `[A-z]` loses what lies between the letters.
    return (code) => this.fold(code) >= this.fold(low) && this.fold(code) <= this.fold(high);
  }

  #member(): number | CharacterTest {
    if (this.#is("awk")) this.eat("\\");
    if (this.at >= this.source.length) throw new PatternError(UNMATCHED_BRACKET);
    const isEscaped = this.#is("awk") && this.source[this.at - 1] === "\\";
    const kind = isEscaped ? undefined : this.match(this.#is("emacs") ? /\[([.=])/y : /\[([:.=])/y)?.[1];
    if (!kind) return this.character();
    const end = this.source.indexOf(`${kind}]`, this.at);
    if (end < 0) throw new PatternError(UNMATCHED_BRACKET);
    const name = this.source.slice(this.at, end);
    this.at = end + 2;
    if (kind === ":") return this.named(/^(word|ascii)$/.test(name) ? "" : name, "Invalid character class name");
    if (name.length !== 1) throw new PatternError(BAD_COLLATION);
    const code = name.charCodeAt(0);
    return kind === "." ? code : this.range(code, code);
  }
}
