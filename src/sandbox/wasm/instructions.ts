import { type Reader, unsupported } from "./binary.js";

/** The instructions that the rewriter reads or writes. A prefixed opcode is stored as `prefix << 8 | number`. */
export const Op = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  try: 0x06,
  catch: 0x07,
  throw: 0x08,
  rethrow: 0x09,
  throwRef: 0x0a,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  returnCall: 0x12,
  returnCallIndirect: 0x13,
  delegate: 0x18,
  catchAll: 0x19,
  tryTable: 0x1f,
  globalGet: 0x23,
  globalSet: 0x24,
  tableSet: 0x26,
  memorySize: 0x3f,
  memoryGrow: 0x40,
  i32Const: 0x41,
  i32LessThan: 0x48,
  i32Sub: 0x6b,
  i32ShiftRight: 0x76,
  refFunc: 0xd2,
  memoryInit: 0xfc08,
  dataDrop: 0xfc09,
  memoryCopy: 0xfc0a,
  memoryFill: 0xfc0b,
  tableInit: 0xfc0c,
  elemDrop: 0xfc0d,
  tableCopy: 0xfc0e,
  tableGrow: 0xfc0f,
  tableFill: 0xfc11,
} as const;

/** The type of a 32-bit integer. */
export const I32 = 0x7f;

/** The type of a block that has no parameters and no results. */
export const VOID = 0x40;

const V128 = 0x7b;
const REFERENCES = [0x70, 0x6f, 0x69];
const GARBAGE_COLLECTION = "typed references or garbage collection";

/** Reads a value's type, and returns whether JavaScript can hold such a value as a number. */
export function readValueType(code: Reader): boolean {
  const type = code.byte();
  if (type > V128 && type <= I32) return true;
  if (type === V128 || REFERENCES.includes(type)) return false;
  throw unsupported(GARBAGE_COLLECTION);
}

/** Skips a block's type. */
export function skipBlockType(code: Reader): void {
  const first = code.bytes[code.at] ?? 0;
  if (first > VOID && first < 0x80) readValueType(code);
  else code.skipNumber();
}

/** Reads an instruction's opcode. */
export function readOp(code: Reader): number {
  const first = code.byte();
  if (first < 0xfb) return first;
  if (first === 0xfb) throw unsupported(GARBAGE_COLLECTION);
  if (first === 0xfe) throw unsupported("threads");
  const number = code.number();
  // The opcodes of relaxed SIMD instructions do not fit in one byte. These instructions have no operands.
  if (first === 0xfd && number >= 0x100 && number <= 0x113) return 0xfdff;
  if (number > 0xff) throw unknown(first, code);
  return (first << 8) | number;
}

function unknown(op: number, code: Reader): Error {
  return unsupported(`the unknown instruction 0x${op.toString(16)} (before byte ${code.at})`);
}

function skipAddress(code: Reader): void {
  if (code.number() >= 0x40) throw unsupported("several memories");
  code.skipNumber();
}

function skipVectorOperands(number: number, code: Reader): void {
  if (number <= 0x0b || (number >= 0x54 && number <= 0x5d)) skipAddress(code);
  if (number === 0x0c || number === 0x0d) code.skip(16);
  if ((number >= 0x15 && number <= 0x22) || (number >= 0x54 && number <= 0x5b)) code.skip(1);
}

function skipNumbers(code: Reader, count: number): void {
  for (let index = 0; index < count; index++) code.skipNumber();
}

/** How many numbers follow each instruction that has the prefix 0xfc. */
const BULK_OPERANDS = [0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 2, 1, 2, 1, 2, 1, 1, 1];

/** Skips the operands of any instruction that neither branches nor names a function or a global. */
export function skipOperands(op: number, code: Reader): void {
  if (op >= 0x45 && op <= 0xc4) return;
  if ((op >= 0x20 && op <= 0x22) || op === 0x41 || op === 0x42) code.skipNumber();
  else if (op >= 0x28 && op <= 0x3e) skipAddress(code);
  else if (op === 0x43 || op === 0x44) code.skip(op === 0x43 ? 4 : 8);
  else if (op === 0x11 || op === Op.returnCallIndirect) skipNumbers(code, 2);
  else if (op === 0x25 || op === Op.tableSet || op === Op.throw || op === Op.rethrow) code.skipNumber();
  else if (op === 0x1c) code.each(() => readValueType(code));
  else if (op === 0xd0) readValueType(code);
  else if (op >> 8 === 0xfd) skipVectorOperands(op & 0xff, code);
  else if (op >> 8 === 0xfc && (op & 0xff) < BULK_OPERANDS.length) skipNumbers(code, BULK_OPERANDS[op & 0xff] ?? 0);
  else if (![Op.unreachable, 0x01, Op.throwRef, Op.return, 0x1a, 0x1b, 0xd1].includes(op)) throw unknown(op, code);
}
