import { toLatin1 } from "../encoding.js";
import type { Bytes } from "../system/bytes.js";
import type { Context, Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { expectOperands, fail, quoteValue, unescaped } from "./gnu/messages.js";
import { eachChunk } from "./gnu/operands.js";

const parse = defineOptions({
  options: {
    complement: "-c -C --complement",
    remove: "-d --delete",
    squeeze: "-s --squeeze-repeats",
    truncate: "-t --truncate-set1",
  },
  stopAtOperand: true,
});

const ALL = Array.from({ length: 256 }, (_, code) => code);
const CLASSES = new Map(
  Object.entries({
    alnum: /[a-z\d]/i,
    alpha: /[a-z]/i,
    blank: /[ \t]/,
    cntrl: /[^ -~\x80-\xff]/,
    digit: /\d/,
    graph: /[!-~]/,
    lower: /[a-z]/,
    print: /[ -~]/,
    punct: /[!-/:-@[-`{-~]/,
    space: /[\t-\r ]/,
    upper: /[A-Z]/,
    xdigit: /[\da-f]/i,
  }),
);
const CHAR = String.raw`\\[0-3][0-7]{2}|\\[0-7]{1,2}|\\.|.`;
const ITEM = new RegExp(
  String.raw`\[([:=])(?!\*\d*\])(.*?)\1\]|\[(${CHAR})\*([^\]\\]*)\]|(${CHAR})(?:-(${CHAR}))?`,
  "gs",
);

const codeOf = (char: Bytes) => (char.length > 1 ? (unescaped(char.slice(1)) ?? char.slice(1)) : char).charCodeAt(0);

/** One of tr's two operands, expanded. */
interface ByteSet {
  codes: number[];
  /** Where each class begins, with its name. An equivalence class has the name `=`. */
  classes: Map<number, string>;
  /** Where `[c*]` stands, and its byte. */
  fill?: [at: number, code: number];
  endsInClass?: boolean;
}

function readSet(context: Context, text: Bytes): ByteSet {
  const set: ByteSet = { codes: [], classes: new Map() };
  const { codes } = set;
  for (const [typed, kind, name = "", repeat, count = "", first = "", last] of text.matchAll(ITEM)) {
    context.step(32);
    context.meter.allow(codes.length * 8);
    set.endsInClass = kind === ":";
    if (kind) set.classes.set(codes.length, kind === ":" ? name : kind);
    if (kind === ":") {
      const members = CLASSES.get(name) ?? fail(`invalid character class ${quoteValue(context, name)}`);
      codes.push(...ALL.filter((code) => members.test(String.fromCharCode(code))));
    } else if (kind) {
      if (!new RegExp(`^(${CHAR})$`, "s").test(name))
        fail(`${name}: equivalence class operand must be a single character`);
      codes.push(codeOf(name));
    } else if (repeat) {
      if (!/^(0[0-7]*|[1-9]\d*)?$/.test(count))
        fail(`invalid repeat count ${quoteValue(context, count)} in [c*n] construct`);
      const times = Number.parseInt(count || "0", count.startsWith("0") ? 8 : 10);
      if (!times && set.fill) fail("only one [c*] repeat construct may appear in string2");
      if (!times) set.fill = [codes.length, codeOf(repeat)];
      context.meter.allow(times * 8);
      for (let left = times; left > 0; left--) codes.push(codeOf(repeat));
    } else {
      if (typed === "\\") context.warn("warning: an unescaped backslash at end of string is not portable");
      const [from, to] = [codeOf(first), codeOf(last ?? first)];
      if (to < from) fail(`range-endpoints of '${typed}' are in reverse collating sequence order`);
      codes.push(...ALL.slice(from, to + 1));
    }
  }
  return set;
}

/** The bytes that those of the first set become, in the same order. */
function replacements(from: ByteSet, to: ByteSet, options: { complement?: true; truncate?: true }): number[] {
  const [at, filler = 0] = to.fill ?? [Infinity];
  const missing = Math.max(0, from.codes.length - to.codes.length);
  const codes = to.fill ? to.codes.slice(0, at).concat(Array(missing).fill(filler), to.codes.slice(at)) : to.codes;
  for (const [start, name] of to.classes) {
    if (name === "=") fail("[=c=] expressions may not appear in string2 when translating");
    if (!/upper|lower/.test(name)) {
      fail("when translating, the only character classes that may appear in\nstring2 are 'upper' and 'lower'");
    }
    const place = start < at ? start : start + missing;
    if (!options.complement && place <= from.codes.length && !/upper|lower/.test(from.classes.get(place) ?? "")) {
      fail("misaligned [:upper:] and/or [:lower:] construct");
    }
  }
  if (codes.length < from.codes.length && !options.truncate) {
    const last = codes.at(-1) ?? fail("when not truncating set1, string2 must be non-empty");
    if (to.endsInClass) {
      fail("when translating with string1 longer than string2,\nthe latter string must not end with a character class");
    }
    while (codes.length < from.codes.length) codes.push(last);
  }
  const hasClass = [...from.classes.values()].some((name) => name !== "=");
  if (options.complement && hasClass && (codes.length !== from.codes.length || new Set(codes).size > 1)) {
    fail("when translating with complemented character classes,\nstring2 must map all characters in the domain to one");
  }
  return codes;
}

/** Translates, deletes or squeezes bytes. */
export const tr: Program = function* (context) {
  const { options, operands } = parse(context);
  const { remove, squeeze } = options;
  expectOperands(context, operands, remove === squeeze ? 2 : 1, remove && !squeeze ? 1 : 2);
  const [from, to] = operands.map((text) => readSet(context, text)) as [ByteSet, ByteSet?];
  if (from.fill) fail("the [c*] repeat construct may not appear in string1");
  if (remove && to?.fill) fail("the [c*] construct may appear in string2 only when translating");
  if (options.complement) from.codes = ALL.filter((code) => !from.codes.includes(code));
  const results = to && !remove ? replacements(from, to, options) : undefined;
  const table = Int16Array.from(ALL);
  for (const [at, code] of from.codes.entries()) table[code] = remove ? -1 : (results?.[at] ?? table[code] ?? code);
  const squeezed = new Uint8Array(256);
  if (squeeze) for (const code of results ?? (to ?? from).codes) squeezed[code] = 1;

  let previous = -1;
  yield* eachChunk(context.stdin, (chunk) => {
    const bytes = new Uint8Array(chunk.length);
    let size = 0;
    for (let at = 0; at < chunk.length; at++) {
      const code = table[chunk.charCodeAt(at)] as number;
      if (code < 0 || (code === previous && squeezed[code])) continue;
      bytes[size++] = previous = code;
    }
    context.print(toLatin1(bytes.subarray(0, size)));
  });
  return 0;
};
