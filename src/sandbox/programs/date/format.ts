import { toFields, toSeconds, type Zone } from "./zone.js";

/** A point in time. `nanos` is never negative. */
export interface Moment {
  seconds: number;
  nanos: number;
}

/** The moment that a count of milliseconds since the epoch stands for. */
export function momentOf(ms: number): Moment {
  const seconds = Math.floor(ms / 1000);
  return { seconds, nanos: Math.min(Math.round((ms - seconds * 1000) * 1000) * 1000, 999_999_999) };
}

/** The English names, from Sunday. */
export const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

/** The English names, from January. */
export const MONTHS = "January February March April May June July August September October November December".split(
  " ",
);

const COMPOSITE: Record<string, string> = {
  c: "%a %b %e %H:%M:%S %-Y",
  D: "%m/%d/%y",
  x: "%m/%d/%y",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  X: "%H:%M:%S",
};
const CONVERSION = /%([-_0+^#]*)(\d*)([EO]?)(:{0,3}z|.|$)/gs;
/** The conversions that take the modifier `E`, and those that take `O`. */
const MODIFIED: Record<string, RegExp> = { E: /[cCxXyYnpPqrRstTuzZ]/, O: /[^aAcDFxXY%]/, "": /./s };
/** Widths above this are not padded to, so that a format cannot make a text of any size. */
const MAX_WIDTH = 1024;

function padded(text: string, width: number, pad: string): string {
  return pad === "-" ? text : text.padStart(width, pad === "0" || pad === "+" ? "0" : " ");
}

function signed(sign: string, digits: string, width: number, pad: string): string {
  return pad === "_" ? padded(sign + digits, width, pad) : sign + padded(digits, width - sign.length, pad);
}

function offsetText(offset: number, colons: number, width: number | undefined, pad: string): string {
  const [, , , hour, minute, second] = toFields(Math.abs(offset));
  const shown = colons < 3 ? colons || 1 : second ? 2 : minute ? 1 : 0;
  const hours = hour + (Math.abs(offset) >= 86_400 ? 24 : 0);
  const rest = [minute, second].slice(0, shown).map((part) => `:${String(part).padStart(2, "0")}`);
  const digits = colons ? hours + rest.join("") : String(hours * 100 + minute);
  return signed(offset < 0 ? "-" : "+", digits, width ?? (colons ? 3 + 3 * shown : 5), pad || "0");
}

/**
 * Formats a moment as GNU date does in the C locale. `onGap` is told of what cannot be formatted exactly: a zone's
 * abbreviation that the sandbox does not know, a huge width, or flags on a locale's alternative form.
 */
export function strftime(format: string, moment: Moment, zone: Zone, onGap?: (what: string) => void): string {
  const { offset, name } = zone(moment.seconds);
  const local = moment.seconds + offset;
  const [year, month, day, hour, minute, second, weekday] = toFields(local);
  if (Number.isNaN(year)) onGap?.("years beyond 275760");
  const yearDay = Math.floor((local - toSeconds(year, 1, 1)) / 86_400);
  const thursday = local + (3 - ((weekday + 6) % 7)) * 86_400;
  const [isoYear] = toFields(thursday);
  /** Each has its value, its usual width and its usual padding. */
  const numbers: Record<string, [number, number, string?]> = {
    C: [Math.trunc(year / 100), 2],
    d: [day, 2],
    e: [day, 2, "_"],
    g: [Math.abs(isoYear % 100), 2],
    G: [isoYear, 4],
    H: [hour, 2],
    I: [hour % 12 || 12, 2],
    j: [yearDay + 1, 3],
    k: [hour, 2, "_"],
    l: [hour % 12 || 12, 2, "_"],
    m: [month, 2],
    M: [minute, 2],
    q: [Math.ceil(month / 3), 1],
    s: [moment.seconds, 1],
    S: [second, 2],
    u: [weekday || 7, 1],
    U: [Math.floor((yearDay - weekday + 7) / 7), 2],
    V: [Math.floor((thursday - toSeconds(isoYear, 1, 1)) / 604_800) + 1, 2],
    w: [weekday, 1],
    W: [Math.floor((yearDay - ((weekday + 6) % 7) + 7) / 7), 2],
    y: [Math.abs(year % 100), 2],
    Y: [year, 4],
  };
  const [A = "", B = "", p] = [DAYS[weekday], MONTHS[month - 1], hour < 12 ? "AM" : "PM"];
  const [a, b] = [A.slice(0, 3), B.slice(0, 3)];
  const texts: Record<string, string | undefined> = { a, A, b, B, h: b, p, P: p, Z: name ?? "", n: "\n", t: "\t" };

  const convert = (typed: string, flags: string, digits: string, modifier: string, letter: string): string => {
    if (Number(digits) > MAX_WIDTH) onGap?.(`a width above ${MAX_WIDTH}`);
    const width = digits ? Math.min(Number(digits), MAX_WIDTH) : undefined;
    const pad = flags.replace(/[#^]/g, "").slice(-1);
    const finish = (text: string) => padded(flags.includes("^") ? text.toUpperCase() : text, width ?? 0, pad);
    if (typed === "%%") return "%";
    if (modifier ? flags || digits || /[:q]/.test(letter) : letter === "%") onGap?.(`the format ${typed}`);
    if (!MODIFIED[modifier]?.test(letter)) return finish(typed);
    if (letter.endsWith("z")) return offsetText(offset, letter.length - 1, width, pad);
    if (letter === "N") {
      const fraction = String(moment.nanos).padStart(9, "0").slice(0, width);
      if (typed === "%-N") return fraction;
      return fraction.replace(/(?<=.)0+$/, "").padEnd(pad === "-" ? 0 : (width ?? 9), pad === "_" ? " " : "0");
    }
    if (letter === "F") {
      const yearFormat = pad || width ? `%${pad}${Math.max((width ?? 0) - 6, 1)}Y` : "%+4Y";
      return expand(`${yearFormat}-%m-%d`);
    }
    const composite = COMPOSITE[letter];
    if (composite) return finish(expand(letter === "D" ? `%m/%d/%${pad}y` : composite));
    const number = numbers[letter];
    if (number) {
      const [value, usual, filler = "0"] = number;
      const hasPlus = pad === "+" && /[CgGyY]/.test(letter) && (value >= 10 ** usual || (width ?? 0) > usual);
      return signed(value < 0 ? "-" : hasPlus ? "+" : "", String(Math.abs(value)), width ?? usual, pad || filler);
    }
    const text = texts[letter];
    if (text === undefined) return /[ -~]/.test(letter) ? finish(typed) : padded(typed, width ?? 0, pad);
    if (letter === "Z" && name === undefined) onGap?.("the abbreviation of this time zone");
    if (letter === "P" || (flags.includes("#") && /[pZ]/.test(letter))) return finish(text).toLowerCase();
    return finish(flags.includes("#") ? text.toUpperCase() : text);
  };
  const expand = (text: string): string => text.replace(CONVERSION, convert);
  return expand(format);
}
