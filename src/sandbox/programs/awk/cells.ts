// Variables and arrays.
import type { Bytes } from "../../system/bytes.js";
import { AwkError } from "./tree.js";
import type { Scalar } from "./values.js";

/** What can be read and assigned to: a variable, an element or a field. */
export interface Place {
  get(): Scalar;
  set(value: Scalar): void;
}

/** A variable or an element. Its first use decides whether it is a scalar or an array. Until then it holds `null`. */
export class Cell implements Place {
  constructor(public value: Scalar | Table | null) {}

  get(): Scalar {
    if (this.value instanceof Table) throw new AwkError("attempt to use an array in a scalar context");
    this.value ??= undefined;
    return this.value;
  }

  set(value: Scalar): void {
    this.get();
    this.value = value;
  }

  table(): Table {
    if (this.value === null) this.value = new Table();
    if (this.value instanceof Table) return this.value;
    throw new AwkError("attempt to use a scalar as an array");
  }
}

/** A parameter that was given a variable with no type yet. The type that it gets, that variable gets too. */
export class Alias extends Cell {
  readonly origin: Cell;

  constructor(given: Cell) {
    super(null);
    this.origin = given instanceof Alias ? given.origin : given;
  }

  override get(): Scalar {
    if (this.value === null && this.origin.value instanceof Table) this.value = this.origin.value;
    if (this.value === null) this.origin.get();
    return super.get();
  }

  override table(): Table {
    if (this.value === null) this.value = this.origin.table();
    return super.table();
  }
}

/** A variable such as `NF` or `FS`, whose use has an effect. */
export class WatchedCell extends Cell {
  constructor(
    value: Scalar,
    private readonly onSet: (value: Scalar) => void,
    private readonly onGet?: () => Scalar,
  ) {
    super(value);
  }

  override get(): Scalar {
    return this.onGet ? this.onGet() : super.get();
  }

  override set(value: Scalar): void {
    this.value = value;
    this.onSet(value);
  }
}

/** An array. */
export class Table {
  readonly cells = new Map<Bytes, Cell>();
  /** The most elements that it has had since it was last empty. */
  peak = 0;

  /** The element with this key. It is made if there is none. */
  cell(key: Bytes): Cell {
    let cell = this.cells.get(key);
    if (cell) return cell;
    cell = new Cell(null);
    this.peak = Math.max(this.cells.size && this.peak, this.cells.size + 1);
    this.cells.set(key, cell);
    return cell;
  }
}
