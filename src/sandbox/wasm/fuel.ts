import { malformed, type Reader, unsupported, type Writer } from "./binary.js";
import { Op, readOp, readValueType, skipBlockType, skipOperands, VOID } from "./instructions.js";

/** The indexes of the rewriter's additions. They come after the module's own imports and globals. */
export interface Layout {
  /** The index of the first added import, `refuel`. The second is `grow`. */
  imports: number;
  /** The index of the first added global, the fuel. The next two hold the size in pages and a temporary length. */
  globals: number;
  /** Set to false if the code changes any state other than memory and globals. */
  resettable: boolean;
}

const ADDED_IMPORTS = 2;

/** No path runs more instructions than this between two charges. */
const MAX_UNCHARGED = 160;
const CHARGE_COST = 6;
const ENTRY_COST = 20;
/** Throwing creates an object and unwinds the stack, outside the module. */
const THROW_COST = 4000;

/** Returns a function's index after the imports have been added. */
export function shifted(index: number, { imports }: Layout): number {
  return index < imports ? index : Math.min(index + ADDED_IMPORTS, 0xffffffff);
}

/** Throws if an index is not one of the module's own globals, so that a module cannot access the added globals. */
export function assertOwnGlobal(index: number, { globals }: Layout): void {
  if (index >= globals) throw malformed(`there is no global ${index}`);
}

/** The fewest and the most instructions run since the last charge, over all paths to a point. */
interface Uncharged {
  least: number;
  most: number;
}

interface Block extends Uncharged {
  isLoop: boolean;
  /** For an `if`, the path that skips its first branch. */
  otherwise: Uncharged | undefined;
}

/**
 * Copies code and inserts charges: at each function's entry, before each branch back to a loop, before bulk operations
 * (in proportion to their length), and inside long sequences without a branch. A charge subtracts the cost of the
 * shortest path from the fuel, and calls the host if no fuel is left. `memory.grow` also becomes a call to the host.
 */
class Metering {
  #blocks: Block[] = [];
  #least = 0;
  #most = 0;
  /** The offset up to which the input has been copied or replaced. */
  #copied: number;

  constructor(
    private readonly code: Reader,
    private readonly out: Writer,
    private readonly layout: Layout,
  ) {
    this.#copied = code.at;
  }

  #flush(upTo: number, resumeAt = upTo): Writer {
    this.out.copy(this.code.bytes, this.#copied, upTo);
    this.#copied = resumeAt;
    return this.out;
  }

  /** Emits code that subtracts the value on top of the stack from the fuel, which is below it on the stack. */
  #settle(): void {
    const { globals: fuel, imports: refuel } = this.layout;
    this.out.byte(Op.i32Sub).byte(Op.globalSet).number(fuel);
    this.out.byte(Op.globalGet).number(fuel).byte(Op.i32Const).byte(0).byte(Op.i32LessThan);
    this.out.byte(Op.if).byte(VOID).byte(Op.call).number(refuel).byte(Op.end);
  }

  #charge(at: number, extra = CHARGE_COST): void {
    const cost = Math.min(this.#least, MAX_UNCHARGED) + extra;
    this.#flush(at).byte(Op.globalGet).number(this.layout.globals).byte(Op.i32Const).number(cost, true);
    this.#settle();
    this.#least = this.#most = 0;
  }

  #chargeByLength(at: number, shift: number): void {
    const { globals: fuel } = this.layout;
    const length = fuel + 2;
    this.#flush(at).byte(Op.globalSet).number(length).byte(Op.globalGet).number(fuel);
    this.out.byte(Op.globalGet).number(length).byte(Op.i32Const).byte(shift).byte(Op.i32ShiftRight);
    this.#settle();
    this.out.byte(Op.globalGet).number(length);
  }

  #open(op: number): void {
    const otherwise = op === Op.if ? { least: this.#least, most: this.#most } : undefined;
    if (op === Op.loop) this.#least = 0;
    this.#blocks.push({ isLoop: op === Op.loop, least: Number.POSITIVE_INFINITY, most: 0, otherwise });
  }

  #block(depth: number): Block {
    const block = this.#blocks[this.#blocks.length - 1 - depth];
    if (!block) throw malformed(`the branch before byte ${this.code.at} has no target`);
    return block;
  }

  #reach(block: Block): void {
    block.least = Math.min(block.least, this.#least);
    block.most = Math.max(block.most, this.#most);
  }

  #branch(at: number, depth: number): void {
    const block = this.#block(depth);
    if (!block.isLoop) this.#reach(block);
    // No charge is needed if this instruction was just charged for another of its targets.
    else if (this.#most > 0) this.#charge(at);
  }

  #continueFrom(path: Uncharged | undefined): void {
    this.#least = path?.least ?? Number.POSITIVE_INFINITY;
    this.#most = path?.most ?? 0;
  }

  #close(): void {
    const block = this.#block(0);
    this.#reach(block);
    this.#continueFrom(block.otherwise);
    this.#reach(block);
    this.#continueFrom(block);
    this.#blocks.pop();
  }

  #control(op: number, at: number): boolean {
    const { code } = this;
    switch (op) {
      case Op.block:
      case Op.loop:
      case Op.if:
      case Op.try:
        skipBlockType(code);
        this.#open(op);
        return true;
      case Op.tryTable:
        skipBlockType(code);
        code.each(() => {
          if (code.byte() < 2) code.skipNumber();
          this.#branch(at, code.number());
        });
        this.#open(op);
        return true;
      case Op.else:
      case Op.catch:
      case Op.catchAll: {
        if (op === Op.catch) code.skipNumber();
        const block = this.#block(0);
        this.#reach(block);
        this.#continueFrom(block.otherwise ?? { least: 0, most: MAX_UNCHARGED });
        block.otherwise = undefined;
        return true;
      }
      case Op.delegate:
      case Op.end:
        if (op === Op.delegate) code.skipNumber();
        this.#close();
        return true;
      case Op.brTable:
      case Op.br:
      case Op.brIf:
        if (op === Op.brTable) code.each(() => this.#branch(at, code.number()));
        this.#branch(at, code.number());
        if (op !== Op.brIf) this.#continueFrom(undefined);
        return true;
      default:
        return false;
    }
  }

  #instruction(op: number, at: number): void {
    const { code, layout } = this;
    if (op === Op.call || op === Op.returnCall || op === Op.refFunc) {
      const index = shifted(code.number(), layout);
      this.#flush(at, code.at).byte(op).number(index);
    } else if (op === Op.globalGet || op === Op.globalSet) assertOwnGlobal(code.number(), layout);
    else if (op === Op.memorySize || op === Op.memoryGrow) {
      if (code.number() !== 0) throw unsupported("several memories");
      const out = this.#flush(at, code.at);
      if (op === Op.memoryGrow) out.byte(Op.call).number(layout.imports + 1);
      else out.byte(Op.globalGet).number(layout.globals + 1);
    } else {
      skipOperands(op, code);
      if (op >= Op.throw && op <= Op.throwRef) this.#charge(at, THROW_COST);
      else if (op === Op.return || op === Op.unreachable) this.#continueFrom(undefined);
      else if (op === Op.memoryInit || op === Op.memoryCopy || op === Op.memoryFill) this.#chargeByLength(at, 2);
      else if (op === Op.tableSet || op === Op.dataDrop || op === Op.elemDrop) layout.resettable = false;
      else if (op === Op.tableInit || op === Op.tableCopy || op === Op.tableGrow || op === Op.tableFill) {
        layout.resettable = false;
        // `table.grow` has a fixed cost: too large a request fails immediately, and the table's maximum
        // limits the rest.
        if (op === Op.tableGrow) this.#charge(at, THROW_COST);
        else this.#chargeByLength(at, 0);
      }
    }
  }

  /** Copies up to and including the `end` that closes the code. */
  copy(entryCost?: number): void {
    const { code } = this;
    this.#open(Op.block);
    if (entryCost !== undefined) this.#charge(code.at, entryCost);
    while (this.#blocks.length > 0) {
      const { at } = code;
      if (this.#most >= MAX_UNCHARGED && entryCost !== undefined) this.#charge(at);
      const op = readOp(code);
      // These are not counted: a switch statement opens hundreds of blocks in a row, and that takes no time.
      if (op !== Op.block && op !== Op.end) {
        this.#least++;
        this.#most++;
      }
      if (op > Op.tryTable || !this.#control(op, at)) this.#instruction(op, at);
    }
    this.#flush(code.at);
  }
}

/** Copies a function's body and inserts charges. */
export function meterFunction(body: Reader, out: Writer, layout: Layout): void {
  const { at } = body;
  let locals = 0;
  body.each(() => {
    locals += body.number();
    readValueType(body);
  });
  out.copy(body.bytes, at, body.at);
  new Metering(body, out, layout).copy(ENTRY_COST + Math.min(locals >>> 2, 50_000));
  if (!body.done) throw malformed(`a function has unexpected data after its end, at byte ${body.at}`);
}

/** Copies a constant expression. Only function indexes change. */
export function copyConstant(code: Reader, out: Writer, layout: Layout): void {
  new Metering(code, out, layout).copy();
}
