import { type Binding, binary, call, type Definition, type Filter, IDENTITY, literal, type Pattern } from "./tree.js";

/** A program that cannot be run. `name` is the function, variable or label that nothing defines. */
export class InvalidProgram {
  constructor(
    readonly message: string,
    readonly name?: string,
  ) {}
}

const SPACE = /(?:\s+|#.*)*/y;
const NAME = /[A-Za-z_]\w*/y;
const VARIABLE = /\$[A-Za-z_]\w*/y;
const FIELD = /\.[A-Za-z_]\w*/y;
const FORMAT = /@\w+/y;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/iy;
const OPERATOR = /\/\/=?|[-+*/%|<>=]=?|!=|,|and\b|or\b/y;
const TEXT = /(?:[^"\\]+|\\[^(]){1,1000}/y;
const KEYWORD = /^(as|and|or|then|elif|else|end|catch|import|include|module)$/;
const CONSTANTS = new Map(Object.entries({ null: null, true: true, false: false }));

/** From the loosest to the tightest. */
const LEVELS = ["|", ",", "//", "= |= += -= *= /= %= //=", "or", "and", "== != < <= > >=", "+ -", "* / %"];
const levelOf = (operator: string) => LEVELS.findIndex((level) => level.split(" ").includes(operator));
const [ABOVE_COMMA, PRODUCT, TERM] = [levelOf("//"), levelOf("*"), LEVELS.length];

const indexed = (target: Filter, key: Filter): Filter => ({ kind: "index", target, key });

class Parser {
  #at = 0;
  /** The variables, functions and labels that are in scope. */
  #scope: string[] = [];

  constructor(
    private readonly source: string,
    private readonly isGlobal: (name: string) => boolean,
  ) {}

  #match(token: RegExp): string | undefined {
    token.lastIndex = this.#at;
    const found = token.exec(this.source)?.[0];
    this.#at += found?.length ?? 0;
    return found;
  }

  #eat(token: RegExp | string): string | undefined {
    this.#match(SPACE);
    if (typeof token !== "string") return this.#match(token);
    const end = this.#at + token.length;
    if (!this.source.startsWith(token, this.#at) || /^\w\w$/.test(this.source.slice(end - 1, end + 1)))
      return undefined;
    this.#at = end;
    return token;
  }

  #fail(): never {
    const found = this.source.slice(this.#at, this.#at + 20);
    const line = this.source.slice(0, this.#at).split("\n").length;
    throw new InvalidProgram(
      `syntax error, unexpected ${found ? JSON.stringify(found) : "end of file"} at line ${line}`,
    );
  }

  #expect(token: RegExp | string): string {
    return this.#eat(token) ?? this.#fail();
  }

  #known(name: string): string {
    if (this.#scope.includes(name) || this.isGlobal(name)) return name;
    throw new InvalidProgram(`${name} is not defined`, name);
  }

  #within<T>(names: string[], read: () => T): T {
    const outer = this.#scope;
    this.#scope = [...outer, ...names];
    const result = read();
    this.#scope = outer;
    return result;
  }

  #before(end: string): Filter {
    const filter = this.#expression();
    this.#expect(end);
    return filter;
  }

  #list<T>(separator: string, end: string, read: () => T): T[] {
    const items = [read()];
    while (this.#eat(separator)) {
      if (end === "}" && this.#eat(end)) return items;
      items.push(read());
    }
    this.#expect(end);
    return items;
  }

  program(): Filter {
    if (this.#eat(/$/y) !== undefined) return IDENTITY;
    const filter = this.#expression();
    this.#expect(/$/y);
    return filter;
  }

  /** Reads operators of `level` and tighter ones. */
  #expression(level = 0): Filter {
    let left = this.#operand();
    for (;;) {
      const before = this.#at;
      const operator = this.#eat(OPERATOR) ?? "";
      const own = levelOf(operator);
      if (own < level) {
        this.#at = before;
        return left;
      }
      left = binary(operator, left, this.#expression(operator === "|" || operator === "//" ? own : own + 1));
    }
  }

  #operand(): Filter {
    if (this.#eat("-")) return binary("|", this.#expression(PRODUCT), call("_negate"));
    if (this.#eat("def")) {
      const definition = this.#definition();
      const rest = this.#within([definition.name], () => (this.#eat(/$/y) === "" ? IDENTITY : this.#expression()));
      return { kind: "define", definition, rest };
    }
    if (this.#eat("label")) {
      const name = `*${this.#expect(VARIABLE)}`;
      this.#expect("|");
      return { kind: "label", name, body: this.#within([name], () => this.#expression()) };
    }
    const term = this.#term();
    if (!this.#eat("as")) return term;
    const binding = this.#binding(term);
    this.#expect("|");
    return { kind: "bind", binding, body: this.#within(binding.variables, () => this.#expression()) };
  }

  /** A parameter `$x` is the function `x`, and a variable that takes each of its values. */
  #definition(): Definition {
    const word = this.#expect(NAME);
    const typed = this.#eat("(") ? this.#list(";", ")", () => this.#eat(VARIABLE) ?? this.#expect(NAME)) : [];
    const name = `${word}/${typed.length}`;
    const parameters = typed.map((parameter) => `${parameter.replace("$", "")}/0`);
    const variables = typed.filter((parameter) => parameter.startsWith("$"));
    this.#expect(":");
    let body = this.#within([name, ...parameters, ...variables], () => this.#before(";"));
    for (const variable of variables.toReversed()) {
      const binding = { source: call(variable.slice(1)), patterns: [{ variable, members: [] }], variables: [variable] };
      body = { kind: "bind", binding, body };
    }
    return { name, parameters, body };
  }

  #binding(source: Filter): Binding {
    const variables: string[] = [];
    const patterns = [this.#pattern(variables)];
    while (this.#eat("?//")) patterns.push(this.#pattern(variables));
    return { source, patterns, variables };
  }

  #pattern(variables: string[]): Pattern {
    if (this.#eat("[")) {
      return { members: this.#list(",", "]", () => this.#pattern(variables)).map((each, at) => [literal(at), each]) };
    }
    if (this.#eat("{")) return { members: this.#list(",", "}", () => this.#memberPattern(variables)) };
    const variable = this.#expect(VARIABLE);
    variables.push(variable);
    return { variable, members: [] };
  }

  #memberPattern(variables: string[]): [Filter, Pattern] {
    const variable = this.#eat(VARIABLE);
    if (!variable) {
      const key = this.#within(variables, () => this.#key());
      this.#expect(":");
      return [key, this.#pattern(variables)];
    }
    variables.push(variable);
    return [literal(variable.slice(1)), { variable, members: this.#eat(":") ? this.#pattern(variables).members : [] }];
  }

  #key(): Filter {
    const name = this.#eat(NAME);
    if (name) return literal(name);
    return this.#eat("(") ? this.#before(")") : (this.#string() ?? this.#fail());
  }

  #entry(): [Filter, Filter] {
    const name = this.#eat(VARIABLE);
    const key = name ? this.#variable(name) : this.#key();
    if (!this.#eat(":")) return name ? [literal(name.slice(1)), key] : [key, indexed(IDENTITY, key)];
    let value = this.#expression(ABOVE_COMMA);
    while (this.#eat("|")) value = binary("|", value, this.#expression(ABOVE_COMMA));
    return [key, value];
  }

  #variable(name: string): Filter {
    if (name !== "$__loc__") return { kind: "variable", name: this.#known(name) };
    const line = this.source.slice(0, this.#at).split("\n").length;
    return literal(new Map(Object.entries({ file: "<top-level>", line })));
  }

  /** A string, a format, or a string whose interpolations go through a format. */
  #string(): Filter | undefined {
    const format = this.#eat(FORMAT);
    const formatted = call(format ?? "@text");
    if (format) this.#known(`${format}/0`);
    if (!this.#eat('"')) return format ? formatted : undefined;
    const text = () => {
      let typed = "";
      for (let part = this.#match(TEXT); part; part = this.#match(TEXT)) typed += part;
      try {
        return literal(
          JSON.parse(`"${typed.replace(/[^ -\uffff]/g, (control) => JSON.stringify(control).slice(1, -1))}"`),
        );
      } catch {
        throw new InvalidProgram(`Invalid escape in the string "${typed}"`);
      }
    };
    let whole = text();
    while (this.#match(/\\\(/y))
      whole = binary("+", binary("+", whole, binary("|", this.#before(")"), formatted)), text());
    return this.#match(/"/y) ? whole : this.#fail();
  }

  #brackets(target: Filter): Filter {
    if (this.#eat("]")) return { kind: "iterate", target };
    const start = this.#eat(/(?=:)/y) === "" ? literal(null) : this.#expression();
    if (this.#eat("]")) return indexed(target, start);
    this.#expect(":");
    const end = this.#eat("]") ? literal(null) : this.#before("]");
    return indexed(target, {
      kind: "object",
      entries: [
        [literal("start"), start],
        [literal("end"), end],
      ],
    });
  }

  #suffix(target: Filter): Filter | undefined {
    const field = this.#eat(FIELD);
    if (field) return indexed(target, literal(field.slice(1)));
    if (this.#eat(/\.\s*(?=")/y)) return indexed(target, this.#string() ?? this.#fail());
    return this.#eat(/\.?\[/y) ? this.#brackets(target) : undefined;
  }

  /** A `?` right after an index hides only the errors of that index. */
  #term(): Filter {
    let term = this.#eat(/(?=\.[A-Za-z_]|\.\s*")/y) === "" ? IDENTITY : this.#primary();
    for (;;) {
      const longer = this.#suffix(term);
      const optional = this.#eat(/\?(?!\/\/)/y) !== undefined;
      if (longer?.kind === "index" || longer?.kind === "iterate") term = { ...longer, optional };
      else if (optional) term = { kind: "try", body: term };
      else return term;
    }
  }

  #primary(): Filter {
    const number = this.#eat(NUMBER);
    if (number) return literal(Number(number));
    if (this.#eat("..")) return call("recurse");
    if (this.#eat(".")) return IDENTITY;
    if (this.#eat("(")) return this.#before(")");
    if (this.#eat("[")) return this.#eat("]") ? literal([]) : { kind: "array", body: this.#before("]") };
    if (this.#eat("{"))
      return { kind: "object", entries: this.#eat("}") ? [] : this.#list(",", "}", () => this.#entry()) };
    const variable = this.#eat(VARIABLE);
    return variable ? this.#variable(variable) : (this.#string() ?? this.#word());
  }

  #word(): Filter {
    const word = this.#expect(NAME);
    if (word === "if") return this.#branches();
    if (word === "reduce" || word === "foreach") return this.#fold(word === "foreach");
    if (word === "break") return { kind: "break", name: this.#known(`*${this.#expect(VARIABLE)}`) };
    if (word === "try") {
      const body = this.#expression(TERM);
      return { kind: "try", body, handler: this.#eat("catch") ? this.#expression(TERM) : undefined };
    }
    if (KEYWORD.test(word)) throw new InvalidProgram(`syntax error, unexpected ${word}`, word);
    const constant = CONSTANTS.get(word);
    if (constant !== undefined) return literal(constant);
    const args = this.#eat("(") ? this.#list(";", ")", () => this.#expression()) : [];
    this.#known(`${word}/${args.length}`);
    return call(word, ...args);
  }

  #branches(): Filter {
    const [test, yes] = [this.#before("then"), this.#expression()];
    if (this.#eat("elif")) return { kind: "if", test, yes, no: this.#branches() };
    const no = this.#eat("else") ? this.#expression() : IDENTITY;
    this.#expect("end");
    return { kind: "if", test, yes, no };
  }

  #fold(extracts: boolean): Filter {
    const source = this.#eat("-") ? binary("|", this.#term(), call("_negate")) : this.#term();
    this.#expect("as");
    const binding = this.#binding(source);
    this.#expect("(");
    const start = this.#before(";");
    return this.#within(binding.variables, () => {
      const update = this.#expression();
      const extract = extracts ? (this.#eat(";") ? this.#expression() : IDENTITY) : undefined;
      this.#expect(")");
      return { kind: "fold", binding, start, update, extract };
    });
  }
}

/** Reads a program, and checks that it defines all the names that are not global. */
export function parse(source: string, isGlobal: (name: string) => boolean): Filter {
  return new Parser(source, isGlobal).program();
}
