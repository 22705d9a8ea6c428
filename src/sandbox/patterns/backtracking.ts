/** Goes on from a position, and gives whether the whole pattern then matched. */
type Next = (at: number) => boolean;

/** A part of a pattern. One that always takes one character also has `takes`, so that it repeats with no recursion. */
type Part = ((at: number, next: Next) => boolean) & { takes?: (at: number) => boolean };

/** For all the searches with one compiled pattern. */
const MAX_STEPS = 20_000_000;

const CLASSES: Record<string, string> = {
  ...{
    alpha: "A-Za-z",
    digit: "0-9",
    alnum: "A-Za-z0-9",
    upper: "A-Z",
    lower: "a-z",
    xdigit: "0-9A-Fa-f",
    word: "\\w",
  },
  ...{ space: "\\s", blank: " \\t", punct: "!-/:-@\\[-`{-~", print: " -~", graph: "!-~", cntrl: "\\0-\\x1f\\x7f" },
};
const ANCHORS: Record<string, string> = { "\\A": "(?<![^])", "\\z": "(?![^])", "\\Z": "(?=\\n?(?![^]))" };

const ONE_CHARACTER =
  /\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]|\\x[\da-fA-F]{2}|\\[^a-zA-Z\d]|\\[dDsSwWfnrtv0]|[^\\[(*+?]/sy;
/** A look at whether one neighbour is part of a word, which is all that `grep -w` needs, counts as one too. */
const ANCHOR = /[$^]|\\[bBAzZ]|\(\?<?[=!]\\w\)/y;
const GROUP = /\((?:\?(?:(:|>|<?[=!])|P?<(\w+)>))?(?!\?)/y;
const BACKREFERENCE = /\\([1-9])/y;
const REPEAT = /(?:([*+?])|\{(\d+)(?:(,)(\d*))?\})([?+]?)/y;

/** A search that ran out of steps. */
export class Overrun extends Error {}

/**
 * A regular expression with lookaround or backreferences, which RE2 has no way to run. The host's own engine has,
 * and could not be stopped; this one counts its steps. It has the methods of RE2JS that just-bash calls.
 */
export class Backtracking {
  /** How many patterns, on this thread, have run out of steps. just-bash takes some errors for a failure to match. */
  static overruns = 0;
  /** The steps of all patterns on this thread. */
  static steps = 0;

  #names: Record<string, number> = Object.create(null);
  #groups = 0;
  #at = 0;
  #flags: string;
  #root: Part;
  #steps = 0;
  #text = "";
  #spans: ([start: number, end: number] | undefined)[] = [];

  /** Throws a `SyntaxError` for a pattern that it cannot read. */
  constructor(
    private readonly pattern: string,
    flags: string,
  ) {
    this.#flags = [...new Set((flags + (this.#eat(/\(\?([ims]+)\)/y)?.[1] ?? "")).replace(/[^ims]/g, ""))].join("");
    this.#root = this.#alternatives();
    if (this.#at < pattern.length) throw new SyntaxError("unmatched )");
  }

  #eat(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const found = token.exec(this.pattern);
    if (found) this.#at = token.lastIndex;
    return found;
  }

  #step(count = 1): true {
    this.#steps += count;
    Backtracking.steps += count;
    return this.#steps <= MAX_STEPS || this.#overrun();
  }

  #overrun(): never {
    Backtracking.overruns++;
    throw new Overrun("a regular expression took too many steps");
  }

  /** A test of one position, which the host's engine does in constant time. */
  #native(source: string): (at: number) => boolean {
    const test = new RegExp(source, `${this.#flags}y`);
    return (at) => {
      test.lastIndex = at;
      return this.#step() && test.test(this.#text);
    };
  }

  #alternatives(): Part {
    const options = [this.#sequence()];
    while (this.#eat(/\|/y)) options.push(this.#sequence());
    return (at, next) => options.some((option) => this.#step() && option(at, next));
  }

  #sequence(): Part {
    const parts: Part[] = [];
    while (!"|)".includes(this.pattern[this.#at] ?? "|")) parts.push(this.#repeated(this.#atom()));
    const from = (index: number, at: number, next: Next): boolean =>
      parts[index]?.(at, (end) => from(index + 1, end, next)) ?? next(at);
    return (at, next) => from(0, at, next);
  }

  #atom(): Part {
    const [anchor] = this.#eat(ANCHOR) ?? [];
    if (anchor) {
      const holds = this.#native(ANCHORS[anchor] ?? anchor);
      return (at, next) => holds(at) && next(at);
    }
    const group = this.#eat(GROUP);
    if (group) return this.#group(group[1], group[2]);
    const reference = this.#eat(BACKREFERENCE);
    if (reference) return (at, next) => this.#again(Number(reference[1]), at, next);
    const [character] = this.#eat(ONE_CHARACTER) ?? [];
    if (!character) throw new SyntaxError(`unexpected ${this.pattern[this.#at]}`);
    const source = character
      .replace(/^(\[\^?)\]/, "$1\\]")
      .replace(/\[:(\w+):\]/g, (all, name) => CLASSES[name] ?? all);
    const takes = this.#native(source);
    return Object.assign((at: number, next: Next) => takes(at) && next(at + 1), { takes });
  }

  #again(group: number, at: number, next: Next): boolean {
    const span = this.#spans[group];
    if (!span) return false;
    const fold = (text: string) => (this.#flags.includes("i") ? text.toLowerCase() : text);
    const end = at + span[1] - span[0];
    return this.#step(1 + end - at) && fold(this.#text.slice(at, end)) === fold(this.#text.slice(...span)) && next(end);
  }

  #group(kind: string | undefined, name: string | undefined): Part {
    const index = kind ? 0 : ++this.#groups;
    if (name) this.#names[name] = index;
    const body = this.#alternatives();
    if (!this.#eat(/\)/y)) throw new SyntaxError("missing )");
    const wanted = kind?.endsWith("=");
    if (kind === ":") return body;
    if (kind === ">") return atomic(body);
    if (kind?.startsWith("<")) return (at, next) => endsAt(body, at) === wanted && next(at);
    if (kind) return (at, next) => body(at, () => true) === wanted && next(at);
    return (at, next) =>
      body(at, (end) => {
        const before = this.#spans[index];
        this.#spans[index] = [at, end];
        if (next(end)) return true;
        this.#spans[index] = before;
        return false;
      });
  }

  #repeated(part: Part): Part {
    const [found, sign, low, comma, high, mode] = this.#eat(REPEAT) ?? [];
    if (!found) return part;
    const least = sign ? Number(sign === "+") : Number(low);
    const most = sign === "?" ? 1 : sign || (comma && !high) ? Number.POSITIVE_INFINITY : Number(high ?? low);
    const { takes } = part;
    const from = (count: number, at: number, next: Next): boolean => {
      const more = () => count < most && part(at, (end) => (end > at || count < least) && from(count + 1, end, next));
      if (this.#step() && count < least) return more();
      return mode === "?" ? next(at) || more() : more() || next(at);
    };
    const repeat: Part = (at, next) => {
      if (!takes) return from(0, at, next);
      let count = 0;
      for (; count <= most; count++) {
        if (mode === "?" && count >= least && next(at + count)) return true;
        if (count === most || !takes(at + count)) break;
      }
      for (; mode !== "?" && count >= least; count--) if (this.#step() && next(at + count)) return true;
      return false;
    };
    return mode === "+" ? atomic(repeat) : repeat;
  }

  #search(text: string, from: number) {
    this.#text = text;
    try {
      for (let start = from; start <= text.length; start++) {
        this.#spans = [];
        if (this.#root(start, (end) => Boolean(this.#spans.splice(0, 1, [start, end])))) return this.#spans;
      }
    } catch (error) {
      // Each round of a repeated group takes stack.
      if (error instanceof RangeError) this.#overrun();
      throw error;
    }
    return undefined;
  }

  groupCount(): number {
    return this.#groups;
  }

  namedGroups(): Record<string, number> {
    return this.#names;
  }

  matcher(text: string) {
    let spans: ([number, number] | undefined)[] | undefined;
    return {
      find: (from = spans?.[0] ? Math.max(spans[0][1], spans[0][0] + 1) : 0) => {
        spans = this.#search(text, from);
        return spans !== undefined;
      },
      start: (group = 0) => spans?.[group]?.[0] ?? -1,
      end: (group = 0) => spans?.[group]?.[1] ?? -1,
      group: (group = 0) => (spans?.[group] ? text.slice(...spans[group]) : null),
    };
  }
}

/** A part that keeps its first match. */
function atomic(part: Part): Part {
  return (at, next) => {
    let reached = at;
    const keep: Next = (end) => {
      reached = end;
      return true;
    };
    return part(at, keep) && next(reached);
  };
}

/** Lookbehind is taken to be short, as PCRE has it. */
const MAX_LOOKBEHIND = 255;

function endsAt(part: Part, at: number): boolean {
  for (let start = at; start >= Math.max(0, at - MAX_LOOKBEHIND); start--) {
    if (part(start, (end) => end === at)) return true;
  }
  return false;
}
