import { TextBuilder } from "../../patterns/text-builder.js";
import { type Bytes, charCount, fromCodePoint, sliceChars } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { Unsupported } from "../../system/errors.js";
import { type Conversion, formatFloat, formatInteger, pad } from "../format/number.js";
import { AwkError } from "./tree.js";
import { isNumeric, numberOf, type Scalar, wholeText } from "./values.js";

const CONVERSION = /%([-+ #0']*)(\*|\d*)(?:\.(\*|\d*))?[hlLjzt]?(.?)/sy;

function formatNumber(conversion: Conversion, number: number): Bytes {
  const { type } = conversion;
  if (!Number.isFinite(number)) {
    const name = wholeText(number) ?? "";
    return pad(conversion, type < "a" ? name.toUpperCase() : name);
  }
  if (!"diouxX".includes(type)) return formatFloat(conversion, number);
  const whole = Math.trunc(number);
  const fits = "di".includes(type) || (whole >= -(2 ** 63) && whole < 2 ** 64);
  if (whole === 0 && conversion.precision === 0 && !conversion.flags.includes("#")) return pad(conversion, "");
  return fits ? formatInteger(conversion, BigInt(whole)) : formatFloat({ ...conversion, type: "g" }, number);
}

function character(value: Scalar, text: (value: Scalar) => Bytes, utf8: boolean): Bytes {
  if (!isNumeric(value)) return sliceChars(text(value).slice(0, 4), 0, 1, utf8) || "\0";
  const code = numberOf(value) | 0;
  return utf8 && code >= 0 && code >> 11 !== 0x1b ? fromCodePoint(code) : String.fromCharCode(code & 0xff);
}

/** What `sprintf` gives. `text` converts a value for `%s`. */
export function format(
  template: Bytes,
  args: Scalar[],
  text: (value: Scalar) => Bytes,
  { meter, utf8 }: Context,
): Bytes {
  const builder = new TextBuilder(meter);
  let [used, at] = [0, 0];
  const next = () => {
    if (used === args.length) throw new AwkError("not enough arguments to satisfy format string");
    return args[used++];
  };
  const count = (typed: string) => Math.trunc(typed === "*" ? numberOf(next()) : Number(typed)) || 0;
  for (let start = template.indexOf("%"); start >= 0; start = template.indexOf("%", at)) {
    builder.add(template.slice(at, start));
    CONVERSION.lastIndex = start;
    const [typed = "", flags = "", typedWidth = "", typedPrecision, type = ""] = CONVERSION.exec(template) ?? [];
    at = start + typed.length;
    if (type && "$*.-+ #'0123456789".includes(type)) throw new Unsupported(`the format ${typed} in awk`);
    if (!type || !"csdiouxXeEfFgGaA".includes(type)) {
      builder.add(type === "%" ? type : typed);
      continue;
    }
    const width = count(typedWidth);
    const digits = typedPrecision === undefined ? -1 : count(typedPrecision);
    const precision = digits < 0 ? undefined : digits;
    const conversion = { flags: width < 0 ? `${flags}-` : flags, width: Math.abs(width), precision, type };
    const size = conversion.width + (type === "s" ? 0 : Math.max(0, digits));
    meter.allow(size);
    meter.step(type === "s" ? 2 : 10 + Math.max(0, digits));
    if (type !== "s" && type !== "c") builder.add(formatNumber(conversion, numberOf(next())));
    else {
      let shown = type === "c" ? character(next(), text, utf8) : text(next());
      if (type === "s" && digits >= 0) shown = sliceChars(shown.slice(0, 4 * digits), 0, digits, utf8);
      builder.add(width ? pad(conversion, shown, charCount(shown, utf8)) : shown);
    }
  }
  builder.add(template.slice(at));
  return builder.text;
}
