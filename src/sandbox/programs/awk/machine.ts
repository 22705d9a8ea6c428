import { inCase } from "../../patterns/change-case.js";
import type { Regex } from "../../patterns/regex.js";
import { type Bytes, isAscii } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import type { Task } from "../../system/scheduler.js";
import { Cell, WatchedCell } from "./cells.js";
import { Fields } from "./fields.js";
import { format } from "./format.js";
import { Memory, VALUE_BYTES } from "./memory.js";
import { Random } from "./random.js";
import { Regexes, RegexLiteral } from "./regexes.js";
import { byContent, byWidths } from "./splitting.js";
import { AwkError, type Phase } from "./tree.js";
import { isNumeric, isTrue, numberOf, type Scalar, wholeText } from "./values.js";

/** One operation of a compiled program. It returns a task only if it has to wait. */
// biome-ignore lint/suspicious/noConfusingVoidType: most operations are arrow functions that end in a call.
export type Operation = () => Task | void;

/** A call of one of the program's functions. */
interface Frame {
  returnTo: number;
  /** Where its parameters start on the stack. */
  base: number;
}

const OPERATIONS_PER_CHARGE = 64;
const OPERATIONS_PER_STEP = 6;
const MAX_WARNINGS = 64;

function specialVariables(machine: Machine) {
  const { fields, regexes, context } = machine;
  const watched = (first: Scalar, onSet: (text: Bytes) => void) =>
    new WatchedCell(first, (value) => onSet(machine.text(value)));
  const setCount = (value: Scalar) => {
    fields.count = Math.trunc(numberOf(value)) || 0;
  };
  const setCase = (value: Scalar) => {
    regexes.ignoreCase = isTrue(value);
    fields.splitWith();
  };
  return {
    ARGC: new Cell(0),
    ARGIND: new Cell(0),
    ARGV: new Cell(null),
    CONVFMT: new Cell("%.6g"),
    ENVIRON: new Cell(null),
    ERRNO: new Cell(""),
    FIELDWIDTHS: watched("", (widths) => fields.splitWith(() => byWidths(widths, context.utf8))),
    FILENAME: new Cell(""),
    FNR: new Cell(0),
    FPAT: watched("[^[:space:]]+", (pattern) => fields.splitWith(() => byContent(regexes.get(pattern)))),
    FS: watched(" ", (separator) => fields.separateBy(separator)),
    IGNORECASE: new WatchedCell(0, setCase),
    NF: new WatchedCell(0, setCount, () => fields.count),
    NR: new Cell(0),
    OFMT: new Cell("%.6g"),
    OFS: new Cell(" "),
    ORS: new Cell("\n"),
    PROCINFO: new Cell(null),
    RLENGTH: new Cell(0),
    RS: watched("\n", () => fields.splitWith()),
    RSTART: new Cell(0),
    RT: new Cell(""),
    SUBSEP: new Cell("\x1c"),
  };
}

/**
 * The state of a running program. Operands and calls are on stacks of its own, so that it can wait anywhere, and only
 * memory limits recursion.
 */
export class Machine {
  readonly code: Operation[] = [];
  /** The program's line for each operation. */
  readonly lines: number[] = [];
  /** The index of the next operation. The program ends when there is none. */
  next = 0;
  readonly stack: unknown[] = [];
  readonly frames: Frame[] = [];
  /** Where the current function's parameters start on the stack. */
  base = 0;
  exitCode = 0;
  phase: Phase = "BEGIN";
  readonly fields: Fields = new Fields(this);
  readonly random = new Random();
  readonly regexes: Regexes;
  readonly memory: Memory;
  readonly special: ReturnType<typeof specialVariables>;
  readonly globals: Map<string, Cell>;
  #measured: [text: Bytes, isAscii: boolean] = ["", true];
  readonly #warned = new Set<string>();

  constructor(readonly context: Context) {
    this.regexes = new Regexes(context, (message) => this.warn(message));
    this.memory = new Memory(context, () => [[...this.globals.values()], this.stack, this.frames, this.fields.held]);
    this.special = specialVariables(this);
    this.globals = new Map(Object.entries(this.special));
  }

  *run(): Task {
    const { code, context } = this;
    for (let count = 1; this.next < code.length; count++) {
      const task = (code[this.next++] as Operation)();
      if (task) yield* task;
      if (count % OPERATIONS_PER_CHARGE === 0) context.step(OPERATIONS_PER_CHARGE / OPERATIONS_PER_STEP);
      if (context.meter.pauseDue) yield* context.pause();
    }
  }

  push(value: unknown): void {
    this.stack.push(value);
  }

  pop<T = Scalar>(): T {
    return this.stack.pop() as T;
  }

  /** The top values, in the order in which they were pushed. */
  take<T = Scalar>(count: number): T[] {
    const values: T[] = Array(count);
    for (let index = count - 1; index >= 0; index--) values[index] = this.pop();
    return values;
  }

  global(name: string): Cell {
    const cell = this.globals.get(name) ?? new Cell(null);
    this.globals.set(name, cell);
    return cell;
  }

  /** Prints each warning once. */
  warn(message: Bytes, line = this.lines[this.next - 1] ?? 1): void {
    if (this.#warned.has(message) || this.#warned.size === MAX_WARNINGS) return;
    this.#warned.add(message);
    this.context.warn(`cmd. line:${line}: warning: ${message}`);
  }

  /** A value as a text. A number that is not whole is formatted by CONVFMT, or by the variable that is given. */
  text(value: Scalar, template = this.special.CONVFMT): Bytes {
    if (typeof value === "string") return value;
    if (typeof value !== "number") return value?.text ?? "";
    if (!Number.isSafeInteger(value)) this.context.step(Math.abs(value) > 1e30 ? 20 : 2);
    return (
      wholeText(value) ??
      format(this.#plainText(template.get()), [value], (each) => this.#plainText(each), this.context)
    );
  }

  #plainText(value: Scalar): Bytes {
    return this.text(value, new Cell("%.6g"));
  }

  /** A value as a number. */
  number(value: Scalar): number {
    if (typeof value === "number") return value;
    if (typeof value === "string") this.context.step(1 + value.length / 64);
    return numberOf(value);
  }

  /** Whether each byte of a text is a character. A loop over a text asks again and again, so the last answer is kept. */
  isNarrow(text: Bytes): boolean {
    if (!this.context.utf8) return true;
    if (text.length < 64) return isAscii(text);
    if (text !== this.#measured[0]) {
      this.context.step(text.length / 128);
      this.#measured = [text, isAscii(text)];
    }
    return this.#measured[1];
  }

  /** Joins texts, within the memory limit. */
  join(texts: Bytes[], separator: Bytes): Bytes {
    this.memory.charge(texts.reduce((bytes, text) => bytes + text.length + separator.length + VALUE_BYTES, 0));
    return texts.join(separator);
  }

  inCase(text: Bytes, to: "upper" | "lower"): Bytes {
    this.memory.charge(text.length);
    return inCase(text, to, this.context.utf8, this.context.meter);
  }

  /** A text as it is compared, which under IGNORECASE is in lower case. */
  folded(text: Bytes): Bytes {
    if (!this.regexes.ignoreCase) return text;
    return this.inCase(text, "lower");
  }

  /** Less than, equal to or greater than zero, or NaN if one of two numbers is. */
  compare(left: Scalar, right: Scalar): number {
    const areNumbers = isNumeric(left) && isNumeric(right);
    const one = areNumbers ? numberOf(left) : this.folded(this.text(left));
    const other = areNumbers ? numberOf(right) : this.folded(this.text(right));
    if (typeof one === "string") this.context.step(Math.min(one.length, (other as Bytes).length) / 256);
    return one === other ? 0 : one < other ? -1 : one > other ? 1 : Number.NaN;
  }

  regex(pattern: RegexLiteral | Scalar): Regex {
    return this.regexes.get(pattern instanceof RegexLiteral ? pattern : this.text(pattern));
  }

  /** Leaves all functions and loops, and goes on at an operation. */
  unwind(to: number): void {
    this.stack.length = this.frames.length = 0;
    this.next = to;
  }

  fail(message: Bytes): never {
    throw new AwkError(message);
  }
}
