// awk's arithmetic and comparisons.
import { AwkError } from "./tree.js";

function nonzero(divisor: number): number {
  if (divisor === 0) throw new AwkError("division by zero attempted");
  return divisor;
}

/** gawk raises to a whole power by squaring, which rounds otherwise than `pow` does. */
function power(base: number, exponent: number): number {
  if (!Number.isSafeInteger(exponent)) return base === 1 ? 1 : base ** exponent;
  let result = 1;
  for (let rest = Math.abs(exponent), square = base; rest > 0; rest = Math.floor(rest / 2), square *= square) {
    if (rest % 2 === 1) result *= square;
  }
  return exponent < 0 ? 1 / result : result;
}

/** The operators on two numbers. */
export const ARITHMETIC = new Map<string, (left: number, right: number) => number>([
  ["+", (left, right) => left + right],
  ["-", (left, right) => left - right],
  ["*", (left, right) => left * right],
  ["/", (left, right) => left / nonzero(right)],
  ["%", (left, right) => left % nonzero(right)],
  ["^", power],
]);

/** Each takes the result of `Machine.compare`. */
export const COMPARISONS = new Map<string, (order: number) => boolean>([
  ["<", (order) => order < 0],
  ["<=", (order) => order <= 0],
  ["==", (order) => order === 0],
  ["!=", (order) => order !== 0],
  [">=", (order) => order >= 0],
  [">", (order) => order > 0],
]);
