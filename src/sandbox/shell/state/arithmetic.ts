import type { Meter } from "../../meter.js";
import type { Bytes } from "../../system/bytes.js";
import { ArithmeticError } from "../control.js";
import { type Expression, type Operand, parseArithmetic } from "../syntax/arithmetic.js";
import { TREE_BYTES } from "../syntax/script.js";

/** A variable or an element whose subscript was worked out, so that `a[i++] += 1` counts once. */
interface Cell {
  read(): Bytes;
  write(value: Bytes): void;
}

/** How an expression reaches variables. */
export interface Cells {
  meter: Meter;
  cell(operand: Operand): Cell;
}

const wrap = (value: bigint) => BigInt.asIntN(64, value);
const truth = (value: boolean) => (value ? 1n : 0n);

function power(base: bigint, exponent: bigint): bigint {
  let result = 1n;
  for (let factor = base, rest = exponent; rest > 0n; rest >>= 1n, factor = wrap(factor * factor)) {
    if (rest & 1n) result = wrap(result * factor);
  }
  return result;
}

const OPERATORS = new Map<string, (a: bigint, b: bigint) => bigint>([
  ["+", (a, b) => wrap(a + b)],
  ["-", (a, b) => wrap(a - b)],
  ["*", (a, b) => wrap(a * b)],
  ["/", (a, b) => wrap(a / b)],
  ["%", (a, b) => a % b],
  ["**", power],
  ["<<", (a, b) => wrap(a << (b & 63n))],
  [">>", (a, b) => a >> (b & 63n)],
  ["&", (a, b) => a & b],
  ["|", (a, b) => a | b],
  ["^", (a, b) => a ^ b],
  ["<", (a, b) => truth(a < b)],
  [">", (a, b) => truth(a > b)],
  ["<=", (a, b) => truth(a <= b)],
  [">=", (a, b) => truth(a >= b)],
  ["==", (a, b) => truth(a === b)],
  ["!=", (a, b) => truth(a !== b)],
]);

const PLAIN_NUMBER = /^(?:-?[1-9]\d{0,17}|0|)$/;
const MAX_DEPTH = 256;
/** Evaluation never pauses, so this is 0 whenever another run has the thread. */
let depth = 0;

/** Evaluates an expression with 64-bit integers. Throws a `ShellError`. */
export function calculate(text: Bytes, cells: Cells): bigint {
  if (PLAIN_NUMBER.test(text)) return BigInt(text);
  cells.meter.allow(text.length * TREE_BYTES);
  cells.meter.step(1 + text.length / 4);

  const apply = (operator: string, left: bigint, right: bigint) => {
    if (right === 0n && (operator === "/" || operator === "%")) throw new ArithmeticError(`${text}: division by 0`);
    if (right < 0n && operator === "**") throw new ArithmeticError(`${text}: exponent less than 0`);
    return OPERATORS.get(operator)?.(left, right) ?? right;
  };
  const evaluate = (node: Expression): bigint => {
    switch (node.type) {
      case "number":
        return node.value;
      case "variable":
        return calculate(cells.cell(node).read(), cells);
      case "choice":
        return evaluate(evaluate(node.test) ? node.yes : node.no);
      case "unary": {
        const value = evaluate(node.operand);
        if (node.operator === "!") return truth(!value);
        return node.operator === "-" ? wrap(-value) : node.operator === "~" ? ~value : value;
      }
      case "binary": {
        const left = evaluate(node.left);
        if (node.operator === "&&") return truth(left !== 0n && evaluate(node.right) !== 0n);
        if (node.operator === "||") return truth(left !== 0n || evaluate(node.right) !== 0n);
        return apply(node.operator, left, evaluate(node.right));
      }
      case "assign": {
        const cell = node.operator ? cells.cell(node.target) : undefined;
        const old = cell ? calculate(cell.read(), cells) : 0n;
        const value = apply(node.operator, old, evaluate(node.value));
        (cell ?? cells.cell(node.target)).write(String(value));
        return node.givesOld ? old : value;
      }
    }
  };

  try {
    if (++depth > MAX_DEPTH) throw new ArithmeticError(`${text}: expression recursion level exceeded`);
    return evaluate(parseArithmetic(text));
  } finally {
    depth--;
  }
}
