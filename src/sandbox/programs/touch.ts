import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { momentOf } from "./date/format.js";
import { parseDate, parseStamp } from "./date/parse.js";
import { zoneOf } from "./date/zone.js";
import { setModified } from "./gnu/attributes.js";
import { attempt, fail, lack, misuse, quoteName, quoteValue } from "./gnu/messages.js";
import { forEach } from "./gnu/operands.js";

const parse = defineOptions({
  options: {
    access: "-a",
    modification: "-m",
    noCreate: "-c --no-create",
    date: "-d --date =",
    stamp: "-t =",
    reference: "-r --reference =",
    noFollow: "-h --no-dereference",
    ignored: "-f",
  },
  lacking: "--time",
});

/** Makes files, and sets their modification times. */
export const touch: Program = (context) => {
  const { options, operands } = parse(context);
  const { date, stamp, reference, noFollow } = options;
  const zone = zoneOf(context.env.get("TZ"));
  if (stamp !== undefined && (date ?? reference) !== undefined)
    misuse(context, "cannot specify times from more than one source");
  let ms: number | undefined;
  if (reference !== undefined) {
    ms = attempt(`failed to get attributes of ${quoteName(context, reference)}`, () =>
      context.stat(reference, !noFollow),
    ).modifiedMs;
  }
  const typed = stamp ?? date;
  if (typed !== undefined) {
    const moment = (stamp === undefined ? parseDate : parseStamp)(typed, momentOf(ms ?? context.now()), zone);
    ms = moment
      ? moment.seconds * 1000 + moment.nanos / 1e6
      : fail(`invalid date format ${quoteValue(context, typed)}`);
  }
  if (Number.isNaN(new Date(ms ?? 0).getTime())) lack("years beyond 275760 in touch");
  if (operands.length === 0) misuse(context, "missing file operand");
  return forEach(context, operands, (name) => {
    const entry = context.find(name, !noFollow);
    if (name === "-") lack("touch -");
    if (entry?.kind === "other" || (!entry && options.noCreate)) return;
    attempt(`cannot touch ${quoteName(context, name)}`, () => {
      if (!entry && (noFollow || name.endsWith("/"))) context.stat(name);
      if (!entry) context.create(name, true).close();
      if ((entry || ms !== undefined) && (options.modification || !options.access))
        setModified(context, name, ms, !noFollow);
    });
  });
};
