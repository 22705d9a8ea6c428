import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { attempt, showName } from "./gnu/messages.js";
import { eachChunk, forEach } from "./gnu/operands.js";

const parse = defineOptions({
  options: { append: "-a --append", ignoreInterrupts: "-i --ignore-interrupts" },
  lacking: "-p --output-error",
});

/** Copies its input to files and to standard output. */
export const tee: Program = function* (context) {
  const { options, operands } = parse(context);
  const writers = [context.stdout];
  const status = yield* forEach(context, operands, (name) => {
    writers.push(attempt(showName(context, name), () => context.create(name, options.append)));
  });
  yield* eachChunk(context.stdin, (chunk) => {
    for (const writer of writers) {
      writer.write(chunk);
      writer.flush();
    }
  });
  return status;
};
