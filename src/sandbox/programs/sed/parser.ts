import { charactersOf } from "../../patterns/characters.js";
import { Regex } from "../../patterns/regex.js";
import type { Context } from "../../system/context.js";
import { Failure, Unsupported } from "../../system/errors.js";
import { replacementOf, unescaped } from "./escapes.js";
import type { Address, Command } from "./script.js";

/** The options that decide how a script is read. */
export interface Dialect {
  extended: boolean;
  utf8: boolean;
  /** What ends a line of the input. */
  separator: string;
}

const COMMAND_BYTES = 256;

/** Reads a sed script. Its messages are those of GNU sed. */
export class Parser {
  /** How much has been read, which an error's message gives. */
  at = 0;

  constructor(
    private readonly source: string,
    private readonly dialect: Dialect,
    private readonly context: Context,
  ) {}

  /** Throws a `Failure` or a `PatternError`. */
  commands(): Command[] {
    const commands: Command[] = [];
    const blocks: Command[] = [];
    const labels = new Map<string, number>();
    for (this.#match(/[\t-\r ;]*/y); this.at < this.source.length; this.#match(/[\t-\r ;]*/y)) {
      const command = this.#command();
      this.context.hold(COMMAND_BYTES);
      this.context.step(20);
      if (command.name === "{") blocks.push(command);
      if (command.name === "}") (blocks.pop() ?? this.#fail("unexpected `}'")).number = commands.length;
      if (command.name === ":") labels.set(command.text, commands.length);
      if (!"#:}".includes(command.name)) commands.push(command);
    }
    this.at = 0;
    if (blocks.length > 0) this.#fail("unmatched `{'");
    for (const command of commands) {
      if (!"btT".includes(command.name)) continue;
      const index = command.text ? labels.get(command.text) : commands.length;
      command.number = index ?? this.#fail(`can't find label for jump to \`${command.text}'`);
    }
    return commands;
  }

  #fail(message: string): never {
    throw new Failure(message);
  }

  #match(token: RegExp): string[] {
    token.lastIndex = this.at;
    const found = token.exec(this.source);
    if (found) this.at = token.lastIndex;
    return found ?? [];
  }

  /** Takes a token that may have blanks before it, and gives its first group. */
  #next(token: RegExp): string | undefined {
    this.#match(/[ \t]*/y);
    return this.#match(token)[1];
  }

  #number(): number {
    return Number(this.#next(/(\d+)/y) ?? 0);
  }

  #address(): Address | undefined {
    const sign = this.#next(/([+~$/]|\\.)/sy);
    if (sign === "$") return { kind: "last" };
    if (sign === "+" || sign === "~") return { kind: sign, step: this.#number() };
    if (sign) {
      const source = this.#delimited(sign.slice(-1), true) ?? this.#fail("unterminated address regex");
      return { kind: "regex", regex: this.#regex(source, this.#next(/([IM \t]*)/y) ?? "") };
    }
    const digits = this.#next(/(\d+)/y);
    if (!digits) return undefined;
    const step = this.#next(/(~)/y) ? this.#number() : 0;
    return { kind: step > 0 ? "every" : "line", number: Number(digits), step };
  }

  #command(): Command {
    const from = this.#address();
    if (from?.kind === "+" || from?.kind === "~") this.#fail("invalid usage of +N or ~N as first address");
    const to = from && this.#next(/(,)/y) ? (this.#address() ?? this.#fail("unexpected `,'")) : undefined;
    const negated = Boolean(this.#next(/(!)/y));
    const name = this.#next(/(.)/sy) ?? this.#fail("missing command");
    if (from?.kind === "line" && from.number === 0 && to?.kind !== "regex") {
      if (name === "r" && !to) throw new Unsupported("sed's 0r");
      this.#fail("invalid usage of line address 0");
    }
    const command: Command = { name, from, to, negated, range: "before", rangeEnd: 0, text: "", number: -1 };
    if (from && "#:}".includes(name)) this.#fail(`${name} doesn't want any addresses`);
    if (to && "qQ".includes(name)) this.#fail("command only uses one address");
    if (name === "#") this.#match(/[^\n]*/y);
    else if ("aic".includes(name)) command.text = this.#text();
    else if (":btT".includes(name)) command.text = this.#next(/([^\t-\r ;}#]*)/y) ?? "";
    else if ("rRwW".includes(name)) command.text = this.#file();
    else if (name === "s") this.#substitution(command);
    else if ("ev".includes(name)) throw new Unsupported(`sed's ${name} command`);
    else if (name !== "{") {
      if ("qQl".includes(name)) command.number = Number(this.#next(/(\d+)/y) ?? -1);
      else if (name === "y") command.mapping = this.#mapping();
      else if (!"}=dDFgGhHnNpPxz".includes(name))
        this.#fail(name === "!" ? "multiple `!'s" : `unknown command: \`${name}'`);
      if (this.#next(/([^\n;}#])/y)) this.#fail("extra characters after command");
    }
    if (name === ":" && !command.text) this.#fail('":" lacks a label');
    return command;
  }

  #file(): string {
    return this.#next(/([^\n]+)/y) ?? this.#fail("missing filename in r/R/w/W commands");
  }

  #text(): string {
    const lead = this.#next(/(\\.?)/sy);
    if (this.at === this.source.length && !lead) this.#fail("expected \\ after `a', `c' or `i'");
    if (lead === "\\") return "";
    const start = lead && lead !== "\\\n" ? this.at - 1 : this.at;
    while (this.at < this.source.length && this.source[this.at] !== "\n")
      this.at += this.source[this.at] === "\\" ? 2 : 1;
    const text = this.source.slice(start, this.at);
    return `${this.at > this.source.length ? text.slice(0, -1) : unescaped(text, "text")}\n`;
  }

  /** What comes before the next delimiter. There is none inside the brackets of a regular expression. */
  #delimited(delimiter: string | undefined, isRegex: boolean): string | undefined {
    if (this.dialect.utf8 && delimiter && delimiter >= "\xc2")
      this.#fail("delimiter character is not a single-byte character");
    for (let text = ""; ; ) {
      const opensBrackets = isRegex && this.source[this.at] === "[" && delimiter !== "[";
      const [token] = opensBrackets ? [this.#brackets()] : this.#match(delimiter === "\\" ? /[^\n]/y : /\\.|[^\n\\]/sy);
      if (token === undefined || token === delimiter) return token && text;
      const isBare = token === "\\\n" || (token === `\\${delimiter}` && (isRegex || delimiter !== "&"));
      text += isBare ? token.slice(1) : token;
    }
  }

  #brackets(): string | undefined {
    const start = this.at;
    this.#match(/\[\^?\]?/y);
    while (this.#match(/\[([:.=])[^\n]*?\1\]|[^\]\n[]+|\[(?![:.=])/y)[0]);
    return this.#match(/\]/y)[0] && this.source.slice(start, this.at);
  }

  #regex(source: string, flags: string): Regex | undefined {
    const [ignoreCase, multiline] = [/i/i.test(flags), /m/i.test(flags)];
    if (!source) return ignoreCase || multiline ? this.#fail("cannot specify modifiers on empty regexp") : undefined;
    const { extended, utf8, separator } = this.dialect;
    if (multiline && separator !== "\n") throw new Unsupported("sed's M flag with -z");
    const syntax = extended ? "sed-extended" : "sed";
    const regex = new Regex(unescaped(source, "regex"), { syntax, utf8, ignoreCase, multiline }, this.context.meter);
    this.context.hold(regex.sizeBytes);
    return regex;
  }

  #halves(name: "s" | "y"): [string, string] {
    const delimiter = this.source[this.at++];
    const half = (isRegex: boolean) =>
      this.#delimited(delimiter, isRegex) ?? this.#fail(`unterminated \`${name}' command`);
    return [half(name === "s"), half(false)];
  }

  #substitution(command: Command): void {
    const [source, typed] = this.#halves("s");
    const flags = this.#next(/([gpiImMe\d \t]*)/y) ?? "";
    const end = this.#next(/(?:\r\n|([^\n;}#]))/y);
    if (end === "w") command.text = this.#file();
    else if (end) this.#fail("unknown option to `s'");
    if (/g.*g|p.*p|\d\D+\d/.test(flags)) this.#fail("multiple `g', `p' or number options to `s' command");
    const occurrence = Number(/\d+/.exec(flags) ?? 1);
    if (occurrence === 0) this.#fail("number option to `s' command may not be zero");
    if (flags.includes("e")) throw new Unsupported("sed's e flag");
    const [regex, replacement] = [this.#regex(source, flags), replacementOf(typed)];
    const missing = replacement.find((piece) => typeof piece === "number" && piece > (regex?.facts.groupCount ?? 9));
    if (missing) this.#fail(`invalid reference \\${missing} on \`s' command's RHS`);
    command.substitution = { regex, replacement, occurrence, global: flags.includes("g"), prints: flags.includes("p") };
  }

  #mapping(): Map<string, string> {
    const [from = [], to = []] = this.#halves("y").map((half) => [
      ...charactersOf(unescaped(half, "text"), this.dialect.utf8),
    ]);
    if (from.length !== to.length) this.#fail("strings for `y' command are different lengths");
    const pairs = from.map((character, index): [string, string] => [character, to[index] ?? ""]);
    // Of a character that is given twice, GNU sed takes the first under UTF-8 and the last under C.
    return new Map(this.dialect.utf8 ? pairs.reverse() : pairs);
  }
}
