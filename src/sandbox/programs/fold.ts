import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { integerIn } from "./gnu/counts.js";
import { eachInput, eachLine } from "./gnu/operands.js";

const parse = defineOptions({ options: { bytes: "-b --bytes", spaces: "-s --spaces", width: "-w --width =" } });

/** Breaks long lines. As in GNU's, each byte takes a column. */
export const fold: Program = (context) => {
  const args = context.args.map((arg, at) =>
    /^-[bs]*w$/.test(context.args[at - 1] ?? "") ? arg : arg.replace(/^(-[bs]*)(\d)/, "$1w$2"),
  );
  const { options, operands } = parse({ name: context.name, args });
  const width = integerIn(context, options.width ?? "80", "invalid number of columns", 1);
  const advance = (column: number, char: Bytes | undefined) => {
    if (options.bytes) return column + 1;
    return char === "\t"
      ? column + 8 - (column % 8)
      : char === "\b"
        ? Math.max(0, column - 1)
        : char === "\r"
          ? 0
          : column + 1;
  };
  return eachInput(context, operands, (reader) =>
    eachLine(reader, "\n", (line) => {
      context.step(line.length / 8);
      let start = 0;
      for (let at = 0, column = 0, afterBlank = 0; at < line.length; ) {
        column = advance(column, line[at]);
        if (column > width && at > start) {
          at = options.spaces && afterBlank > start ? afterBlank : at;
          context.print(`${line.slice(start, at)}\n`);
          [start, column] = [at, 0];
        } else if (line[at++] === " " || line[at - 1] === "\t") afterBlank = at;
      }
      context.print(line.slice(start) + (reader.terminated ? "\n" : ""));
    }),
  );
};
