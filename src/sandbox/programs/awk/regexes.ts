import { PatternError, Regex } from "../../patterns/regex.js";
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { unescapedRegex } from "./escapes.js";
import { AwkError } from "./tree.js";

const MAX_KEPT_BYTES = 4 << 20;

/** A regular expression that was written between slashes. */
export class RegexLiteral {
  /** As it was compiled without and with IGNORECASE. */
  readonly compiled: Regex[] = [];

  constructor(readonly source: Bytes) {}
}

/** Compiles a program's regular expressions, and keeps those that it computes for their next use. */
export class Regexes {
  ignoreCase = false;
  readonly #computed = new Map<Bytes, RegexLiteral>();
  #computedBytes = 0;

  constructor(
    private readonly context: Context,
    private readonly warn: (message: string) => void,
  ) {}

  get(pattern: RegexLiteral | Bytes): Regex {
    const isComputed = typeof pattern === "string";
    if (isComputed) this.context.step(pattern.length / 64);
    const literal = isComputed ? (this.#computed.get(pattern) ?? new RegexLiteral(pattern)) : pattern;
    let regex = literal.compiled[Number(this.ignoreCase)];
    if (regex) return regex;
    regex = this.#compile(literal.source);
    literal.compiled[Number(this.ignoreCase)] = regex;
    this.context.hold(regex.sizeBytes);
    if (!isComputed) return regex;
    if (this.#computedBytes > MAX_KEPT_BYTES) {
      this.context.hold(-this.#computedBytes);
      this.#computedBytes = 0;
      this.#computed.clear();
    }
    this.#computedBytes += regex.sizeBytes;
    this.#computed.set(pattern, literal);
    return regex;
  }

  #compile(source: Bytes): Regex {
    const { utf8, meter } = this.context;
    try {
      return new Regex(unescapedRegex(source, this.warn), { syntax: "awk", utf8, ignoreCase: this.ignoreCase }, meter);
    } catch (error) {
      throw error instanceof PatternError ? new AwkError(`invalid regexp: ${error.message}: /${source}/`) : error;
    }
  }
}
