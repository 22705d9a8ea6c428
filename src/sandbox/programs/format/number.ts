// C's printf conversions for numbers, computed exactly. The shell's printf, awk and seq use them.
import type { Bytes } from "../../system/bytes.js";
import { Unsupported } from "../../system/errors.js";

/** One conversion of a format, such as `%-8.3f`. A `width` of 0 means none. */
export interface Conversion {
  flags: string;
  width: number;
  precision: number | undefined;
  type: string;
}

/** A finite number as `mantissa * 2 ** exponent`. */
interface Binary {
  isNegative: boolean;
  mantissa: bigint;
  exponent: number;
}

/** C's `long double`, with its 64-bit mantissa. Infinities and NaN are plain numbers. */
export type LongDouble = Binary | number;

/** Pads a text with spaces to the conversion's width. `length` is what the text counts for. */
export function pad({ flags, width }: Conversion, bytes: Bytes, length = bytes.length): Bytes {
  const spaces = " ".repeat(Math.max(0, width - length));
  return flags.includes("-") ? bytes + spaces : spaces + bytes;
}

function padNumber(conversion: Conversion, prefix: string, digits: string, mayUseZeros: boolean): Bytes {
  const { flags, width } = conversion;
  const usesZeros = mayUseZeros && flags.includes("0") && !flags.includes("-");
  return pad(conversion, prefix + (usesZeros ? digits.padStart(width - prefix.length, "0") : digits));
}

function signOf({ flags }: Conversion, isNegative: boolean): string {
  return isNegative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
}

/** The conversions `d i o u x X`. For the unsigned ones, a negative value wraps around at 64 bits. */
export function formatInteger(conversion: Conversion, value: bigint): Bytes {
  const { flags, precision, type } = conversion;
  const isSigned = type === "d" || type === "i";
  const isHex = type === "x" || type === "X";
  const size = value >= 0n ? value : isSigned ? -value : BigInt.asUintN(64, value);
  let digits = (size === 0n && precision === 0 ? "" : size.toString(isHex ? 16 : type === "o" ? 8 : 10)).padStart(
    precision ?? 0,
    "0",
  );
  if (type === "X") digits = digits.toUpperCase();
  if (type === "o" && flags.includes("#") && !digits.startsWith("0")) digits = `0${digits}`;
  const prefix = isSigned ? signOf(conversion, value < 0n) : isHex && size && flags.includes("#") ? `0${type}` : "";
  return padNumber(conversion, prefix, digits, precision === undefined);
}

function toBinary(value: number): Binary {
  const [bits = 0n] = new BigUint64Array(Float64Array.of(value).buffer);
  const exponent = Number((bits >> 52n) & 0x7ffn);
  const mantissa = BigInt.asUintN(52, bits) | (exponent ? 1n << 52n : 0n);
  return { isNegative: bits >> 63n === 1n, mantissa, exponent: (exponent || 1) - 1075 };
}

/** `whole * 2 ** twos * 10 ** tens`, rounded half to even. */
function scaled(whole: bigint, twos: number, tens: number): bigint {
  const factor = (sign: number) => (10n ** BigInt(Math.max(0, sign * tens))) << BigInt(Math.max(0, sign * twos));
  const [above, below] = [whole * factor(1), factor(-1)];
  const quotient = above / below;
  const excess = 2n * (above % below) - below;
  return excess > 0n || (excess === 0n && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** The digits of a number that is multiplied by `10 ** tens`. Past its last binary place, they are all zero. */
function digitsOf({ mantissa, exponent }: Binary, tens: number): string {
  const exact = Math.min(tens, Math.max(0, -exponent));
  return scaled(mantissa, exponent, exact) + "0".repeat(mantissa ? tens - exact : 0);
}

/** A number's first `count` digits, and the power of ten that the first one stands for. */
function significant(value: Binary, count: number): [digits: string, power: number] {
  if (!value.mantissa) return ["0".repeat(count), 0];
  for (let power = Math.floor((value.mantissa.toString(2).length - 1 + value.exponent) * Math.log10(2)); ; power++) {
    const digits = digitsOf(value, count - 1 - power);
    if (digits.length <= count) return [digits, power];
  }
}

/** The conversions `e E f F g G`. */
export function formatFloat(conversion: Conversion, given: LongDouble): Bytes {
  const { flags, precision = 6, type } = conversion;
  const style = type.toLowerCase();
  if (style === "a") throw new Unsupported(`the format %${type}`);
  const inCase = (text: string) => (type === style ? text : text.toUpperCase());
  if (typeof given === "number" && !Number.isFinite(given)) {
    return padNumber(conversion, signOf(conversion, given < 0), inCase(Number.isNaN(given) ? "nan" : "inf"), false);
  }
  const value = typeof given === "number" ? toBinary(given) : given;
  let [digits, decimals, suffix] = ["", precision, ""];
  if (style === "f") digits = digitsOf(value, precision);
  else {
    const count = style === "e" ? precision + 1 : precision || 1;
    const [leading, power] = significant(value, count);
    const isFixed = style === "g" && power >= -4 && power < count;
    [digits, decimals] = [leading, count - 1 - (isFixed ? power : 0)];
    if (!isFixed) suffix = inCase(`e${power < 0 ? "-" : "+"}${String(Math.abs(power)).padStart(2, "0")}`);
  }
  digits = digits.padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  let end = digits.length;
  while (style === "g" && !flags.includes("#") && end > point && digits[end - 1] === "0") end--;
  const text = digits.slice(0, point) + (end > point || flags.includes("#") ? "." : "") + digits.slice(point, end);
  return padNumber(conversion, signOf(conversion, value.isNegative), text + suffix, true);
}

const FLOAT =
  /^[\t-\r ]*([-+]?)(?:(inf(?:inity)?|nan)|0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)(?:p([-+]?\d+))?|(?=\.?\d)(\d*)\.?(\d*)(?:e([-+]?\d+))?)/i;
/** The range of a long double, as powers of two. */
const [LEAST_EXPONENT, MOST_EXPONENT] = [-16_445, 16_384];
/** Digits after this many cannot change a long double that is read. */
const MAX_DIGITS = 12_000;

/** Reads the number that a text begins with, as C's `strtold` does. The `length` is 0 if there is none. */
export function parseLongDouble(text: Bytes): { value: LongDouble; length: number } {
  const [typed = "", sign, word, hex, hexFraction = "", hexPower = 0, whole = "", fraction = "", power = 0] =
    FLOAT.exec(text) ?? [];
  const { length } = typed;
  const isNegative = sign === "-";
  const infinity = { value: isNegative ? -Infinity : Infinity, length };
  if (word) return /nan/i.test(word) ? { value: Number.NaN, length } : infinity;
  const all = (hex === undefined ? whole + fraction : hex + hexFraction).replace(/^0+/, "");
  const cut = Math.max(0, all.length - MAX_DIGITS);
  const digits = BigInt(`${hex === undefined ? "0" : "0x0"}${all.slice(0, MAX_DIGITS)}`);
  const tens = hex === undefined ? Number(power) - fraction.length + cut : 0;
  const twos = hex === undefined ? 0 : Number(hexPower) + 4 * (cut - hexFraction.length);
  const bits = Math.floor(digits.toString(2).length - 1 + twos + tens * Math.log2(10));
  if (!digits || bits < LEAST_EXPONENT - 2) return { value: { isNegative, mantissa: 0n, exponent: 0 }, length };
  for (let exponent = Math.max(LEAST_EXPONENT, bits - 64); exponent + 64 <= MOST_EXPONENT; exponent++) {
    const mantissa = scaled(digits, twos - exponent, tens);
    if (mantissa >> 64n === 0n) return { value: { isNegative, mantissa, exponent }, length };
  }
  return infinity;
}
