import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { formatInteger } from "./format/number.js";
import { integerIn } from "./gnu/counts.js";
import { misuse, quoteValue } from "./gnu/messages.js";
import { eachInput, eachLine, repeated } from "./gnu/operands.js";
import { regexIn } from "./gnu/patterns.js";

const parse = defineOptions({
  options: {
    body: "-b --body-numbering =",
    header: "-h --header-numbering =",
    footer: "-f --footer-numbering =",
    format: "-n --number-format =",
    increment: "-i --line-increment =",
    noRestart: "-p --no-renumber",
    separator: "-s --number-separator =",
    start: "-v --starting-line-number =",
    width: "-w --number-width =",
  },
  lacking: "-d -l --section-delimiter --join-blank-lines",
});

/** Numbers lines. */
export const nl: Program = (context) => {
  const { options, operands } = parse(context);
  const { footer = "n", body = "t", header = "n", format = "rn", separator = "\t" } = options;
  const styles = [footer, body, header].map((style): ((line: Bytes) => boolean) => {
    if (/^[atn]/.test(style)) return (line) => style[0] === "a" || (style[0] === "t" && line !== "");
    if (style[0] !== "p") misuse(context, `invalid numbering style: ${quoteValue(context, style)}`);
    const regex = regexIn(context, style.slice(1));
    return (line) => regex.test(line);
  });
  if (!/^(ln|rn|rz)$/.test(format)) misuse(context, `invalid line numbering format: ${quoteValue(context, format)}`);
  const width = integerIn(context, options.width ?? "6", "invalid line number field width", 1);
  const start = integerIn(context, options.start ?? "1", "invalid starting line number", -Infinity);
  const increment = integerIn(context, options.increment ?? "1", "invalid line number increment", -Infinity);
  const blank = repeated(context, " ", width + separator.length);
  const conversion = {
    flags: format === "ln" ? "-" : format === "rz" ? "0" : "",
    width,
    precision: undefined,
    type: "d",
  };
  let [number, isNumbered] = [start, styles[1]];
  const print = (line: Bytes) => {
    context.step(4);
    if (/^(\\:){1,3}$/.test(line)) {
      isNumbered = styles[line.length / 2 - 1];
      if (!options.noRestart) number = start;
      context.print("\n");
    } else if (isNumbered?.(line)) {
      context.print(`${formatInteger(conversion, BigInt(number))}${separator}${line}\n`);
      number += increment;
    } else context.print(`${blank}${line}\n`);
  };
  return eachInput(context, operands, (reader) => eachLine(reader, "\n", print));
};
