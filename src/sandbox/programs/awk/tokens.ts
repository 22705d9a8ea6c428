import { Unsupported } from "../../system/errors.js";
import { unescaped } from "./escapes.js";
import { signatureOf } from "./signatures.js";
import { AwkError } from "./tree.js";
import { parseConstant } from "./values.js";

const SPACE = /(?:[ \t\r]+|\\\r?\n|#[^\n]*)/y;
const NUMBER = /0[xX][\da-fA-F]+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/y;
const WORD = /[A-Za-z_]\w*/y;
const OPERATOR = /\*\*=?|\+\+|--|&&|\|[|&]|>>|!~|::|[-+*/%^<>=!]=?|[\n{}()[\];,?:~|$@]/y;
const KEYWORD =
  /^(BEGIN|END|break|case|continue|default|delete|do|else|exit|for|func(tion)?|getline|if|in|next(file)?|printf?|return|switch|while)$/;

const LACKING = /^(@|\|&|::|BEGINFILE|ENDFILE|bindtextdomain|dcn?gettext|mkbool|SYMTAB|FUNCTAB|LINT|TEXTDOMAIN)$/;

/** Whether a word is a keyword or a built-in function. */
export const isReserved = (word: string): boolean => KEYWORD.test(word) || signatureOf(word) !== undefined;

/** Reads a program's text one token at a time. Only the parser knows whether a slash starts a regular expression. */
export class Tokens {
  /** An operator or a keyword as it is typed, or else `number`, `string`, `name`, `call` or `end`. */
  kind = "";
  text = "";
  value: number | string = "";
  line = 1;
  #start = 0;
  #at = 0;

  constructor(
    private readonly source: string,
    private readonly warn: (message: string, line: number) => void,
  ) {
    this.next();
  }

  /** Takes the token, and gives its text. */
  next(): string {
    const { text, source } = this;
    if (this.kind === "\n") this.line++;
    for (let space = this.#match(SPACE); space; space = this.#match(SPACE)) if (space[0] === "\\") this.line++;
    this.#start = this.#at;
    if (this.#at === source.length) this.kind = "end";
    else if (source[this.#at] === '"') this.#string();
    else if (this.#match(NUMBER)) this.kind = "number";
    else if (this.#match(WORD)) this.kind = source[this.#at] === "(" ? "call" : "name";
    else
      this.kind =
        this.#match(OPERATOR)?.replace("**", "^") ?? this.fail(`invalid char '${source[this.#at]}' in expression`);
    this.text = source.slice(this.#start, this.#at);
    if (this.kind === "number") this.value = parseConstant(this.text);
    if (KEYWORD.test(this.text)) this.kind = this.text === "func" ? "function" : this.text;
    if (LACKING.test(this.text)) throw new Unsupported(`${this.text} in awk`);
    return text;
  }

  sees(...kinds: string[]): boolean {
    return kinds.includes(this.kind);
  }

  /** Takes the token if it is of this kind. */
  eat(kind: string): boolean {
    const found = this.kind === kind;
    if (found) this.next();
    return found;
  }

  /** Takes a token that must be of this kind. */
  expect(kind: string): string {
    return this.kind === kind ? this.next() : this.fail();
  }

  skipNewlines(): void {
    while (this.eat("\n"));
  }

  fail(
    message = this.sees("\n", "end") ? "unexpected newline or end of string" : `syntax error at ${this.text}`,
  ): never {
    throw new AwkError(message, 1, this.line);
  }

  /** Takes the regular expression that starts at this token, and gives what is between its slashes. */
  regex(): string {
    const { source } = this;
    // Where the open bracket's members start, and how many brackets are open, as in `[[:alpha:]`.
    let [members, depth] = [0, 0];
    for (this.#at = this.#start + 1; source[this.#at] !== "/" || depth > 0; this.#at++) {
      const character = source[this.#at];
      if (character === undefined || character === "\n") this.fail("unterminated regexp");
      if (character === "\\") this.#at++;
      else if (character === "]" && depth > 0 && this.#at !== members) depth--;
      else if (character === "[" && (depth === 0 || source[this.#at + 1] === ":") && depth++ === 0) {
        members = this.#at + (source[this.#at + 1] === "^" ? 2 : 1);
      }
    }
    const pattern = source.slice(this.#start + 1, this.#at++);
    this.next();
    return pattern.replaceAll("\\\n", "");
  }

  #string(): void {
    const { source } = this;
    while (source[++this.#at] !== '"') {
      if (this.#at >= source.length || source[this.#at] === "\n") this.fail("unterminated string");
      if (source[this.#at] === "\\" && source[++this.#at] === "\n") this.line++;
    }
    this.kind = "string";
    this.value = unescaped(source.slice(this.#start + 1, this.#at++), (message) => this.warn(message, this.line));
  }

  #match(token: RegExp): string | undefined {
    token.lastIndex = this.#at;
    const found = token.exec(this.source)?.[0];
    if (found) this.#at = token.lastIndex;
    return found;
  }
}
