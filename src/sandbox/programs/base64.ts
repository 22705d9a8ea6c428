import type { Bytes } from "../system/bytes.js";
import type { Context, Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import type { Reader } from "../system/reader.js";
import type { Task } from "../system/scheduler.js";
import { BYTES_PER_STEP } from "../system/streams.js";
import { integerIn } from "./gnu/counts.js";
import { expectOperands, fail } from "./gnu/messages.js";
import { eachChunk, eachInput } from "./gnu/operands.js";

const parse = defineOptions({
  options: { decode: "-d --decode", lenient: "-i --ignore-garbage", wrap: "-w --wrap =" },
});

/** A multiple of 3, so that only the last block is padded. */
const BLOCK = 30_720;

function* decodeInput(context: Context, reader: Reader, isLenient: boolean): Task {
  let rest = "";
  const stop = (group: Bytes): never => {
    const valid = /^[a-z\d+/]*/i.exec(group)?.[0] ?? "";
    if (valid.length > 1) context.print(atob(valid));
    fail("invalid input");
  };
  yield* eachChunk(reader, (chunk) => {
    rest += chunk.replace(isLenient ? /[^a-z\d+/=]/gi : /\n/g, "");
    while (rest.length >= 4) {
      context.step(4);
      const odd = rest.search(/[^a-z\d+/]/i);
      const size = Math.max(4, (odd < 0 ? rest.length : odd) & ~3);
      const groups = rest.slice(0, size);
      if (odd >= 0 && odd < 4 && !/^[a-z\d+/]{2}[a-z\d+/=]=$/i.test(groups)) stop(groups);
      context.print(atob(groups));
      rest = rest.slice(size);
    }
  });
  if (rest) stop(rest);
}

function* encodeInput(context: Context, reader: Reader, width: number): Task {
  let column = 0;
  for (let bytes = yield* reader.bytes(BLOCK); bytes; bytes = yield* reader.bytes(BLOCK)) {
    for (let text = btoa(bytes); text; ) {
      const piece = width ? text.slice(0, width - column) : text;
      text = text.slice(piece.length);
      column = width && (column + piece.length) % width;
      context.print(width && !column ? `${piece}\n` : piece);
      context.step(1 + piece.length / BYTES_PER_STEP);
    }
  }
  if (column) context.print("\n");
}

/** Encodes or decodes base64. */
export const base64: Program = (context) => {
  const { options, operands } = parse(context);
  const width = integerIn(context, options.wrap ?? "76", "invalid wrap size");
  expectOperands(context, operands, 0, 1);
  return eachInput(context, operands, (reader) =>
    options.decode ? decodeInput(context, reader, options.lenient === true) : encodeInput(context, reader, width),
  );
};
