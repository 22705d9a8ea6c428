import type { Bytes } from "../system/bytes.js";
import type { Context, Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { formatFloat, parseLongDouble } from "./format/number.js";
import { expectOperands, fail, lack, misuse, quoteValue } from "./gnu/messages.js";

const parse = defineOptions({
  options: { format: "-f --format =", separator: "-s --separator =", equalWidth: "-w --equal-width" },
  stopAtOperand: true,
});

/** An operand, as `units / 10 ** decimals`. */
interface Decimal {
  units: bigint;
  decimals: number;
  /** The width of what stands before the point. */
  width: number;
}

function readDecimal(context: Context, text: Bytes): Decimal {
  const [typed, sign = "", whole = "", fraction = "", power = "0"] =
    /^[ \t]*(?:\+|(-))?(?=\.?\d)(\d{0,99})(?:\.(\d{0,99}))?(?:e([-+]?\d\d?))?$/i.exec(text) ?? [];
  if (!typed) {
    if (text && parseLongDouble(text).length === text.length && !/nan/i.test(text)) lack(`the number ${text} in seq`);
    misuse(context, `invalid floating point argument: ${quoteValue(context, text)}`);
  }
  const decimals = fraction.length - Number(power);
  const units = BigInt(sign + whole + fraction) * 10n ** BigInt(Math.max(0, -decimals));
  return { units, decimals: Math.max(0, decimals), width: sign.length + Math.max(1, whole.length + Number(power)) };
}

function readFormat(context: Context, format: Bytes): (number: string) => Bytes {
  const [, before, flags = "", width, precision, type = "", after = ""] =
    /^((?:[^%]|%%)*)%([-+#0 ']*)(\d*)(?:\.(\d*))?L?([aefgAEFG])((?:[^%]|%%)*)$/.exec(format) ?? [];
  if (before === undefined) fail(`format ${quoteValue(context, format)} needs exactly one floating-point directive`);
  const conversion = {
    flags,
    width: Number(width),
    precision: precision === undefined ? precision : Number(precision),
    type,
  };
  context.meter.allow(conversion.width + (conversion.precision ?? 0));
  return (number) => {
    context.step(30);
    return (
      before.replaceAll("%%", "%") +
      formatFloat(conversion, parseLongDouble(number).value) +
      after.replaceAll("%%", "%")
    );
  };
}

/** Prints a sequence of numbers. */
export const seq: Program = function* (context) {
  const args = [...context.args];
  // A negative number is an operand, unless it is the value of an option.
  const end = args.findIndex(
    (arg, at) => !/^-(w*[fs]|-[fs][a-z]*)$/.test(args[at - 1] ?? "") && !/^-(?![\d.]|-$)./.test(arg),
  );
  if (/^-[\d.]/.test(args[end] ?? "")) args.splice(end, 0, "--");
  const { options, operands } = parse({ name: context.name, args });
  expectOperands(context, operands, 1, 3);
  const format = options.format === undefined ? undefined : readFormat(context, options.format);
  if (format && options.equalWidth)
    misuse(context, "format string may not be specified when printing equal width strings");
  const typedLast = operands.pop() ?? "";
  const isEndless = /^inf(inity)?$/i.test(typedLast) && !options.equalWidth;
  const typed = [operands[0] ?? "1", operands[1] ?? "1", isEndless ? "0" : typedLast];
  const numbers = typed.map((text) => readDecimal(context, text));
  const [first, step, last] = numbers as [Decimal, Decimal, Decimal];
  if (!step.units) misuse(context, `invalid Zero increment value: ${quoteValue(context, typed[1] ?? "")}`);
  const decimals = Math.max(first.decimals, step.decimals);
  const scale = ({ units, decimals: own }: Decimal, to: number) => units * 10n ** BigInt(to - own);
  const [from, by, finer] = [scale(first, decimals), scale(step, decimals), Math.max(decimals, last.decimals)];
  const [limit, factor] = [scale(last, finer), 10n ** BigInt(finer - decimals)];
  if (decimals > 0 && [from, by, limit].some((units) => String(units).length > 17)) lack("more than 17 digits in seq");
  const width = options.equalWidth ? Math.max(first.width, last.width) + decimals : 0;
  let separator: Bytes | undefined;
  for (
    let value = from;
    by > 0n ? isEndless || value * factor <= limit : !isEndless && value * factor >= limit;
    value += by
  ) {
    const sign = value < 0n || (value === from && typed[0]?.startsWith("-")) ? "-" : "";
    const digits = String(value < 0n ? -value : value).padStart(Math.max(decimals + 1, width - sign.length), "0");
    const text = sign + (decimals ? `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}` : digits);
    context.print((separator ?? "") + (format ? format(text) : text));
    separator = options.separator ?? "\n";
    if (context.step(2)) yield* context.pause();
  }
  if (separator !== undefined) context.print("\n");
  return 0;
};
