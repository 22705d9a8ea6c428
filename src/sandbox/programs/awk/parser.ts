import { ExpressionParser } from "./expression-parser.js";
import { type Action, type Expression, isTarget, type Phase, type Statement, type Tree } from "./tree.js";

const STATEMENT_ENDS = [";", "\n", "}", "end"];

/** Reads awk's rules, functions and statements. */
export class Parser extends ExpressionParser {
  /** Throws an `AwkError`, or `Unsupported`. */
  program(): Tree {
    const { tokens } = this;
    const tree: Tree = { rules: [], functions: new Map() };
    for (tokens.skipNewlines(); !tokens.sees("end"); tokens.skipNewlines()) {
      const { line } = tokens;
      if (tokens.eat("function")) this.#function(tree);
      else {
        const phase = tokens.sees("BEGIN", "END") ? (tokens.next() as Phase) : "main";
        const patterns = phase !== "main" || tokens.sees("{") ? [] : this.list();
        const isBare = patterns.length > 0 && tokens.sees(";", "\n", "end");
        if (patterns.length > 2) tokens.fail();
        tree.rules.push({ phase, patterns, body: isBare ? { kind: "print", args: [], line } : this.#block() });
      }
      tokens.skipNewlines();
      tokens.eat(";");
    }
    return tree;
  }

  #function({ functions }: Tree): void {
    const { tokens } = this;
    const name = this.name();
    if (functions.has(name)) tokens.fail(`error: function name \`${name}' previously defined`);
    const parameters = new Set<string>();
    for (tokens.expect("("); !tokens.eat(")"); ) {
      if (parameters.size > 0) tokens.expect(",");
      tokens.skipNewlines();
      if (tokens.text === name || parameters.has(tokens.text))
        tokens.fail(`error: cannot use \`${tokens.text}' as a parameter`);
      parameters.add(this.name());
    }
    tokens.skipNewlines();
    functions.set(name, { parameters: [...parameters], body: this.#block() });
  }

  #block(): Statement {
    const { line } = this.tokens;
    this.tokens.expect("{");
    const body = this.#statements();
    this.tokens.expect("}");
    return { kind: "block", body, line };
  }

  #statements(): Statement[] {
    const body: Statement[] = [];
    for (this.tokens.skipNewlines(); !this.tokens.sees("}", "case", "default"); ) body.push(this.#statement());
    return body;
  }

  #statement(): Statement {
    const { tokens } = this;
    tokens.skipNewlines();
    const { line } = tokens;
    const action = this.nested(() => this.#compound() ?? this.#terminated(this.#jump() ?? this.#simple()));
    tokens.skipNewlines();
    return { ...action, line };
  }

  #terminated(action: Action): Action {
    if (!this.tokens.sees("}") && !this.tokens.eat(";")) this.tokens.expect("\n");
    return action;
  }

  #condition(): Expression {
    this.tokens.expect("(");
    const test = this.expression();
    this.tokens.expect(")");
    return test;
  }

  #compound(): Action | undefined {
    const { tokens } = this;
    if (tokens.sees("{")) return this.#block();
    if (tokens.eat(";")) return { kind: "block", body: [] };
    if (tokens.eat("if")) {
      const [test, yes] = [this.#condition(), this.#statement()];
      return { kind: "if", test, yes, no: tokens.eat("else") ? this.#statement() : undefined };
    }
    if (tokens.eat("while")) return { kind: "loop", test: this.#condition(), body: this.#statement() };
    if (tokens.eat("do")) {
      const body = this.#statement();
      tokens.expect("while");
      return { kind: "loop", body, test: this.#condition(), testsLast: true };
    }
    if (tokens.eat("for")) return this.#for();
    return tokens.eat("switch") ? this.#switch() : undefined;
  }

  #for(): Action {
    const { tokens } = this;
    const clause = (closer: string) => (tokens.sees(closer) ? undefined : { line: tokens.line, ...this.#simple() });
    tokens.expect("(");
    const first = clause(";");
    const value = first?.kind === "expression" ? first.value : undefined;
    if (value?.kind === "in" && value.keys.length === 1 && value.keys[0]?.kind === "variable" && tokens.eat(")")) {
      return { kind: "each", target: value.keys[0], array: value.array, body: this.#statement() };
    }
    tokens.expect(";");
    tokens.skipNewlines();
    const test = tokens.sees(";") ? undefined : this.expression();
    tokens.expect(";");
    tokens.skipNewlines();
    const step = clause(")");
    tokens.expect(")");
    return { kind: "loop", first, test, step, body: this.#statement() };
  }

  #switch(): Action {
    const { tokens } = this;
    const action: Action = { kind: "switch", value: this.#condition(), cases: [] };
    tokens.skipNewlines();
    tokens.expect("{");
    for (tokens.skipNewlines(); !tokens.eat("}"); ) {
      if (!tokens.sees("case", "default")) tokens.fail();
      const label = tokens.next() === "case" ? this.concatenation() : undefined;
      const bare = label?.kind === "unary" ? label.operand : label;
      if (bare && bare.kind !== "constant" && bare.kind !== "regex") tokens.fail();
      tokens.expect(":");
      action.cases.push({ label, body: this.#statements() });
    }
    return action;
  }

  #jump(): Action | undefined {
    const { tokens } = this;
    for (const kind of ["break", "continue", "next", "nextfile"] as const) if (tokens.eat(kind)) return { kind };
    for (const kind of ["exit", "return"] as const) {
      if (tokens.eat(kind)) return { kind, value: tokens.sees(...STATEMENT_ENDS) ? undefined : this.expression() };
    }
    return undefined;
  }

  #simple(): Action {
    const { tokens } = this;
    if (tokens.eat("delete")) {
      const [target] = tokens.sees("(") ? [this.#condition()] : [this.variable()];
      return isTarget(target) ? { kind: "delete", target } : tokens.fail();
    }
    if (!tokens.sees("print", "printf")) return { kind: "expression", value: this.expression() };
    const kind = tokens.next() as "print" | "printf";
    this.isPrinting = true;
    let args = tokens.sees(...STATEMENT_ENDS, ">", ">>", "|", ")") ? [] : this.list();
    if (args.length === 1 && args[0]?.kind === "group") args = args[0].parts;
    const mode = tokens.sees(">", ">>", "|") ? tokens.next() : undefined;
    const destination = mode ? this.concatenation() : undefined;
    this.isPrinting = false;
    return { kind, args, mode, destination };
  }
}
