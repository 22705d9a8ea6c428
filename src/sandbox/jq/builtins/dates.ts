import { DAYS, MONTHS, strftime } from "../../programs/date/format.js";
import { fixedZone, fromLocal, toFields, toSeconds, type Zone } from "../../programs/date/zone.js";
import { encode } from "../../system/bytes.js";
import { Unsupported } from "../../system/errors.js";
import type { Builtin } from "../evaluate.js";
import { raise, type Value } from "../values.js";
import { asList, asNumber, combinations, plain, requireString } from "./table.js";

const UTC = fixedZone(0, "UTC");
const SHORTHANDS: Record<string, string> = {
  F: "%Y-%m-%d",
  T: "%H:%M:%S",
  R: "%H:%M",
  e: "%d",
  h: "%b",
  B: "%b",
  A: "%a",
};
const nameOf = (names: string[]) =>
  new RegExp(`^(${names.join("|")}|${names.map((name) => name.slice(0, 3)).join("|")})`, "i");
/** What each conversion of `strptime` reads, and the range of a number. */
const FIELDS: Record<string, [shape: RegExp, least?: number, most?: number]> = {
  Y: [/^ *\d{1,4}/],
  m: [/^ *\d\d?/, 1, 12],
  d: [/^ *\d\d?/, 1, 31],
  H: [/^ *\d\d?/, 0, 23],
  M: [/^ *\d\d?/, 0, 59],
  S: [/^ *\d\d?/, 0, 61],
  a: [nameOf(DAYS)],
  b: [nameOf(MONTHS)],
  z: [/^ *(Z|[-+]\d\d(:?\d\d)?)/],
  Z: [/^\S*/],
};

function lack(what: string): never {
  throw new Unsupported(encode(`jq's ${what}`));
}

/** The seconds since the epoch for a number, or for the list that `gmtime` makes. */
function secondsOf(value: Value, zone: Zone): number {
  if (typeof value === "number") return Math.floor(value);
  const fields = asList(value, "is not a parsed datetime").map((field) => Math.trunc(asNumber(field)));
  if (fields.length < 8) raise("mktime requires parsed datetime inputs");
  const [year = 0, month = 0, day = 0, ...time] = fields;
  return fromLocal(toSeconds(year, month + 1, day, time[0], time[1], time[2]), zone);
}

function partsOf(time: number, zone: Zone): number[] {
  const local = Math.floor(time) + zone(time).offset;
  const [year, month, day, hour, minute, second, weekday] = toFields(local);
  if (Number.isNaN(year)) raise("error converting number of seconds since epoch to datetime");
  const yearDay = Math.floor((local - toSeconds(year, 1, 1)) / 86_400);
  return [year, month - 1, day, hour, minute, second + (time - Math.floor(time)), weekday, yearDay];
}

function formatted(value: Value, format: string, zone: Zone): string {
  // These are extensions of GNU date, which the C library lacks.
  for (const [typed] of format.matchAll(/%[-_0+^#\d]*./gs)) if (/[Nq:+]/.test(typed)) lack(`strftime ${typed}`);
  return strftime(format, { seconds: secondsOf(value, zone), nanos: 0 }, zone, lack);
}

function parsed(text: string, format: string): number[] {
  const fields: Record<string, number> = { Y: 1900, m: 1, d: 1, H: 0, M: 0, S: 0 };
  const mismatch = () => raise(`date "${text}" does not match format "${format}"`);
  const expanded = format.replace(/%(.)/gs, (typed, letter) => SHORTHANDS[letter] ?? typed);
  let rest = text;
  for (const [typed, letter] of expanded.matchAll(/%(.)|./gs)) {
    const [shape, least = -Infinity, most = Infinity] = letter
      ? (FIELDS[letter] ?? lack(`strptime ${typed}`))
      : typed === " "
        ? [/^\s*/]
        : [];
    const found = (shape ? shape.exec(rest)?.[0] : rest.startsWith(typed) ? typed : undefined) ?? mismatch();
    if (Number(found) < least || Number(found) > most) mismatch();
    if (letter === "b") fields.m = 1 + MONTHS.findIndex((month) => month.toLowerCase().startsWith(found.toLowerCase()));
    else if (letter) fields[letter] = Number(found);
    rest = rest.slice(found.length);
  }
  const { Y = 0, m = 0, d = 0, H = 0, M = 0, S = 0 } = fields;
  return rest.trim() ? mismatch() : [Y, m - 1, d, H, M, S, ...partsOf(toSeconds(Y, m, d), UTC).slice(6)];
}

/** By name and number of arguments. */
export const DATES: Record<string, Builtin> = {
  ...plain({
    "gmtime/0": (value) => partsOf(asNumber(value), UTC),
    "mktime/0": (value) => secondsOf(asList(value), UTC),
    "strftime/1": (value, [format]) => formatted(value, requireString(format), UTC),
    "strptime/1": (value, [format]) => parsed(requireString(value), requireString(format)),
  }),
  "localtime/0": ({ value }, _args, world) => [{ value: partsOf(asNumber(value), world.zone()) }],
  *"strflocaltime/1"(input, args, world) {
    for (const [format] of combinations(args, input))
      yield { value: formatted(input.value, requireString(format), world.zone()) };
  },
};
