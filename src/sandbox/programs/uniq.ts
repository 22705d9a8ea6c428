import type { Bytes } from "../system/bytes.js";
import { changeCase } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { integerIn } from "./gnu/counts.js";
import { attempt, expectOperands, lack, misuse, showName } from "./gnu/messages.js";
import { delimiterOf, eachLine, openInput } from "./gnu/operands.js";

const parse = defineOptions({
  options: {
    count: "-c --count",
    repeated: "-d --repeated",
    everyRepeat: "-D",
    unique: "-u --unique",
    ignoreCase: "-i --ignore-case",
    fields: "-f --skip-fields =",
    skip: "-s --skip-chars =",
    width: "-w --check-chars =",
    zero: "-z --zero-terminated",
  },
  lacking: "--all-repeated --group -0 -1 -2 -3 -4 -5 -6 -7 -8 -9",
});

/** Drops or counts lines that repeat the one before them. */
export const uniq: Program = function* (context) {
  const { options, operands } = parse(context);
  if (operands.some((operand) => /^\+\d+$/.test(operand))) lack("uniq +N");
  expectOperands(context, operands, 0, 2);
  const [fields = 0, skip = 0, width = Infinity] = [options.fields, options.skip, options.width].map((text) =>
    text === undefined ? text : integerIn(context, text, "invalid number"),
  );
  if (options.count && options.everyRepeat)
    misuse(context, "printing all duplicated lines and repeat counts is meaningless");
  const [input = "-", output = "-"] = operands;
  const reader = openInput(context, input);
  const writer = output === "-" ? context.stdout : attempt(showName(context, output), () => context.create(output));
  const end = delimiterOf(options);
  const field = /[ \t\n]*[^ \t\n]*/y;
  const keyOf = (line: Bytes) => {
    field.lastIndex = 0;
    for (let left = fields; left > 0 && field.lastIndex < line.length; left--) field.test(line);
    const key = line.slice(field.lastIndex + skip, field.lastIndex + skip + width);
    return options.ignoreCase ? changeCase(key, "upper", false) : key;
  };
  let [kept, keptKey, count] = ["", "", 0];
  const finishGroup = () => {
    if (count === 0 || (count > 1 ? options.unique : options.repeated || options.everyRepeat)) return;
    writer.write(`${options.count ? `${String(count).padStart(7)} ` : ""}${kept}${end}`);
  };
  yield* eachLine(reader, end, (line) => {
    const key = keyOf(line);
    if (count === 0 || key !== keptKey) {
      finishGroup();
      [kept, keptKey, count] = [line, key, 0];
    } else if (options.everyRepeat) {
      writer.write(kept + end);
      kept = line;
    }
    count++;
  });
  finishGroup();
  return 0;
};
