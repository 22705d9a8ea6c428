import type { Bytes } from "../../system/bytes.js";
import { Unsupported } from "../../system/errors.js";
import type { Task } from "../../system/scheduler.js";
import { builtinsOf } from "./builtins.js";
import { Alias, Cell, type Place, Table } from "./cells.js";
import type { Machine, Operation } from "./machine.js";
import { VALUE_BYTES } from "./memory.js";
import { ARITHMETIC, COMPARISONS } from "./operators.js";
import { MainInput } from "./records.js";
import { Redirections } from "./redirections.js";
import { RegexLiteral } from "./regexes.js";
import { type BuiltinName, signatureOf } from "./signatures.js";
import { AwkError, type Expression, isTarget, type Target, type Tree } from "./tree.js";
import { type Input, isTrue, type Scalar } from "./values.js";

/** The index of an operation. It may be set after the jumps to it were made. */
export interface Label {
  at: number;
}

/** `$0`. */
export const RECORD: Target = { kind: "field", index: { kind: "constant", value: 0 } };

const MAX_DEPTH = 1500;

const isCell = (node: Expression): node is Target => node.kind === "variable" || node.kind === "element";

/** Turns expressions into operations, each of which takes its operands from the stack and leaves its result there. */
export class ExpressionCompiler {
  readonly redirections: Redirections;
  protected readonly input: MainInput;
  protected readonly entries = new Map<string, Label>();
  /** Those of the function that is being compiled. */
  protected parameters: string[] | undefined;
  protected line = 1;
  readonly #builtins;
  #depth = 0;

  constructor(
    protected readonly machine: Machine,
    protected readonly tree: Tree,
  ) {
    this.redirections = new Redirections(machine);
    this.input = new MainInput(machine);
    this.#builtins = builtinsOf(this.redirections);
    for (const name of tree.functions.keys()) this.entries.set(name, { at: 0 });
  }

  protected refuse(message: string): never {
    throw new AwkError(`error: ${message}`, 1, this.line);
  }

  protected emit(operation: Operation): void {
    this.machine.code.push(operation);
    this.machine.lines.push(this.line);
  }

  /** Makes a label stand for the next operation. */
  protected mark(label: Label = { at: 0 }): Label {
    label.at = this.machine.code.length;
    return label;
  }

  /** With a test, it jumps only if the test's truth is `when`. */
  protected jump(label: Label = { at: 0 }, test?: Expression, when = false): Label {
    const { machine } = this;
    if (test) this.value(test);
    this.emit(() => {
      if (!test || isTrue(machine.pop()) === when) machine.next = label.at;
    });
    return label;
  }

  protected branch(test: Expression, yes: () => void, no: () => void): void {
    const otherwise = this.jump(undefined, test);
    yes();
    const end = this.jump();
    this.mark(otherwise);
    no();
    this.mark(end);
  }

  /** This and the next two emit the operands. The function that they give takes those from the stack. */
  protected key(keys: Expression[]): () => Bytes {
    const { machine } = this;
    for (const key of keys) this.value(key);
    return () => {
      const key =
        keys.length === 1
          ? machine.text(machine.pop())
          : machine.join(
              machine.take(keys.length).map((each) => machine.text(each)),
              machine.text(machine.special.SUBSEP.get()),
            );
      machine.memory.chargeKey(key);
      return key;
    };
  }

  protected cell(target: Target): () => Cell {
    const { machine } = this;
    if (target.kind === "field") this.refuse("a field is not an array");
    if (target.kind === "element") {
      const [first] = target.keys;
      const isInfo = target.array.kind === "variable" && target.array.name === "PROCINFO";
      if (isInfo && !(first?.kind === "constant" && first.value === "sorted_in"))
        throw new Unsupported("PROCINFO in awk");
      const [array, popKey] = [this.cell(target.array), this.key(target.keys)];
      return () => {
        const key = popKey();
        return array().table().cell(key);
      };
    }
    const index = this.parameters?.indexOf(target.name) ?? -1;
    if (index >= 0) return () => machine.stack[machine.base + index] as Cell;
    if (this.entries.has(target.name)) this.refuse(`function \`${target.name}' used as a variable or an array`);
    const cell = machine.global(target.name);
    return () => cell;
  }

  protected place(target: Target): () => Place {
    if (target.kind !== "field") return this.cell(target);
    const { fields } = this.machine;
    const popIndex = this.#index(target.index);
    return () => {
      const index = popIndex();
      // In gawk the field now exists, even if `sub` or `getline` does not come to assign to it.
      fields.reach(index);
      return { get: () => fields.get(index), set: (value) => fields.set(index, value) };
    };
  }

  #index(node: Expression): () => number {
    const { machine } = this;
    this.value(node);
    return () => Math.trunc(machine.number(machine.pop())) || 0;
  }

  /** Emits an operation that pushes what the function gives. */
  protected give(compute: () => unknown): void {
    const { stack } = this.machine;
    this.emit(() => {
      stack.push(compute());
    });
  }

  /** Emits the operations that push an expression's value. */
  protected value(node: Expression): void {
    if (this.#depth++ > MAX_DEPTH) throw new Unsupported("an expression this long in awk");
    this.#value(node);
    this.#depth--;
  }

  #value(node: Expression): void {
    const { machine } = this;
    if (node.kind === "field") {
      const popIndex = this.#index(node.index);
      this.give(() => machine.fields.get(popIndex()));
    } else if (isTarget(node)) {
      const popCell = this.cell(node);
      this.give(() => popCell().get());
    } else if (node.kind === "constant") this.give(() => node.value);
    else if (node.kind === "regex") {
      const literal = this.literal(node.source);
      this.give(() => Number(machine.regex(literal).test(machine.text(machine.fields.get(0)))));
    } else if (node.kind === "group") {
      if (node.parts.length > 1) this.refuse("a list in parentheses must be followed by `in'");
      for (const part of node.parts) this.value(part);
    } else if (node.kind === "concatenation") this.#concatenation(node.parts);
    else if (node.kind === "unary") {
      this.value(node.operand);
      const sign = node.operator === "-" ? -1 : 1;
      this.give(
        node.operator === "!" ? () => Number(!isTrue(machine.pop())) : () => sign * machine.number(machine.pop()),
      );
    } else if (node.kind === "binary") this.#binary(node);
    else if (node.kind === "conditional")
      this.branch(
        node.test,
        () => this.value(node.yes),
        () => this.value(node.no),
      );
    else if (node.kind === "assignment") this.#assignment(node);
    else if (node.kind === "in") {
      const [popKey, array] = [this.key(node.keys), this.cell(node.array)];
      this.give(() => Number(array().table().cells.has(popKey())));
    } else if (node.kind === "getline") this.#getline(node);
    else if (node.kind === "call") this.#call(node.name, node.args);
    else if (node.kind === "builtin") this.#builtin(node.name as BuiltinName, node.args);
  }

  protected literal(source: Bytes): RegexLiteral {
    const literal = new RegexLiteral(source);
    try {
      this.machine.regex(literal);
    } catch (error) {
      if (error instanceof AwkError) this.refuse(error.message);
      throw error;
    }
    return literal;
  }

  /** Pushes a regular expression, or a value that is to be read as one. */
  #pattern(node: Expression): void {
    const bare = node.kind === "group" && node.parts.length === 1 ? node.parts[0] : node;
    const literal = bare?.kind === "regex" && this.literal(bare.source);
    if (literal) this.give(() => literal);
    else this.value(node);
  }

  /** The part at `replaced` is the old value of what is assigned, so it takes no new memory. */
  #concatenation(parts: Expression[], replaced = -1): void {
    const { machine } = this;
    for (const part of parts) this.value(part);
    this.give(() => {
      const texts = machine.take(parts.length).map((value) => machine.text(value));
      machine.memory.charge(
        texts.reduce((bytes, text, at) => bytes + VALUE_BYTES + (at === replaced ? 0 : text.length), 0),
      );
      return texts.reduce((all, text) => all + text);
    });
  }

  #binary({ operator, left, right }: Expression & { kind: "binary" }): void {
    const { machine } = this;
    if (operator === "&&" || operator === "||") {
      const decides = operator === "||";
      const decided = this.jump(this.jump(undefined, left, decides), right, decides);
      this.give(() => Number(!decides));
      const end = this.jump();
      this.mark(decided);
      this.give(() => Number(decides));
      this.mark(end);
      return;
    }
    const [compute, holds] = [ARITHMETIC.get(operator), COMPARISONS.get(operator)];
    this.value(left);
    if (compute || holds) this.value(right);
    else this.#pattern(right);
    this.give(() => {
      const second = machine.pop();
      const first = machine.pop();
      if (compute) return compute(machine.number(first), machine.number(second));
      return Number(
        holds
          ? holds(machine.compare(first, second))
          : machine.regex(second).test(machine.text(first)) === (operator === "~"),
      );
    });
  }

  #assignment({ operator, target, value, givesOld }: Expression & { kind: "assignment" }): void {
    const { machine } = this;
    if (value.kind === "concatenation" && !operator) {
      const typed = JSON.stringify(target);
      this.#concatenation(
        value.parts,
        value.parts.findIndex((part) => part.kind === target.kind && JSON.stringify(part) === typed),
      );
    } else this.value(value);
    const popPlace = this.place(target);
    const compute = ARITHMETIC.get(operator);
    this.give(() => {
      const place = popPlace();
      const given = machine.pop();
      const old = compute ? machine.number(place.get()) : 0;
      const result = compute ? compute(old, machine.number(given)) : given;
      place.set(result);
      return givesOld ? old : result;
    });
  }

  #getline({ target, mode, source }: Expression & { kind: "getline" }): void {
    const { machine, input, redirections } = this;
    if (source) this.value(source);
    const popPlace = this.place(target ?? RECORD);
    this.emit(function* () {
      const place = popPlace();
      const found: Input | number = mode
        ? yield* redirections.read(mode, machine.text(machine.pop()))
        : ((yield* input.read()) ?? 0);
      if (typeof found !== "number") place.set(found);
      machine.push(typeof found === "number" ? found : 1);
    });
  }

  /** Pushes a cell with a copy of a scalar, or with the same array. */
  #argument(node: Expression): void {
    const { machine } = this;
    if (!isCell(node)) this.value(node);
    const popCell = isCell(node) ? this.cell(node) : () => new Cell(machine.pop());
    this.give(() => {
      const cell = popCell();
      return cell.value === null ? new Alias(cell) : new Cell(cell.value instanceof Table ? cell.value : cell.get());
    });
  }

  #call(name: string, args: Expression[]): void {
    const { machine } = this;
    const entry = this.entries.get(name);
    if (this.parameters?.includes(name)) this.refuse(`attempt to use non-function \`${name}' in function call`);
    const count = this.tree.functions.get(name)?.parameters.length ?? 0;
    if (entry && args.length > count)
      machine.warn(`function \`${name}' called with more arguments than declared`, this.line);
    for (const node of args) this.#argument(node);
    this.emit(() => {
      if (!entry) throw new AwkError(`function \`${name}' not defined`);
      const base = machine.stack.length - args.length;
      for (let index = args.length; index < count; index++) machine.push(new Cell(null));
      machine.memory.charge((machine.stack.length - machine.base + 2) * VALUE_BYTES);
      machine.frames.push({ returnTo: machine.next, base: machine.base });
      machine.base = base;
      machine.next = entry.at;
    });
  }

  #builtin(name: BuiltinName, given: Expression[]): void {
    const { machine } = this;
    const signature = signatureOf(name) ?? "";
    const takesRecord = /^(length|g?sub|gensub)$/.test(name) && given.length < signature.length;
    const args = takesRecord ? [...given, RECORD] : given;
    for (const [index, node] of args.entries()) {
      const kind = signature[index]?.toLowerCase();
      if (kind === "r") this.#pattern(node);
      else if (kind === "p" && isTarget(node)) this.give(this.place(node));
      else if (kind === "p" && node.kind !== "constant")
        this.refuse(`${name} third parameter is not a changeable object`);
      else if (kind === "p" || kind === "v" || kind === "a") {
        this.#argument(node);
        if (kind === "a") this.give(() => machine.pop<Cell>().table());
      } else this.value(node);
    }
    const builtin = this.#builtins[name];
    function* wait(task: Task<number>): Task {
      machine.push(yield* task);
    }
    this.emit(() => {
      // The arguments stay on the stack meanwhile, so that their memory is counted.
      const result: Scalar | Task<number> = builtin(
        machine,
        ...(machine.stack.slice(machine.stack.length - args.length) as never[]),
      );
      machine.take(args.length);
      return typeof result === "object" ? wait(result) : machine.push(result);
    });
  }
}
