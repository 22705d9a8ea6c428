import { refuse } from "../json.js";
import { asNumber, type Plain, plain } from "./table.js";

const { floor, ceil, sqrt, log, log2, log10, exp, trunc, sin, cos, tan, asin, acos, atan, cbrt } = Math;

const UNARY: Record<string, (number: number) => number | boolean> = {
  floor,
  ceil,
  sqrt,
  log,
  log2,
  log10,
  exp,
  trunc,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  cbrt,
  fabs: Math.abs,
  round: (number) => Math.sign(number) * Math.round(Math.abs(number)),
  exp2: (number) => 2 ** number,
  exp10: (number) => 10 ** number,
  isnan: Number.isNaN,
  isinfinite: (number) => Math.abs(number) === Infinity,
  isnormal: (number) => Number.isFinite(number) && Math.abs(number) >= 2 ** -1022,
};

/** By name and number of arguments. */
export const NUMBERS = plain({
  ...Object.fromEntries(
    Object.entries(UNARY).map(([name, compute]): [string, Plain] => [`${name}/0`, (value) => compute(asNumber(value))]),
  ),
  "_negate/0": (value) => (typeof value === "number" ? -value : refuse(value, "cannot be negated")),
  "pow/2": (_value, [base, power]) => asNumber(base) ** asNumber(power),
  "infinite/0": () => Infinity,
  "nan/0": () => NaN,
});
