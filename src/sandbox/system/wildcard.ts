// Shell patterns such as `*.ts` and `@(a|b)`. A backslash quotes the next character.
import type { Meter } from "../meter.js";
import { namedClass } from "../patterns/characters.js";
import { type Bytes, changeCase, charSize, codePointAt } from "./bytes.js";

/** How a pattern is read. */
interface WildcardOptions {
  utf8: boolean;
  ignoreCase?: boolean;
  /** Whether it may have bash's groups: `?(…)`, `*(…)`, `+(…)`, `@(…)` and `!(…)`. */
  extended?: boolean;
}

type CharTest = (point: number) => boolean;
/** Literal bytes, or a test of one character. */
type Token = Bytes | CharTest;
type Group = { operator: string; choices: Node[][] };
const STAR = Symbol("*");
type Node = Token | Group | typeof STAR;

const MAX_GROUP_DEPTH = 100;

class Parser {
  #at = 0;

  constructor(
    private readonly pattern: Bytes,
    private readonly options: WildcardOptions,
    private readonly meter: Meter,
  ) {}

  #char(): number {
    const { pattern } = this;
    if (pattern[this.#at] === "\\") this.#at++;
    else if (/^\[([.=]).\1]/s.test(pattern.slice(this.#at, this.#at + 5))) {
      this.#at += 5;
      return pattern.charCodeAt(this.#at - 3);
    }
    const point = this.options.utf8 ? codePointAt(pattern, this.#at) : pattern.charCodeAt(this.#at);
    this.#at += this.options.utf8 ? charSize(pattern, this.#at) : 1;
    return point;
  }

  /** After `[`. Returns `undefined` if it is not closed. */
  #bracket(): CharTest | undefined {
    const { pattern, options } = this;
    const negated = pattern[this.#at] === "!" || pattern[this.#at] === "^";
    if (negated) this.#at++;
    const tests: CharTest[] = [];
    while (this.#at < pattern.length && (pattern[this.#at] !== "]" || tests.length === 0)) {
      this.meter.step();
      const [whole, name] = /^\[:(\w*):]/.exec(pattern.slice(this.#at, this.#at + 16)) ?? [];
      if (whole) {
        this.#at += whole.length;
        tests.push(namedClass(name ?? "", options.utf8) ?? (() => false));
        continue;
      }
      const low = this.#char();
      const isRange = pattern[this.#at] === "-" && pattern[this.#at + 1] !== "]";
      if (isRange) this.#at++;
      const high = isRange ? this.#char() : low;
      const fold = (point: number) => String.fromCodePoint(point).toLowerCase().codePointAt(0) ?? point;
      const [from, to] = options.ignoreCase && high >= 0 && low >= 0 ? [fold(low), fold(high)] : [low, high];
      tests.push((point) => {
        const compared = options.ignoreCase ? fold(point) : point;
        return compared >= from && compared <= to;
      });
    }
    if (pattern[this.#at++] !== "]") return undefined;
    return (point) => {
      this.meter.step(tests.length >> 3);
      return tests.some((test) => test(point)) !== negated;
    };
  }

  #group(operator: string, depth: number): Group | undefined {
    if (depth > MAX_GROUP_DEPTH) this.meter.stop("limit", "exceeded the limit of nested groups in a pattern");
    const choices: Node[][] = [];
    do {
      this.#at++;
      choices.push(this.nodes(depth + 1));
    } while (this.pattern[this.#at] === "|");
    return this.pattern[this.#at++] === ")" ? { operator, choices } : undefined;
  }

  nodes(depth = 0): Node[] {
    const { pattern, options } = this;
    const nodes: Node[] = [];
    for (let char = pattern[this.#at]; char !== undefined; char = pattern[this.#at]) {
      if (depth > 0 && (char === "|" || char === ")")) break;
      this.meter.step();
      const next = ++this.#at;
      let node: Node | undefined;
      if (options.extended && pattern[next] === "(" && "?*+@!".includes(char)) node = this.#group(char, depth);
      else if (char === "[") node = this.#bracket();
      else if (char === "*") node = STAR;
      else if (char === "?") node = () => true;
      else if (char === "\\" && next < pattern.length) node = pattern[this.#at++];
      if (node === undefined) this.#at = next;
      node ??= char;
      const last = nodes.at(-1);
      if (typeof node === "string" && typeof last === "string") nodes[nodes.length - 1] = last + node;
      else if (node !== STAR || last !== STAR) nodes.push(node);
    }
    return nodes;
  }
}

/** A compiled pattern. */
export class Wildcard {
  #nodes: Node[];
  /** The runs of tokens between stars, for a pattern with no group. */
  #runs: Token[][] | undefined;

  constructor(
    pattern: Bytes,
    private readonly options: WildcardOptions,
    private readonly meter: Meter,
  ) {
    meter.allow(pattern.length * 16);
    this.#nodes = new Parser(pattern, options, meter).nodes();
    const runs: Token[][] = [[]];
    for (const node of this.#nodes) {
      if (typeof node === "object") return;
      if (node === STAR) runs.push([]);
      else runs.at(-1)?.push(node);
    }
    this.#runs = runs;
  }

  /** The only text that it matches, if it has no wildcard. */
  get literal(): Bytes | undefined {
    const [first = "", second] = this.#nodes;
    return typeof first === "string" && second === undefined && !this.options.ignoreCase ? first : undefined;
  }

  get beginsWithStar(): boolean {
    return this.#nodes[0] === STAR;
  }

  /** The offset of the next character. */
  after(text: Bytes, at: number): number {
    return at + (this.options.utf8 ? charSize(text, at) : 1);
  }

  /** Whether an offset is not inside a character. */
  isBoundary(text: Bytes, at: number): boolean {
    if (!this.options.utf8 || (text.charCodeAt(at) & 0xc0) !== 0x80) return true;
    return ![1, 2, 3].some((back) => charSize(text, at - back) > back);
  }

  #token(token: Token, text: Bytes, at: number): number {
    const { utf8, ignoreCase } = this.options;
    if (typeof token !== "string") {
      return at < text.length && token(utf8 ? codePointAt(text, at) : text.charCodeAt(at)) ? this.after(text, at) : -1;
    }
    const end = at + token.length;
    if (token.length > 64) this.meter.step(token.length >> 6);
    if (!ignoreCase) return text.startsWith(token, at) ? end : -1;
    return changeCase(text.slice(at, end), "lower", utf8) === changeCase(token, "lower", utf8) ? end : -1;
  }

  #runAt(run: Token[], text: Bytes, start: number): number {
    this.meter.step(run.length / 4);
    let at = start;
    for (let index = 0; index < run.length && at >= 0; index++) at = this.#token(run[index] ?? "", text, at);
    return at;
  }

  /** The end of the first place at or after `from` where a run matches. */
  #firstEnd(run: Token[], text: Bytes, from: number): number {
    const [first] = run;
    for (let at = from; at <= text.length; at = this.after(text, at)) {
      if (typeof first === "string" && !this.options.ignoreCase) {
        const found = text.indexOf(first, at);
        this.meter.step(((found < 0 ? text.length : found) - at) / 64);
        if (found < 0) break;
        at = found;
      }
      const end = this.#runAt(run, text, at);
      if (end >= 0) return end;
    }
    return -1;
  }

  #lastEnd(run: Token[], text: Bytes, from: number): number {
    for (let at = text.length; at >= from; at--) {
      const end = this.isBoundary(text, at) ? this.#runAt(run, text, at) : -1;
      if (end >= 0) return end;
    }
    return -1;
  }

  #groupEnds({ operator, choices }: Group, text: Bytes, starts: Set<number>): Set<number> {
    const once = (from: Iterable<number>) => choices.flatMap((nodes) => [...this.#ends(nodes, text, new Set(from))]);
    const ends = new Set(operator === "?" || operator === "*" ? starts : []);
    if (operator === "!") {
      for (const start of starts) {
        const excluded = new Set(once([start]));
        this.meter.step(text.length - start);
        for (let at = start; at <= text.length; at = this.after(text, at)) if (!excluded.has(at)) ends.add(at);
      }
      return ends;
    }
    for (let fresh = [...starts]; fresh.length > 0; ) {
      fresh = once(fresh).filter((end) => !ends.has(end));
      for (const end of fresh) ends.add(end);
      if (operator === "?" || operator === "@") break;
    }
    return ends;
  }

  /** Every offset at which the nodes can end, if they begin at one of `starts`. */
  #ends(nodes: Node[], text: Bytes, starts: Set<number>): Set<number> {
    let ends = starts;
    for (const node of nodes) {
      const from = ends;
      this.meter.step(2 + from.size);
      if (from.size === 0) break;
      ends = typeof node === "object" ? this.#groupEnds(node, text, from) : new Set();
      if (node === STAR) {
        const first = [...from].reduce((a, b) => Math.min(a, b));
        this.meter.step(text.length - first);
        this.meter.allow((text.length - first) * 16);
        for (let at = first; at <= text.length; at = this.after(text, at)) ends.add(at);
      } else if (typeof node !== "object") for (const at of from) ends.add(this.#token(node, text, at));
      ends.delete(-1);
    }
    return ends;
  }

  /** Where the shortest or the longest match that begins at `start` ends, or -1. */
  end(text: Bytes, start: number, longest: boolean): number {
    const runs = this.#runs;
    if (!runs) {
      const ends = [...this.#ends(this.#nodes, text, new Set([start]))];
      return ends.reduce((best, end) => (best < 0 || end > best === longest ? end : best), -1);
    }
    let at = this.#runAt(runs[0] ?? [], text, start);
    for (let index = 1; index < runs.length && at >= 0; index++) {
      const run = runs[index] ?? [];
      at = longest && index === runs.length - 1 ? this.#lastEnd(run, text, at) : this.#firstEnd(run, text, at);
    }
    return at;
  }

  /** Whether it matches all of the text from `start` on. */
  matches(text: Bytes, start = 0): boolean {
    const last = this.#runs?.at(-1)?.at(-1);
    if (typeof last === "string" && this.#token(last, text, Math.max(0, text.length - last.length)) < 0) return false;
    return this.end(text, start, true) === text.length;
  }
}

/** Compiles a pattern as `fnmatch` with no flags reads it. */
export function compileWildcard(pattern: Bytes, options: WildcardOptions, meter: Meter): Wildcard {
  return new Wildcard(pattern, options, meter);
}
