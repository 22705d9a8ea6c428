// The sandbox's time zone is UTC, so local times are universal ones.
import { raise, type Value } from "../values.js";
import { asList, asNumber, asText, plain, Unsupported } from "./table.js";

const DAY_MS = 86_400_000;
const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");
const SHORTHANDS: Record<string, string> = {
  F: "%Y-%m-%d",
  T: "%H:%M:%S",
  R: "%H:%M",
  D: "%m/%d/%y",
  n: "\n",
  t: "\t",
};

/** A moment, given as seconds or as the list that `gmtime` makes. */
function dateOf(value: Value): Date {
  if (typeof value === "number") return new Date(Math.floor(value) * 1000);
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = asList(
    value,
    "is not a parsed datetime",
  ).map(asNumber);
  return new Date(Date.UTC(year, month, day, hour, minute, second));
}

const dayOfYear = (date: Date) => Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear())) / DAY_MS);

function partsOf(date: Date, fraction = 0): number[] {
  const time = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds() + fraction];
  return [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate(), ...time, date.getUTCDay(), dayOfYear(date)];
}

const expanded = (format: string) => format.replace(/%(.)/gs, (typed, letter) => SHORTHANDS[letter] ?? typed);

function formatted(date: Date, format: string): string {
  if (Number.isNaN(date.getTime())) raise("error converting number of seconds since epoch to datetime");
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0, weekday = 0, yearDay = 0] = partsOf(date);
  const pad = (number: number, width = 2, filler = "0") => String(number).padStart(width, filler);
  const fields: Record<string, string | number | undefined> = {
    ...{ Y: year, y: pad(year % 100), m: pad(month + 1), d: pad(day), e: pad(day, 2, " "), j: pad(yearDay + 1, 3) },
    ...{ H: pad(hour), I: pad(hour % 12 || 12), M: pad(minute), S: pad(second), p: hour < 12 ? "AM" : "PM" },
    ...{ A: DAYS[weekday], a: DAYS[weekday]?.slice(0, 3), B: MONTHS[month], b: MONTHS[month]?.slice(0, 3) },
    ...{ u: weekday || 7, w: weekday, s: date.getTime() / 1000, Z: "UTC", z: "+0000", "%": "%" },
  };
  return expanded(format).replace(/%(.)/gs, (typed, letter) => {
    if (fields[letter] === undefined) throw new Unsupported(`strftime ${typed}`);
    return String(fields[letter]);
  });
}

function parsed(text: string, format: string): number[] {
  const fields: Record<string, number> = { Y: 1900, m: 1, d: 1, H: 0, M: 0, S: 0 };
  const mismatch = () => raise(`date "${text}" does not match format "${format}"`);
  let rest = text;
  for (const [typed, letter] of expanded(format).matchAll(/%(.)|./gs)) {
    if (letter && !/[YmdHMSzZ]/.test(letter)) throw new Unsupported(`strptime ${typed}`);
    const shape = letter && ({ Y: /^\d{1,4}/, z: /^(Z|[-+]\d\d:?\d\d)/, Z: /^[A-Z]*/ }[letter] ?? /^\d\d?/);
    const found = shape ? shape.exec(rest)?.[0] : rest.startsWith(typed) ? typed : undefined;
    if (letter) fields[letter] = Number(found);
    rest = rest.slice((found ?? mismatch()).length);
  }
  const { Y = 0, m = 0, d = 0, H = 0, M = 0, S = 0 } = fields;
  return rest.trim() ? mismatch() : partsOf(dateOf([Y, m - 1, d, H, M, S]));
}

/** By name and number of arguments. */
export const DATES = plain({
  "gmtime/0": (value) => partsOf(dateOf(asNumber(value)), asNumber(value) - Math.floor(asNumber(value))),
  "mktime/0": (value) => dateOf(asList(value)).getTime() / 1000,
  "strftime/1": (value, [format]) => formatted(dateOf(value), asText(format)),
  "strptime/1": (value, [format]) => parsed(asText(value), asText(format)),
});
