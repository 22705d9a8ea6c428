import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { fail } from "./gnu/messages.js";
import { delimiterOf, eachInput, eachLine, openInput } from "./gnu/operands.js";

const parse = defineOptions({
  options: { delimiters: "-d --delimiters =", serial: "-s --serial", zero: "-z --zero-terminated" },
});

const ESCAPES: Record<string, Bytes> = { 0: "", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

/** Joins the lines of its inputs side by side, or those of each input in one line. */
export const paste: Program = function* (context) {
  const { options, operands } = parse(context);
  const list = (options.delimiters ?? "\t") || "\\0";
  const delimiters = Array.from(list.matchAll(/\\(.)|./gs), ([typed, letter]) =>
    typed === "\\"
      ? fail(`delimiter list ends with an unescaped backslash: ${list}`)
      : letter
        ? (ESCAPES[letter] ?? letter)
        : typed,
  );
  const before = (at: number) => (at > 0 ? delimiters[(at - 1) % delimiters.length] : "");
  const end = delimiterOf(options);
  if (options.serial) {
    return yield* eachInput(context, operands, function* (reader) {
      let at = 0;
      yield* eachLine(reader, end, (line) => context.print(before(at++) + line));
      context.print(end);
    });
  }
  const readers = (operands.length > 0 ? operands : ["-"]).map((name) => openInput(context, name));
  for (;;) {
    const lines: (Bytes | undefined)[] = [];
    for (const reader of readers) lines.push(reader.bufferedLine(end) ?? (yield* reader.line(end)));
    if (lines.every((line) => line === undefined)) return 0;
    context.print(lines.map((line = "", at) => before(at) + line).join("") + end);
  }
};
