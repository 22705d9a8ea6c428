import type { Bytes } from "../system/bytes.js";
import type { Context, Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { sizeIn } from "./gnu/counts.js";
import { escapeByte, fail, lack, quoteValue } from "./gnu/messages.js";
import { eachInput } from "./gnu/operands.js";

const parse = defineOptions({
  options: {
    radix: "-A --address-radix =",
    skip: "-j --skip-bytes =",
    limit: "-N --read-bytes =",
    type: "-t --format =",
    all: "-v --output-duplicates",
    width: "-w --width =?",
    a: "-a",
    o1: "-b",
    c: "-c",
    u2: "-d",
    d4: "-i",
    d8: "-l",
    o2: "-o",
    d2: "-s",
    x2: "-x -h",
  },
  lacking: "-B -D -e -f -F -H -I -L -O -S -X --endian --strings --traditional",
});

const NAMES =
  "nul soh stx etx eot enq ack bel bs ht nl vt ff cr so si dle dc1 dc2 dc3 dc4 nak syn etb can em sub esc fs gs rs us sp".split(
    " ",
  );
const RADIXES = new Map(Object.entries({ o: 8, x: 16, d: 10, u: 10 }));

/** One way to show the input: so many bytes make a field of this width. */
interface Format {
  size: number;
  width: number;
  show(bytes: Bytes): string;
  hasText: boolean;
}

function formatOf(context: Context, [typed, type = "", typedSize]: string[]): Format {
  const hasText = typed?.endsWith("z") === true;
  if (type === "f") lack("od -t f");
  if (typed?.startsWith("a")) {
    const name = (code: number) => NAMES[code] ?? (code === 127 ? "del" : String.fromCharCode(code));
    return { size: 1, width: 3, hasText, show: (byte) => name(byte.charCodeAt(0) & 127) };
  }
  if (typed?.startsWith("c")) {
    const show = (byte: Bytes) =>
      /[ -~]/.test(byte) ? byte : byte === "\0" ? "\\0" : escapeByte(byte).replace(/^\\(?=\d)/, "");
    return { size: 1, width: 3, hasText, show };
  }
  const size = typedSize ? Number(typedSize) || 2 ** "CSIL".indexOf(typedSize) : 4;
  const radix = RADIXES.get(type);
  if (!radix || ![1, 2, 4, 8].includes(size)) fail(`invalid type string ${quoteValue(context, typed ?? "")}`);
  const width = (type === "d" ? -(2n ** BigInt(8 * size - 1)) : 2n ** BigInt(8 * size) - 1n).toString(radix).length;
  const show = (bytes: Bytes) => {
    const value = [...bytes].reduceRight((high, byte) => (high << 8n) | BigInt(byte.charCodeAt(0)), 0n);
    return (type === "d" ? BigInt.asIntN(8 * size, value) : value)
      .toString(radix)
      .padStart(radix === 10 ? 0 : width, "0");
  };
  return { size, width, hasText, show };
}

/** Prints its input as numbers or characters. */
export const od: Program = function* (context) {
  const { options, operands, given } = parse(context);
  if (operands.length < 3 && /^\+?\d/.test(operands.at(-1) ?? "") && !context.find(operands.at(-1) ?? ""))
    lack("an offset as an operand of od");
  const types = given.map(({ key, value }) => (key === "type" ? value : key.length <= 2 ? key : "")).join("") || "o2";
  const formats = Array.from(types.matchAll(/[ac]z?|(.)(\d+|[CSIL])?z?/gs), (match) => formatOf(context, match));
  const { radix = "o" } = options;
  if (!/^[doxn]/.test(radix)) fail(`invalid output address radix '${radix}'; it must be one character from [doxn]`);
  const [skip = 0, limit = Infinity, wanted = 16] = [
    options.skip,
    options.limit,
    options.width === "" ? "32" : options.width,
  ].map((text) => {
    if (text === undefined) return text;
    const count = /^0x[\da-f]+$/i.test(text)
      ? Number(text)
      : /^0[0-7]+$/.test(text)
        ? Number.parseInt(text, 8)
        : sizeIn(text);
    return Number.isNaN(count) ? fail(`invalid argument '${text}'`) : count;
  });
  const unit = Math.max(...formats.map(({ size }) => size));
  const width = wanted && wanted % unit === 0 ? wanted : unit;
  if (width !== wanted) context.warn(`warning: invalid width ${wanted}; using ${width} instead`);
  context.meter.allow(width * 8);
  const lineWidth = Math.max(...formats.map((format) => ((format.width + 1) * width) / format.size));
  const base = RADIXES.get(radix.charAt(0));
  const address = (at: number) => (base ? at.toString(base).padStart(base === 16 ? 6 : 7, "0") : "");

  let [position, skipped, pending, previous, isStarred, hasInput] = [skip, 0, "", "", false, false];
  const printBlock = (block: Bytes) => {
    context.step(block.length * formats.length * 3);
    const repeats = block === previous && !options.all;
    if (repeats && !isStarred) context.print("*\n");
    for (const [row, { size, show, hasText }] of repeats ? [] : formats.entries()) {
      // The fields of all formats are spread over the same width, so that they line up.
      const count = width / size;
      let line = "";
      for (let at = 0; at * size < block.length; at++) {
        line += show(block.slice(at * size, (at + 1) * size)).padStart(
          Math.ceil((lineWidth * (at + 1)) / count) - line.length,
        );
      }
      const blanks = Math.floor((lineWidth * Math.floor((width - block.length) / size)) / count);
      const text = hasText ? `${" ".repeat(blanks)}  >${block.replace(/[^ -~]/g, ".")}<` : "";
      context.print(`${row ? " ".repeat(address(0).length) : address(position)}${line}${text}\n`);
    }
    [previous, isStarred, position] = [block, repeats, position + block.length];
  };
  const status = yield* eachInput(context, operands, function* (reader) {
    hasInput = true;
    for (;;) {
      const size = Math.min(65_536, skip - skipped || Math.min(width, skip + limit - position) - pending.length);
      const bytes = yield* reader.bytes(size);
      if (!bytes) return reader.seekBack();
      if (skipped < skip) skipped += bytes.length;
      else pending += bytes;
      if (pending.length < width) continue;
      printBlock(pending);
      pending = "";
    }
  });
  if (!hasInput) return status;
  if (skipped < skip) fail("cannot skip past end of combined input");
  if (pending) printBlock(pending);
  if (base) context.print(`${address(position)}\n`);
  return status;
};
