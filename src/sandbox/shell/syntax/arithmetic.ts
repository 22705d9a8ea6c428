import { detach } from "../../patterns/text-builder.js";
import type { Bytes } from "../../system/bytes.js";
import { ArithmeticError } from "../control.js";

/** A variable, or an element of an array. */
export interface Operand {
  type: "variable";
  name: string;
  subscript: Bytes | undefined;
}

/** An arithmetic expression, after its text was expanded. */
export type Expression =
  | Operand
  | { type: "number"; value: bigint }
  | { type: "unary"; operator: string; operand: Expression }
  | { type: "binary"; operator: string; left: Expression; right: Expression }
  | { type: "choice"; test: Expression; yes: Expression; no: Expression }
  | { type: "assign"; operator: string; target: Operand; value: Expression; givesOld?: boolean };

const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %", "**"];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(" ").map((operator) => [operator, index])));
const TOKEN = /[ \t\n\r]*(\d[\w@#]*|[A-Za-z_]\w*|\*\*|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|.|$)/sy;
const ONE: Expression = { type: "number", value: 1n };

/** The offset of the `]` that closes the `[` at an offset, or -1. */
export function closingBracket(text: Bytes, open: number): number {
  const marks = /\\.|'[^']*'|"(?:\\.|[^"\\])*"|[[\]]/gs;
  marks.lastIndex = open;
  for (let depth = 0, mark = marks.exec(text); mark; mark = marks.exec(text)) {
    if (mark[0] === "[") depth++;
    else if (mark[0] === "]" && --depth === 0) return mark.index;
  }
  return -1;
}

class Parser {
  #token = "";
  #start = 0;
  #end = 0;

  constructor(private readonly text: Bytes) {
    this.#next();
  }

  #next(): string {
    const taken = this.#token;
    TOKEN.lastIndex = this.#end;
    this.#token = TOKEN.exec(this.text)?.[1] ?? "";
    this.#end = TOKEN.lastIndex;
    if (this.#token) this.#start = this.#end - this.#token.length;
    return taken;
  }

  /** `++` and `--` are two signs where they cannot be an increment. */
  #takeOneSign(): void {
    this.#token = this.#token.slice(1);
    this.#end--;
  }

  #fail(problem: string): never {
    throw new ArithmeticError(
      `${this.text.replace(/^[ \t\n]+/, "")}: ${problem} (error token is "${this.text.slice(this.#start)}")`,
    );
  }

  whole(): Expression {
    const expression: Expression = this.#token ? this.#list() : { type: "number", value: 0n };
    if (/^[\w(]|=$/.test(this.#token) || this.#token === ")") this.#fail("syntax error in expression");
    if (this.#token) this.#fail("syntax error: invalid arithmetic operator");
    return expression;
  }

  #list(): Expression {
    let left = this.#assignment();
    while (this.#token === ",") left = { type: "binary", operator: this.#next(), left, right: this.#assignment() };
    return left;
  }

  #assignment(): Expression {
    const target = this.#choice();
    if (!this.#token.endsWith("=")) return target;
    if (target.type !== "variable") this.#fail("attempted assignment to non-variable");
    return { type: "assign", operator: this.#next().slice(0, -1), target, value: this.#assignment() };
  }

  #choice(): Expression {
    const test = this.#binary(0);
    if (this.#token !== "?") return test;
    this.#next();
    const yes = this.#list();
    if (this.#next() !== ":") this.#fail("`:' expected for conditional expression");
    return { type: "choice", test, yes, no: this.#choice() };
  }

  #binary(lowest: number): Expression {
    let left = this.#unary();
    for (;;) {
      if (this.#token === "++" || this.#token === "--") this.#takeOneSign();
      const level = PRECEDENCE.get(this.#token) ?? -1;
      if (level < lowest) return left;
      const operator = this.#next();
      left = { type: "binary", operator, left, right: this.#binary(operator === "**" ? level : level + 1) };
    }
  }

  #unary(): Expression {
    if (this.#token === "++" || this.#token === "--") {
      if (/^[ \t\n]*[A-Za-z_]/.test(this.text.slice(this.#end))) {
        return { type: "assign", operator: this.#next().slice(1), target: this.#variable(), value: ONE };
      }
      this.#takeOneSign();
    }
    if (/^[-+!~]$/.test(this.#token)) return { type: "unary", operator: this.#next(), operand: this.#unary() };
    if (/^\d/.test(this.#token)) return this.#number();
    if (this.#token === "(") {
      this.#next();
      const operand = this.#list();
      if (this.#next() !== ")") this.#fail("missing `)'");
      return { type: "unary", operator: "+", operand };
    }
    if (!/^[A-Za-z_]/.test(this.#token)) this.#fail("syntax error: operand expected");
    const target = this.#variable();
    if (this.#token !== "++" && this.#token !== "--") return target;
    return { type: "assign", operator: this.#next().slice(1), target, value: ONE, givesOld: true };
  }

  #variable(): Operand {
    let subscript: Bytes | undefined;
    if (this.text[this.#end] === "[") {
      const close = closingBracket(this.text, this.#end);
      if (close < 0) this.#fail("bad array subscript");
      subscript = this.text.slice(this.#end + 1, close);
      this.#end = close + 1;
    }
    return { type: "variable", name: this.#next(), subscript };
  }

  #number(): Expression {
    const [, prefix = "", digits = ""] = /^(0[xX]|0|\d+#|)(.*)$/.exec(this.#token) ?? [];
    const base = prefix.endsWith("#") ? Number.parseInt(prefix, 10) : [10, 8, 16][prefix.length];
    if (!base || base < 2 || base > 64) this.#fail("invalid arithmetic base");
    if (digits.includes("#")) this.#fail("invalid number");
    if (!digits && prefix.endsWith("#")) this.#fail("invalid integer constant");
    let value = 0n;
    for (const char of base <= 36 ? digits.toLowerCase() : digits) {
      const digit = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ@_".indexOf(char);
      if (digit >= base) this.#fail("value too great for base");
      value = BigInt.asIntN(64, value * BigInt(base) + BigInt(digit));
    }
    this.#next();
    return { type: "number", value };
  }
}

const MAX_KEPT = 512;
const MAX_KEPT_LENGTH = 128;
const kept = new Map<Bytes, Expression>();

/** Parses an expression. Throws a `ShellError`. */
export function parseArithmetic(text: Bytes): Expression {
  if (text.length > MAX_KEPT_LENGTH) return new Parser(text).whole();
  let expression = kept.get(text);
  if (!expression) {
    const copy = detach(text);
    expression = new Parser(copy).whole();
    if (kept.size >= MAX_KEPT) kept.clear();
    kept.set(copy, expression);
  }
  return expression;
}
