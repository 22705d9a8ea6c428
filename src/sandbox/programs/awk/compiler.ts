import type { Bytes } from "../../system/bytes.js";
import type { Task } from "../../system/scheduler.js";
import { sprintf } from "./builtins.js";
import { ExpressionCompiler, type Label, RECORD } from "./expression-compiler.js";
import { sortedKeys } from "./sorting.js";
import type { Action, Expression, Phase, Rule, Statement } from "./tree.js";
import type { Input } from "./values.js";

type Of<Kind> = Action & { kind: Kind };

/** Turns a whole program into the machine's operations. */
export class Compiler extends ExpressionCompiler {
  readonly #nextRecord: Label = { at: 0 };
  readonly #end: Label = { at: 0 };
  readonly #halt: Label = { at: 0 };
  #break: Label | undefined;
  #continue: Label | undefined;
  #phase: Phase | undefined;

  /** Throws an `AwkError`, or `Unsupported`. */
  compile(): void {
    const { machine, tree } = this;
    this.#rules("BEGIN");
    if (tree.rules.some(({ phase }) => phase !== "BEGIN")) this.#mainLoop();
    this.mark(this.#end);
    this.#enter("END");
    this.#rules("END");
    this.jump(this.#halt);
    this.#phase = undefined;
    for (const [name, { parameters, body }] of tree.functions) {
      this.line = body.line;
      const taken = [name, ...parameters].find((each) => Object.hasOwn(machine.special, each));
      if (taken) this.refuse(`cannot use special variable \`${taken}' as a function or a parameter`);
      this.parameters = parameters;
      this.mark(this.entries.get(name));
      this.#statement(body);
      this.#return(undefined);
    }
    this.mark(this.#halt);
  }

  #enter(phase: Phase): void {
    this.emit(() => {
      this.machine.phase = phase;
    });
  }

  #mainLoop(): void {
    const { machine, input } = this;
    const end = this.#end;
    const accept = (record: Input | undefined) => (record ? machine.fields.set(0, record) : machine.unwind(end.at));
    function* wait(): Task {
      accept(yield* input.read());
    }
    this.#enter("main");
    this.mark(this.#nextRecord);
    this.emit(() => {
      const record = input.buffered();
      return record ? accept(record) : wait();
    });
    this.#rules("main");
    this.jump(this.#nextRecord);
  }

  #rules(phase: Phase): void {
    this.#phase = phase;
    for (const rule of this.tree.rules) if (rule.phase === phase) this.#rule(rule);
  }

  #rule({ patterns: [first, last], body }: Rule): void {
    this.line = body.line;
    const skip: Label = { at: 0 };
    if (first && last) {
      // No name in a program has a space, so each range has a variable of its own.
      const inside: Expression = { kind: "variable", name: `range ${this.machine.code.length}` };
      this.jump(skip, { kind: "binary", operator: "||", left: inside, right: first });
      this.#discard({
        kind: "assignment",
        operator: "",
        target: inside,
        value: { kind: "unary", operator: "!", operand: last },
      });
    } else if (first) this.jump(skip, first);
    this.#statement(body);
    this.mark(skip);
  }

  #discard(value?: Expression): void {
    const { stack } = this.machine;
    if (value) this.value(value);
    this.emit(() => {
      stack.pop();
    });
  }

  #statement(statement: Statement | undefined): void {
    if (!statement) return;
    this.line = statement.line;
    const { kind } = statement;
    if (kind === "expression") this.#discard(statement.value);
    else if (kind === "print" || kind === "printf") this.#print(statement);
    else if (kind === "block") for (const each of statement.body) this.#statement(each);
    else if (kind === "if")
      this.branch(
        statement.test,
        () => this.#statement(statement.yes),
        () => this.#statement(statement.no),
      );
    else if (kind === "loop") this.#loop(statement);
    else if (kind === "each") this.#each(statement);
    else if (kind === "switch") this.#switch(statement);
    else if (kind === "delete") this.#delete(statement);
    else if (kind === "return") this.#return(statement.value);
    else if (kind === "exit") this.#exit(statement.value);
    else if (kind === "next" || kind === "nextfile") this.#next(kind);
    else
      this.jump(
        (kind === "break" ? this.#break : this.#continue) ?? this.refuse(`\`${kind}' is not allowed outside a loop`),
      );
  }

  #print({ kind, args: given, mode, destination }: Of<"print" | "printf">): void {
    const { machine, redirections } = this;
    const { OFS, ORS, OFMT } = machine.special;
    const args = given.length > 0 || kind === "printf" ? given : [RECORD];
    if (destination) this.value(destination);
    for (const each of args) this.value(each);
    this.emit(() => {
      if (args.length === 0) machine.fail("printf: no arguments");
      const values = machine.take(args.length);
      const bytes =
        kind === "printf"
          ? sprintf(machine, values)
          : machine.join(
              values.map((value) => machine.text(value, OFMT)),
              machine.text(OFS.get()),
            ) + machine.text(ORS.get());
      if (mode) redirections.write(mode, machine.text(machine.pop()), bytes);
      else machine.context.print(bytes);
    });
  }

  #body(statements: Statement[], end: Label, next = this.#continue): void {
    const outer = [this.#break, this.#continue];
    [this.#break, this.#continue] = [end, next];
    for (const each of statements) this.#statement(each);
    [this.#break, this.#continue] = outer;
  }

  #loop({ first, test, step, body, testsLast }: Of<"loop">): void {
    const [next, check, end] = [{ at: 0 }, { at: 0 }, { at: 0 }];
    this.#statement(first);
    if (!testsLast) this.jump(check);
    const start = this.mark();
    this.#body([body], end, next);
    this.mark(next);
    this.#statement(step);
    this.mark(check);
    this.jump(start, test, true);
    this.mark(end);
  }

  /** The keys that are left stay on the stack, from the last to the first. */
  #each({ target, array, body }: Of<"each">): void {
    const { machine } = this;
    const [popArray, popPlace, end] = [this.cell(array), this.place(target), { at: 0 }];
    this.give(() => {
      const order = machine.text(machine.special.PROCINFO.table().cells.get("sorted_in")?.get());
      return sortedKeys(machine, popArray().table(), order).reverse();
    });
    const next = this.mark();
    this.emit(() => {
      const key = (machine.stack.at(-1) as Bytes[]).pop();
      if (key === undefined) machine.next = end.at;
      else popPlace().set(key);
    });
    this.#body([body], end, next);
    this.jump(next);
    this.mark(end);
    this.#discard();
  }

  #switch({ value, cases }: Of<"switch">): void {
    const subject: Expression = { kind: "variable", name: "switch subject" };
    const end: Label = { at: 0 };
    this.#discard({ kind: "assignment", operator: "", target: subject, value });
    const starts = cases.map(({ label }) => {
      if (!label) return { at: 0 };
      return this.jump(
        undefined,
        { kind: "binary", operator: label.kind === "regex" ? "~" : "==", left: subject, right: label },
        true,
      );
    });
    this.jump(starts[cases.findIndex(({ label }) => !label)] ?? end);
    for (const [index, { body }] of cases.entries()) {
      this.mark(starts[index]);
      this.#body(body, end);
    }
    this.mark(end);
  }

  #delete({ target }: Of<"delete">): void {
    const popArray = this.cell(target.kind === "element" ? target.array : target);
    const popKey = target.kind === "element" ? this.key(target.keys) : undefined;
    this.emit(() => {
      const key = popKey?.();
      const { cells } = popArray().table();
      if (key === undefined) cells.clear();
      else cells.delete(key);
    });
  }

  #return(value: Expression | undefined): void {
    const { machine } = this;
    if (!this.parameters) this.refuse("`return' used outside function context");
    if (value) this.value(value);
    this.emit(() => {
      const result = value && machine.pop();
      const { returnTo = 0, base = 0 } = machine.frames.pop() ?? {};
      while (machine.stack.length > machine.base) machine.pop();
      machine.push(result);
      machine.base = base;
      machine.next = returnTo;
    });
  }

  #exit(value: Expression | undefined): void {
    const { machine } = this;
    if (value) this.value(value);
    this.emit(() => {
      if (value) machine.exitCode = machine.number(machine.pop()) & 0xff;
      machine.unwind((machine.phase === "END" ? this.#halt : this.#end).at);
    });
  }

  #next(kind: "next" | "nextfile"): void {
    const { machine } = this;
    if (this.#phase && this.#phase !== "main") this.refuse(`\`${kind}' used in ${this.#phase} action`);
    this.emit(() => {
      if (machine.phase !== "main") machine.fail(`\`${kind}' cannot be called from a \`${machine.phase}' rule`);
      if (kind === "nextfile") this.input.closeFile();
      machine.unwind(this.#nextRecord.at);
    });
  }
}
