import { DAYS, MONTHS } from "./format.js";

/**
 * A token of a date string. Its `kind` is one character, so that the grammar can be written as patterns:
 *
 * - `U` and `S`: an unsigned and a signed integer. `D` and `E`: the same with a fraction.
 * - `M` month, `W` weekday, `P` am or pm, `O` ordinal, `A` ago or hence, `H` a day such as tomorrow.
 * - `R`: a unit of time, and `C` for the unit second.
 * - `Z` zone, `Y` daylight zone, `L` the local zone's own name, `X` the word DST, and `T` and `J` for those letters.
 * - Punctuation stands for itself, and `?` for an unknown word.
 */
export interface Token {
  kind: string;
  value: number;
  /** How many digits a number has. For a unit, the field that it adds to: 0 for years, up to 5 for seconds. */
  size: number;
  nanos: number;
}

type Meaning = [kind: string, value: number, size?: number];

/** Reads rows such as `EST -5`. */
function table(kind: string, rows: string, scale = 1): [string, Meaning][] {
  return rows.split(",").map((row) => {
    const [word = "", value, size] = row.split(" ");
    return [word, [kind, Number(value) * scale, Number(size)]];
  });
}

const ZONES = new Map([
  ...table(
    "Z",
    "GMT 0,UT 0,UTC 0,WET 0,ART -3,BRT -3,NST -3.5,AST -4,CLT -4,EST -5,CST -6,MST -7,PST -8,AKST -9,HST -10,HAST -10," +
      "SST -12,WAT 1,CET 1,MET 1,MEZ 1,EET 2,CAT 2,SAST 2,EAT 3,MSK 3,IST 5.5,SGT 8,KST 9,JST 9,GST 10,NZST 12",
    3600,
  ),
  ...table(
    "Y",
    "WEST 0,BST 0,BRST -3,NDT -3.5,ADT -4,CLST -4,EDT -5,CDT -6,MDT -7,PDT -8,AKDT -9,HADT -10,CEST 1,MEST 1,MESZ 1," +
      "EEST 2,MSD 3,NZDT 12",
    3600,
  ),
]);
const UNITS = new Map([
  ...table("R", "YEAR 1 0,MONTH 1 1,FORTNIGHT 14 2,WEEK 7 2,DAY 1 2,HOUR 1 3,MINUTE 1 4,MIN 1 4"),
  ...table("C", "SECOND 1 5,SEC 1 5"),
]);
const OTHERS = new Map([
  ...table("P", "AM 0,A.M. 0,PM 12,P.M. 12"),
  ...table("W", "TUES 2,WEDNES 3,THUR 4,THURS 4"),
  ...table("M", "SEPT 9"),
  ...table("H", "TOMORROW 1,YESTERDAY -1,TODAY 0,NOW 0"),
  ...table("O", "LAST -1,THIS 0,NEXT 1,FIRST 1,THIRD 3,FOURTH 4,FIFTH 5,SIXTH 6,SEVENTH 7,EIGHTH 8,NINTH 9,TENTH 10"),
  ...table("O", "ELEVENTH 11,TWELFTH 12"),
  ...table("A", "AGO -1,HENCE 1"),
  ...table("X", "DST 0"),
  ...table("T", "T -7", 3600),
  ...table("J", "J 0"),
]);
/** The military zones, from 12 hours west to 12 hours east. */
const LETTERS = "YXWVUTSRQPONZABCDEFGHIKLM";

function meaningOf(word: string, localNames: ReadonlyMap<string, number>): Meaning {
  const names = (name: string) => [name, name.slice(0, 3), `${name.slice(0, 3)}.`];
  const isNamed = (name: string) => names(name.toUpperCase()).includes(word);
  const [month, weekday] = [MONTHS.findIndex(isNamed), DAYS.findIndex(isNamed)];
  if (month >= 0) return ["M", month + 1];
  if (weekday >= 0) return ["W", weekday];
  const bare = word.replaceAll(".", "");
  const local = /^(GMT|UTC?)$/.test(bare) ? undefined : localNames.get(bare);
  if (local !== undefined) return ["L", local];
  const known = OTHERS.get(word) ?? ZONES.get(bare) ?? UNITS.get(word.replace(/S$/, ""));
  return known ?? (word.length === 1 ? ["Z", (LETTERS.indexOf(word) - 12) * 3600] : ["?", 0]);
}

/** Splits a date string into tokens. `localNames` has the local zone's abbreviations: 1 for daylight time, else 0. */
export function tokenize(text: string, localNames: ReadonlyMap<string, number>): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  for (const [typed, sign, digits, fraction] of text.matchAll(/(?:([-+])\s*)?(\d+)(?:[.,](\d+))?|[a-z][a-z.]*|\S/gi)) {
    if (typed === "(" || depth > 0) depth += typed === "(" ? 1 : typed === ")" ? -1 : 0;
    else if (digits) {
      const nanos = Number(fraction?.slice(0, 9).padEnd(9, "0") ?? 0);
      const kind = fraction ? (sign ? "E" : "D") : sign ? "S" : "U";
      const direction = sign === "-" ? -1 : 1;
      // A negative number is rounded down where its digits are cut.
      const cut = sign === "-" && /[1-9]/.test(fraction?.slice(9) ?? "") ? 1 : 0;
      tokens.push({ kind, value: direction * Number(digits), size: digits.length, nanos: direction * (nanos + cut) });
    } else if (typed !== "-" && typed !== "+") {
      const [kind, value, size = 0] = /^[a-z]/i.test(typed) ? meaningOf(typed.toUpperCase(), localNames) : [typed, 0];
      tokens.push({ kind, value, size, nanos: 0 });
    }
  }
  return tokens;
}
