import { detach } from "../../patterns/text-builder.js";
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import type { Cell } from "./cells.js";
import { type Memory, VALUE_BYTES } from "./memory.js";
import type { Regexes } from "./regexes.js";
import { atBlanks, bySeparator, type Splitter } from "./splitting.js";
import { AwkError } from "./tree.js";
import { Input, NO_FIELD, type Scalar } from "./values.js";

/** A long record is cut into no more fields than this, unless the program asks for a later one. */
const FIRST_FIELDS = 64;

/** What the fields need from the running program. */
interface Machine {
  context: Context;
  memory: Memory;
  regexes: Regexes;
  special: { RS: Cell; OFS: Cell };
  text(value: Scalar): Bytes;
  join(texts: Bytes[], separator: Bytes): Bytes;
}

/** The current record and its fields. Each is made from the other when it is first needed. */
export class Fields {
  /** Makes the splitter for FS, FPAT or FIELDWIDTHS, whichever was set last. */
  #makeSplitter = () => atBlanks;
  #nextSplitter: Splitter | undefined;
  #splitter = atBlanks;
  #whole: Scalar = NO_FIELD;
  #values: Scalar[] = [];
  #isComplete = false;
  /** What OFS was when a field was last assigned, if the record is out of date. */
  #joiner: Bytes | undefined;

  constructor(private readonly machine: Machine) {}

  /** What it keeps in memory. */
  get held(): unknown[] {
    return [this.#whole, this.#values];
  }

  /** Sets how the following records are split. With nothing, it notes that RS or IGNORECASE has changed. */
  splitWith(make = this.#makeSplitter): void {
    this.#makeSplitter = make;
    this.#nextSplitter = undefined;
  }

  /** The same for a value of FS. */
  separateBy(separator: Bytes): void {
    const { regexes, context, special } = this.machine;
    this.splitWith(() => {
      // In paragraphs, a newline also separates fields.
      const addsNewline = separator.length === 1 && separator !== " " && this.machine.text(special.RS.get()) === "";
      return bySeparator(
        addsNewline ? `${separator.replace(/[$()*+.?[\\^{|]/, "\\$&")}|\n` : separator,
        regexes,
        context.utf8,
      );
    });
  }

  get count(): number {
    this.#split(Infinity);
    return this.#values.length;
  }

  set count(count: number) {
    if (count < 0) throw new AwkError("NF set to negative value");
    this.#split(Infinity);
    this.reach(count);
    this.#values.length = count;
    this.#joiner = this.machine.text(this.machine.special.OFS.get());
  }

  /** Adds empty fields up to this one, and leaves the record as it is. */
  reach(index: number): void {
    if (index <= this.#values.length) return;
    this.machine.memory.charge(Math.max(0, index - this.count) * VALUE_BYTES);
    while (this.#values.length < index) this.#values.push(NO_FIELD);
  }

  get(index: number): Scalar {
    if (index < 0) throw new AwkError(`attempt to access field ${index}`);
    if (index > 0) {
      if (index > this.#values.length) this.#split(index);
      return index > this.#values.length ? NO_FIELD : this.#values[index - 1];
    }
    if (this.#joiner !== undefined) {
      this.#whole = this.machine.join(
        this.#values.map((value) => this.machine.text(value)),
        this.#joiner,
      );
      this.#joiner = undefined;
    }
    return this.#whole;
  }

  set(index: number, value: Scalar): void {
    if (index < 0) throw new AwkError(`attempt to access field ${index}`);
    if (index > 0) {
      this.count = Math.max(this.count, index);
      this.#values[index - 1] = value;
      return;
    }
    this.#nextSplitter ??= this.#makeSplitter();
    this.#splitter = this.#nextSplitter;
    this.#whole = value;
    this.#values = [];
    this.#isComplete = false;
    this.#joiner = undefined;
  }

  #split(wanted: number): void {
    if (this.#isComplete) return;
    const { memory, context } = this.machine;
    const text = this.machine.text(this.#whole);
    const most = wanted <= FIRST_FIELDS ? FIRST_FIELDS : Infinity;
    const values: Scalar[] = [];
    this.#values = values;
    context.step(text.length / 32);
    if (text) {
      this.#splitter(text, (start, end) => {
        memory.charge(2 * VALUE_BYTES + end - start);
        return values.push(new Input(detach(text.slice(start, end)))) < most;
      });
    }
    this.#isComplete = values.length < most;
  }
}
