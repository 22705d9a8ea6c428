import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { expectOperands, fail, lack } from "./gnu/messages.js";
import { openInput } from "./gnu/operands.js";

const parse = defineOptions({
  options: { silent: "-s --silent --quiet" },
  lacking: "-b -c -i -l -n -v --print-bytes --print-chars --ignore-initial --verbose --bytes",
  usageStatus: 2,
});

const BLOCK = 65_536;

/** Tells where two files first differ. */
export const cmp: Program = function* (context) {
  const { options, operands } = parse(context);
  if (operands.length > 2) lack("offsets in cmp");
  expectOperands(context, operands, 1, 2, 2);
  const [first = "", second = "-"] = operands;
  if (options.silent && [first, second].some((name) => name !== "-" && !context.find(name))) return 2;
  const [left, right] = [openInput(context, first, 2), openInput(context, second, 2)];
  if (first === second) return 0;
  if ([left, right].some(({ stream }) => stream.file?.entry.kind === "directory")) fail("Is a directory", 2);
  for (let offset = 0, line = 1, last = ""; ; ) {
    const [a, b] = [yield* left.bytes(BLOCK), yield* right.bytes(BLOCK)];
    let same = a === b ? a.length : 0;
    for (; same < a.length && a[same] === b[same]; ) same++;
    for (let at = a.indexOf("\n"); at >= 0 && at < same; at = a.indexOf("\n", at + 1)) line++;
    [offset, last] = [offset + same, a[same - 1] ?? last];
    if (a === b && a) continue;
    if (a === b || options.silent) return Number(a !== b);
    if (same === a.length || same === b.length) {
      const where = offset
        ? `after byte ${offset}, ${last === "\n" ? `line ${line - 1}` : `in line ${line}`}`
        : "which is empty";
      fail(`EOF on ${same === a.length ? first : second} ${where}`);
    }
    context.print(`${first} ${second} differ: ${context.utf8 ? "byte" : "char"} ${offset + 1}, line ${line}\n`);
    return 1;
  }
};
