import { Unsupported } from "../../system/errors.js";
import { signatureOf } from "./signatures.js";
import { isReserved, type Tokens } from "./tokens.js";
import { type Expression, isTarget, type Target } from "./tree.js";

/** The operators that bind less tightly than concatenation, from the loosest. */
const LEVELS = [["?"], ["||"], ["&&"], ["in"], ["~", "!~"], ["<", "<=", "==", "!=", ">=", ">"]];
const ASSIGNMENTS = ["=", "+=", "-=", "*=", "/=", "%=", "^="];
const OPERAND_STARTS = ["number", "string", "name", "call", "$", "!", "(", "++", "--", "getline"];
const ONE: Expression = { kind: "constant", value: 1 };
/** Keeps the parser and the compiler, which recurse, within the host's stack. */
const MAX_DEPTH = 400;

/** Reads awk's expressions. */
export class ExpressionParser {
  /** In the arguments of `print`, outside any brackets, `>` and `|` redirect. */
  protected isPrinting = false;
  #depth = 0;

  constructor(protected readonly tokens: Tokens) {}

  protected nested<T>(read: () => T): T {
    if (this.#depth++ > MAX_DEPTH) throw new Unsupported("an awk program that is nested this deeply");
    const result = read();
    this.#depth--;
    return result;
  }

  protected expression(lowest = 0): Expression {
    const { tokens } = this;
    let left = this.#operand();
    for (let previous = -1; ; ) {
      const operator = tokens.kind;
      const level = LEVELS.findIndex((operators) => operators.includes(operator));
      if (level < lowest || (operator === ">" && this.isPrinting)) return left;
      if (level === previous && level === LEVELS.length - 1) tokens.fail();
      previous = level;
      tokens.next();
      if (level <= 2) tokens.skipNewlines();
      if (operator === "in")
        left = { kind: "in", keys: left.kind === "group" ? left.parts : [left], array: this.variable() };
      else if (operator === "?") left = this.#conditional(left);
      else left = { kind: "binary", operator, left, right: this.expression(level + 1) };
    }
  }

  /** Expressions with commas between them. */
  protected list(): Expression[] {
    const parts = [this.expression()];
    while (this.tokens.eat(",")) {
      this.tokens.skipNewlines();
      parts.push(this.expression());
    }
    return parts;
  }

  /** A name, with any subscripts. */
  protected variable(): Target {
    let target: Target = { kind: "variable", name: this.name() };
    while (this.tokens.eat("[")) target = { kind: "element", array: target, keys: this.#enclosed("]") };
    return target;
  }

  protected name(): string {
    const { tokens } = this;
    return tokens.sees("name", "call") && !isReserved(tokens.text) ? tokens.next() : tokens.fail();
  }

  protected concatenation(first = this.#sum()): Expression {
    const parts = [first];
    while (this.tokens.sees(...OPERAND_STARTS)) parts.push(this.#sum());
    return parts.length > 1 ? { kind: "concatenation", parts } : first;
  }

  #conditional(test: Expression): Expression {
    const yes = this.nested(() => this.expression());
    this.tokens.expect(":");
    this.tokens.skipNewlines();
    return { kind: "conditional", test, yes, no: this.nested(() => this.expression()) };
  }

  /** An assignment, or what binds more tightly than a comparison. */
  #operand(): Expression {
    const { tokens } = this;
    let left = this.concatenation();
    while (!this.isPrinting && tokens.eat("|")) {
      tokens.expect("getline");
      left = this.concatenation(this.#sum({ kind: "getline", mode: "|", source: left, target: this.#getlineTarget() }));
    }
    if (!tokens.sees(...ASSIGNMENTS) || !isTarget(left)) return left;
    const operator = tokens.kind.slice(0, -1);
    tokens.next();
    return { kind: "assignment", operator, target: left, value: this.nested(() => this.expression()) };
  }

  #sum(first?: Expression): Expression {
    const product = (left = this.#unary()) => this.#chain(left, ["*", "/", "%"], () => this.#unary());
    return this.#chain(product(first), ["+", "-"], product);
  }

  #chain(first: Expression, operators: string[], operand: () => Expression): Expression {
    let left = first;
    while (this.tokens.sees(...operators)) {
      const operator = this.tokens.next();
      const right = operand();
      const isByZero = "/%".includes(operator) && right.kind === "constant" && right.value === 0;
      if (isByZero) this.tokens.fail("error: division by zero attempted");
      left = { kind: "binary", operator, left, right };
    }
    return left;
  }

  #unary(): Expression {
    const { tokens } = this;
    return this.nested(() => {
      if (tokens.sees("!", "-", "+")) return { kind: "unary", operator: tokens.next(), operand: this.#unary() };
      const left = this.#postfix();
      return tokens.eat("^") ? { kind: "binary", operator: "^", left, right: this.#unary() } : left;
    });
  }

  #postfix(): Expression {
    const target = this.#primary();
    if (!isTarget(target) || !this.tokens.sees("++", "--")) return target;
    return { kind: "assignment", operator: this.tokens.next().charAt(0), target, value: ONE, givesOld: true };
  }

  #primary(): Expression {
    const { tokens } = this;
    const { value, text } = tokens;
    if (tokens.eat("number") || tokens.eat("string")) return { kind: "constant", value };
    if (tokens.sees("/", "/=")) return { kind: "regex", source: tokens.regex() };
    if (tokens.eat("$")) {
      return {
        kind: "field",
        index: tokens.sees("!", "-", "+")
          ? this.#unary()
          : this.nested(() => (tokens.sees("$") ? this.#postfix() : this.#primary())),
      };
    }
    if (tokens.eat("++") || tokens.eat("--")) {
      const target = this.nested(() => this.#primary());
      return isTarget(target) ? { kind: "assignment", operator: text.charAt(0), target, value: ONE } : tokens.fail();
    }
    if (tokens.eat("(")) return { kind: "group", parts: this.#enclosed(")") };
    if (tokens.eat("getline")) {
      const target = this.#getlineTarget();
      return tokens.eat("<")
        ? { kind: "getline", target, mode: "<", source: this.#sum() }
        : { kind: "getline", target };
    }
    const signature = signatureOf(text);
    if (signature === undefined)
      return tokens.sees("call") ? { kind: "call", name: this.name(), args: this.#arguments() } : this.variable();
    tokens.next();
    const args = text === "length" && !tokens.sees("(") ? [] : this.#arguments();
    if (
      args.length < signature.replace(/[^a-z]/g, "").length ||
      args.length > (signature.endsWith("*") ? 1000 : signature.length)
    ) {
      tokens.fail(`${args.length} is invalid as number of arguments for ${text}`);
    }
    return { kind: "builtin", name: text, args };
  }

  #getlineTarget(): Target | undefined {
    const { tokens } = this;
    return tokens.sees("$", "name") && !isReserved(tokens.text) ? (this.#primary() as Target) : undefined;
  }

  #arguments(): Expression[] {
    this.tokens.expect("(");
    return this.tokens.eat(")") ? [] : this.#enclosed(")");
  }

  #enclosed(closer: string): Expression[] {
    const { isPrinting } = this;
    this.isPrinting = false;
    const parts = this.nested(() => this.list());
    this.isPrinting = isPrinting;
    this.tokens.expect(closer);
    return parts;
  }
}
