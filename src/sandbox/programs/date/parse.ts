import type { Moment } from "./format.js";
import { type Token, tokenize } from "./words.js";
import { fromLocal, toFields, toSeconds, type Zone, zoneOf } from "./zone.js";

const ZERO: Token = { kind: "U", value: 0, size: 0, nanos: 0 };

/** What the items of a date string say. */
class Items {
  /** The kinds of item that were read. None may come twice. */
  seen = new Set<"time" | "date" | "weekday" | "zone">();
  isValid = true;
  year?: { value: number; size: number };
  month?: number;
  day?: number;
  time?: [hour: number, minute: number, second: number, nanos: number];
  weekday?: [ordinal: number, day: number];
  offset?: number;
  isDaylight?: boolean;
  /** Years, months, days, hours, minutes, seconds and nanoseconds to add. */
  relative?: number[];

  see(kind: "time" | "date" | "weekday" | "zone"): void {
    if (this.seen.has(kind)) this.isValid = false;
    this.seen.add(kind);
  }

  setDate(year: Items["year"], month: number, day: number): void {
    this.see("date");
    Object.assign(this, { year: year ?? this.year, month, day });
  }

  setZone(offset: number): void {
    this.see("zone");
    this.offset = offset;
  }

  /** Reads `+5`, `+0530` or `+05:30`. */
  setOffset([hours = ZERO, , minutes]: Token[], base = 0): void {
    const size = Math.abs(hours.value);
    const total = minutes || hours.size <= 2 ? size * 60 + (minutes?.value ?? 0) : size - Math.floor(size / 100) * 40;
    if (total > 24 * 60) this.isValid = false;
    this.setZone(base + total * (hours.value < 0 || Object.is(hours.value, -0) ? -60 : 60));
  }

  /** Reads a time of day with its am or pm, or with its offset. */
  setTime(tokens: Token[]): void {
    const end = tokens.findIndex(({ kind }) => kind === "P" || kind === "S");
    const [hour = ZERO, , minute = ZERO, , second = ZERO] = end < 0 ? tokens : tokens.slice(0, end);
    const half = tokens[end]?.kind === "P" ? tokens[end].value : undefined;
    if (half !== undefined && (hour.value < 1 || hour.value > 12)) this.isValid = false;
    if (tokens[end]?.kind === "S") this.setOffset(tokens.slice(end));
    this.see("time");
    this.time = [half === undefined ? hour.value : (hour.value % 12) + half, minute.value, second.value, second.nanos];
  }

  /** A number on its own is a year, a whole date or a time, depending on what came before it. */
  setNumber({ value, size }: Token): void {
    const [high, low] = [Math.floor(value / 100), value % 100];
    if (this.seen.has("date") && !this.year && !this.relative && (this.time || size > 2)) this.year = { value, size };
    else if (size > 4) this.setDate({ value: Math.floor(high / 100), size: size - 4 }, high % 100, low);
    else {
      this.see("time");
      this.time = size > 2 ? [high, low, 0, 0] : [value, 0, 0, 0];
    }
  }

  add({ value, nanos }: Token, unit: Token, direction = 1): void {
    const amount = (at: number) => (at === unit.size ? value * unit.value : at === 6 ? nanos : 0) * direction;
    this.relative = (this.relative ?? [0, 0, 0, 0, 0, 0, 0]).map((sum, at) => sum + amount(at));
  }
}

const negated = (token: Token) => ({ ...token, value: -token.value });

type Rule = [RegExp, (items: Items, ...tokens: Token[]) => void];

/** GNU's grammar, as patterns over the kinds of tokens. The first rule that matches is taken. */
const RULES: Rule[] = [
  [
    /USS(T(U:U(:[UD])?(S(:U)?)?|US(:U)?))?(?!T)/y,
    (items, year, month, day, _letter, ...time) => {
      items.setDate(year, -month.value, -day.value);
      if (time.length > 0) items.setTime(time);
    },
  ],
  [
    /US[RC]/y,
    (items, number, count, unit) => {
      items.setNumber(number);
      items.add(count, unit);
    },
  ],
  [/U(:U(:[UD])?)?P|U:U(:[UD])?(S(:U)?)?|US(?!S)(:U)?/y, (items, ...time) => items.setTime(time)],
  [
    /U\/U\/U/y,
    (items, first, _slash, second, _again, third) =>
      first.size >= 4
        ? items.setDate(first, second.value, third.value)
        : items.setDate(third, first.value, second.value),
  ],
  [/U\/U/y, (items, month, _slash, day) => items.setDate(undefined, month.value, day.value)],
  [/UMS/y, (items, day, month, year) => items.setDate(negated(year), month.value, day.value)],
  [/UMU?/y, (items, day, month, year) => items.setDate(year, month.value, day.value)],
  [/MSS/y, (items, month, day, year) => items.setDate(negated(year), month.value, -day.value)],
  [/MU(,U)?/y, (items, month, day, _comma, year) => items.setDate(year, month.value, day.value)],
  [
    /W,?|[OU]W/y,
    (items, first, second) => {
      items.see("weekday");
      items.weekday = first.kind === "W" ? [0, first.value] : [first.value, second.value];
    },
  ],
  [/([OUS][RC]|[DE]C)A?/y, (items, count, unit, ago) => items.add(count, unit, ago?.value)],
  [/[RC]A?/y, (items, unit, ago) => items.add({ ...ZERO, value: 1 }, unit, ago?.value)],
  [/H/y, (items, days) => items.add(days, { ...ZERO, value: 1, size: 2 })],
  [
    /[ZT]S[RC]/y,
    (items, zone, count, unit) => {
      items.setZone(zone.value);
      items.add(count, unit);
    },
  ],
  [/ZS(:U)?/y, (items, zone, ...offset) => items.setOffset(offset, zone.value)],
  [/ZX|Y/y, (items, zone) => items.setZone(zone.value + 3600)],
  [/[ZT]/y, (items, zone) => items.setZone(zone.value)],
  [
    /LX?|J/y,
    (items, zone, daylight) => {
      items.see("zone");
      if (zone.kind === "L") items.isDaylight = zone.value === 1 || daylight !== undefined;
    },
  ],
  [/U(?!S)/y, (items, number) => items.setNumber(number)],
];

function readItems(tokens: Token[]): Items | undefined {
  const kinds = tokens.map(({ kind }) => kind).join("");
  const items = new Items();
  for (let at = 0; at < kinds.length; ) {
    const rule = RULES.find(([pattern]) => {
      pattern.lastIndex = at;
      return pattern.test(kinds);
    });
    if (!rule) return undefined;
    rule[1](items, ...tokens.slice(at, rule[0].lastIndex));
    at = rule[0].lastIndex;
  }
  return items.isValid ? items : undefined;
}

function normalized(seconds: number, nanos: number): Moment {
  const carry = Math.floor(nanos / 1e9);
  return { seconds: seconds + carry + 0, nanos: nanos - carry * 1e9 + 0 };
}

function resolve(items: Items, now: Moment, localZone: Zone): Moment | undefined {
  const { seen, year: typedYear, weekday, offset, relative } = items;
  const state = localZone(now.seconds);
  const today = toFields(now.seconds + state.offset);
  const namesDay = seen.has("date") || weekday !== undefined;
  const [hour, minute, second, nanos] =
    items.time ?? (relative && !namesDay ? [today[3], today[4], today[5], now.nanos] : [0, 0, 0, 0]);
  const century = typedYear?.size === 2 && typedYear.value >= 0 ? (typedYear.value < 69 ? 2000 : 1900) : 0;
  let [year, month, day] = [(typedYear?.value ?? today[0]) + century, items.month ?? today[1], items.day ?? today[2]];
  const isDaylight = items.isDaylight ?? (namesDay || items.time ? undefined : state.isDaylight);
  const zone: Zone = offset === undefined ? localZone : () => ({ ...state, offset });
  const find = (daylight?: boolean) =>
    fromLocal(toSeconds(year, month, day, hour, minute, second), zone, offset === undefined ? daylight : undefined);
  const fieldsAt = (seconds: number) => toFields(seconds + zone(seconds).offset);

  let seconds = find(isDaylight);
  const found = fieldsAt(seconds);
  if ([year, month, day, hour, minute, second].some((field, at) => field !== found[at])) return undefined;
  if (weekday && !seen.has("date")) {
    const [ordinal, wanted] = weekday;
    day += ((wanted - found[6] + 7) % 7) + 7 * (ordinal - (ordinal > 0 && wanted !== found[6] ? 1 : 0));
    seconds = find();
    [year, month, day] = fieldsAt(seconds);
  }
  const [years = 0, months = 0, days = 0, hours = 0, minutes = 0, more = 0, moreNanos = 0] = relative ?? [];
  if (years || months || days) {
    [year, month, day] = [year + years, month + months, day + days];
    seconds = find(isDaylight);
  }
  return normalized(seconds + hours * 3600 + minutes * 60 + more, nanos + moreNanos);
}

/** Reads a date string as GNU's `date -d` does. It gives `undefined` for an invalid one. */
export function parseDate(text: string, now: Moment, outerZone: Zone): Moment | undefined {
  const [, name, rest = text] = /^\s*TZ="([^"\\]*)"(.*)/s.exec(text) ?? [];
  const zone = name === undefined ? outerZone : zoneOf(name);
  const states = [0, 90, 180, 270].map((days) => zone(now.seconds + days * 86_400));
  const tokens = tokenize(rest, new Map(states.map(({ name = "", isDaylight }) => [name, Number(isDaylight)])));
  const [first, number, extra] = tokens;
  if (first?.kind === "@") {
    return number && !extra && "USDE".includes(number.kind) ? normalized(number.value, number.nanos) : undefined;
  }
  const items = readItems(rest.trim() ? tokens : [{ ...ZERO, size: 1 }]);
  return items && resolve(items, now, zone);
}

/** Reads `[[CC]YY]MMDDhhmm[.ss]`, the form of `touch -t`. */
export function parseStamp(text: string, now: Moment, zone: Zone): Moment | undefined {
  const [, year, month, day, hour, minute, second = "00"] =
    /^(\d\d|\d{4})?(\d\d)(\d\d)(\d\d)(\d\d)(?:\.(\d\d))?$/.exec(text) ?? [];
  const leap = second === "60" ? ":59 1 sec" : `:${second}`;
  return month ? parseDate(`${month}/${day}${year ? `/${year}` : ""} ${hour}:${minute}${leap}`, now, zone) : undefined;
}
