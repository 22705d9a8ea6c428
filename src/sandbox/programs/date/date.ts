import type { Bytes } from "../../system/bytes.js";
import type { Program } from "../../system/context.js";
import { defineOptions } from "../../system/options.js";
import { formatTime } from "../gnu/facts.js";
import { attempt, choose, expectOperands, fail, lack, misuse, quoteValue, showName } from "../gnu/messages.js";
import { forEach, openInput, readLines } from "../gnu/operands.js";
import type { Moment } from "./format.js";
import { momentOf } from "./format.js";
import { parseDate } from "./parse.js";
import { zoneOf } from "./zone.js";

const parse = defineOptions({
  options: {
    date: "-d --date =",
    file: "-f --file =",
    reference: "-r --reference =",
    iso: "-I --iso-8601 =?",
    email: "-R --rfc-email --rfc-822 --rfc-2822",
    rfc3339: "--rfc-3339 =",
    utc: "-u --utc --universal --uct",
  },
  lacking: "-s --set --debug --resolution",
});

const TIMES = { hours: "T%H%:z", minutes: "T%R%:z", date: "", seconds: "T%T%:z", ns: "T%T,%N%:z" };

/** Prints the time, or the one that a date string or a file gives. */
export const date: Program = function* (context) {
  const { options, operands, given } = parse(context);
  const formats = given.flatMap(({ key, value }) => {
    if (key === "email") return "%a, %d %b %Y %T %z";
    if (key === "iso")
      return `%Y-%m-%d${TIMES[choose(context, "--iso-8601", value ?? "date", ["hours", "minutes", "date", "seconds", "ns"])]}`;
    if (key !== "rfc3339") return [];
    const time = TIMES[choose(context, "--rfc-3339", value ?? "", ["date", "seconds", "ns"])];
    return `%Y-%m-%d${time.replace("T", " ").replace(",", ".")}`;
  });
  const { file, reference } = options;
  const sources = [options.date, file, reference].filter((source) => source !== undefined).length;
  if (sources > 1) misuse(context, "the options to specify dates for printing are mutually exclusive");
  expectOperands(context, operands, 0, 1);
  const [operand] = operands;
  if (operand?.startsWith("+")) formats.push(operand.slice(1));
  else if (operand !== undefined) {
    if (sources > 0) misuse(context, `the argument ${quoteValue(context, operand)} lacks a leading '+'`);
    if (/^\d{8}(\d\d){0,2}(\.\d\d)?$/.test(operand)) lack("setting the clock with date");
    fail(`invalid date ${quoteValue(context, operand)}`);
  }
  if (formats.length > 1) fail("multiple output formats specified");

  const zone = zoneOf(options.utc ? "UTC" : context.env.get("TZ"));
  const print = (moment: Moment) =>
    context.print(`${formatTime(context, formats[0] ?? "%a %b %e %T %Z %Y", moment, zone)}\n`);
  const printDate = (text: Bytes): undefined => {
    context.step(500 + text.length * 20);
    print(parseDate(text, momentOf(context.now()), zone) ?? fail(`invalid date ${quoteValue(context, text)}`));
  };
  if (file !== undefined)
    return yield* forEach(context, yield* readLines(context, openInput(context, file), "\n"), printDate);
  if (options.date !== undefined) printDate(options.date);
  else if (reference === undefined) print(momentOf(context.now()));
  else print(momentOf(attempt(showName(context, reference), () => context.stat(reference)).modifiedMs));
  return 0;
};
