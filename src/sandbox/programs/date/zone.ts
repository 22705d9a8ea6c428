/** A time zone's state at one moment. */
interface ZoneState {
  /** Seconds east of UTC. */
  offset: number;
  isDaylight: boolean;
  /** The abbreviation, such as `CET`. It is `undefined` where the sandbox does not know it. */
  name: string | undefined;
}

/** A time zone. It takes seconds since the epoch. */
export type Zone = (seconds: number) => ZoneState;

/** Seconds since the epoch for a date and time in UTC. The month counts from 1, and fields may overflow. */
export function toSeconds(year: number, month: number, day: number, hour = 0, minute = 0, second = 0): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) / 1000 + hour * 3600 + minute * 60 + second;
}

/** The reverse of `toSeconds`, followed by the day of the week. */
export function toFields(seconds: number): [number, number, number, number, number, number, number] {
  const date = new Date(seconds * 1000);
  const day = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()] as const;
  return [...day, date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds(), date.getUTCDay()];
}

/** A zone whose offset never changes. */
export function fixedZone(offset: number, name?: string): Zone {
  return () => ({ offset, isDaylight: false, name });
}

/**
 * The host has the offsets of the tz database but not its abbreviations. Each row has a pattern of zone names, and then
 * standard offsets in hours, each with its abbreviations for standard and daylight time.
 */
const ABBREVIATIONS: [RegExp, string][] = [
  [/London|^GB/, "0 GMT BST"],
  [/Moscow/, "3 MSK"],
  [/Istanbul/, "3 +03"],
  [/^Europe.(?!Dublin|Guernsey|Jersey|Isle|Belfast)|^[CEW]ET$/, "0 WET WEST,1 CET CEST,2 EET EEST"],
  [/Sao_Paulo|Buenos_Aires|Bogota|Lima/, "-3 -03 -02,-5 -05"],
  [
    /^US|^[CEMPH]ST|New_York|Chicago|Denver|Los_Ang|Phoenix|Detroit|Anchorage|Toronto|Vancouver|Mexico_C|Honolulu/,
    "-5 EST EDT,-6 CST CDT,-7 MST MDT,-8 PST PDT,-9 AKST AKDT,-10 HST",
  ],
  [/Tokyo|Japan/, "9 JST"],
  [/Seoul/, "9 KST"],
  [/Shanghai|Taipei|PRC/, "8 CST"],
  [/Hong_Kong/, "8 HKT"],
  [/Kolkata|Calcutta|Jerusalem/, "5.5 IST,2 IST IDT"],
  [/Singapore|Kuala|Bangkok|Ho_Chi|Dubai/, "8 +08,7 +07,4 +04"],
  [/^Australia|Auckland/, "8 AWST,9.5 ACST ACDT,10 AEST AEDT,12 NZST NZDT"],
];

function databaseZone(timeZone: string): Zone | undefined {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
  // The host ignores case in a zone's name, and a Linux system does not.
  const known = format.resolvedOptions().timeZone;
  if (known !== timeZone && known.toLowerCase() === timeZone.toLowerCase()) return undefined;
  const offsetAt = (seconds: number) =>
    Math.abs(seconds) < 8e12 ? duration(/GMT(.*)/.exec(format.format(seconds * 1000))?.[1] || "0") : 0;
  const rows = ABBREVIATIONS.find(([pattern]) => pattern.test(timeZone))?.[1].split(",") ?? [];
  return (seconds) => {
    const [year] = toFields(seconds);
    const offset = offsetAt(seconds);
    const standard = Math.min(offset, offsetAt(toSeconds(year, 1, 1)), offsetAt(toSeconds(year, 7, 1)));
    const names = rows.map((row) => row.split(" ")).find(([hours]) => Number(hours) * 3600 === standard);
    const isDaylight = offset > standard;
    return { offset, isDaylight, name: year < 1970 ? undefined : names?.[isDaylight ? 2 : 1] };
  };
}

/** Reads `[+-]hh[:mm[:ss]]` as seconds. */
function duration(text: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = (text.match(/\d+/g) ?? []).map(Number);
  return (/^[-\u2212]/.test(text) ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds) + 0;
}

/** The local time at which a rule of a POSIX `TZ` value, such as `M3.2.0/2`, applies in a year. */
function transition(rule: string, year: number): number {
  const [date = "", time = "2"] = rule.split("/");
  const [first = 0, week = 0, weekday = 0] = (date.match(/\d+/g) ?? []).map(Number);
  if (date[0] === "J") return toSeconds(year, first < 60 ? 1 : 3, first < 60 ? first : first - 59) + duration(time);
  if (date[0] !== "M") return toSeconds(year, 1, first + 1) + duration(time);
  const day = 1 + ((weekday - toFields(toSeconds(year, first, 1))[6] + 7) % 7) + (week - 1) * 7;
  const start = toSeconds(year, first, day);
  return start - (start < toSeconds(year, first + 1, 1) ? 0 : 7 * 86_400) + duration(time);
}

const POSIX_ZONE =
  /^(?:([a-z]{3,})|<([-+\w]{3,})>)(?:([-+]?[\d:]+)(?:(?:([a-z]{3,})|<([-+\w]{3,})>)([-+]?[\d:]+)?(?:,(.+),(.+))?)?)?/i;

/** The zone that a value of `TZ` names. As in glibc, a value that names no zone means UTC. */
export function zoneOf(value = ""): Zone {
  const text = value.replace(/^:/, "");
  if (/^((Etc\/)?UTC)?$/.test(text)) return fixedZone(0, "UTC");
  // The host also knows short names, such as PST and JST, that are not in the tz database.
  const inDatabase = /^([A-Z]\w+\/.+|[A-Z][a-z]+|[CEMW]ET|[EMH]ST|[ECMP]ST\d[ECMP]DT|GB|NZ|PRC|RO[CK])$/.test(text);
  const zone = inDatabase && databaseZone(text);
  if (zone) return zone;
  const [, plain, quoted = "", west = "0", summer, quotedSummer, summerWest, start = "M3.2.0", end = "M11.1.0"] =
    POSIX_ZONE.exec(text) ?? [];
  const standard = { offset: 0 - duration(west), isDaylight: false, name: plain ?? quoted };
  const name = summer ?? quotedSummer;
  if (!name) return () => standard;
  const daylight = { offset: summerWest ? 0 - duration(summerWest) : standard.offset + 3600, isDaylight: true, name };
  return (seconds) => {
    const [year] = toFields(seconds);
    const [from, to] = [transition(start, year) - standard.offset, transition(end, year) - daylight.offset];
    return (from < to ? seconds >= from && seconds < to : seconds >= from || seconds < to) ? daylight : standard;
  };
}

/**
 * The moment at which a zone's clocks show a time, as C's `mktime` finds it. `local` is that time, counted as if it were
 * UTC. `isDaylight` says which of the zone's offsets the time is given in, if that is known.
 */
export function fromLocal(local: number, zone: Zone, isDaylight?: boolean): number {
  const first = zone(local);
  const second = zone(local - first.offset);
  const fits = zone(local - second.offset).offset === second.offset;
  // A time that the clocks skip is read in the offset from before the change.
  const found = local - (fits ? second.offset : Math.min(first.offset, second.offset));
  if (isDaylight === undefined || zone(found).isDaylight === isDaylight) return found;
  const other = [-1, 1, -90, 90, -180, 180]
    .map((days) => zone(found + days * 86_400))
    .find((state) => state.isDaylight === isDaylight);
  return other ? local - other.offset : found + (isDaylight ? -3600 : 3600);
}
