import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import type { Reader } from "../system/reader.js";
import type { Task } from "../system/scheduler.js";
import { quoteName, showName } from "./gnu/messages.js";
import { eachInput, printAll } from "./gnu/operands.js";

const parse = defineOptions({
  options: { before: "-b --before", separator: "-s --separator =" },
  lacking: "-r --regex",
});

function* backwards(text: Bytes, separator: Bytes, isBefore: boolean): Generator<Bytes> {
  let end = text.length;
  for (
    let at = text.lastIndexOf(separator);
    at >= 0;
    at = at < separator.length ? -1 : text.lastIndexOf(separator, at - separator.length)
  ) {
    const start = isBefore ? at : at + separator.length;
    yield text.slice(start, end);
    end = start;
  }
  yield text.slice(0, end);
}

/** Prints the lines of each input from the last to the first. */
export const tac: Program = (context) => {
  const { options, operands } = parse(context);
  const separator = (options.separator ?? "\n") || "\0";
  function* print(reader: Reader): Task {
    const text = yield* reader.all();
    yield* printAll(context, backwards(text, separator, options.before === true), "");
    context.hold(-text.length);
  }
  return eachInput(context, operands, print, (name, isOpen) =>
    isOpen ? `${showName(context, name)}: read error` : `failed to open ${quoteName(context, name)} for reading`,
  );
};
