import { decode, encode, isAscii } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { fail, lack } from "./gnu/messages.js";
import { eachInput, eachLine } from "./gnu/operands.js";

const parse = defineOptions({ options: {}, lacking: "-h -V" });

/** Reverses the characters of each line. */
export const rev: Program = (context) => {
  const { operands } = parse(context);
  if (operands.includes("-")) lack("rev -");
  return eachInput(context, operands, (reader, name) =>
    eachLine(reader, "\n", (line) => {
      context.step(line.length / 4);
      context.meter.allow(line.length * 8);
      if (line.includes("\0")) lack("NUL bytes in rev");
      const text = decode(line);
      if (context.utf8 ? encode(text) !== line : !isAscii(line))
        fail(`${name}: Invalid or incomplete multibyte or wide character`);
      context.print(encode([...text].reverse().join("")) + (reader.terminated ? "\n" : ""));
    }),
  );
};
