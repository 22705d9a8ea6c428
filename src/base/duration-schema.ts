// This is separate from duration.ts, because the sandbox's workers load that file and must not load zod.
import * as z from "zod";
import { parseDuration } from "./duration.js";

function toMilliseconds(value: unknown, integers: boolean, context: z.RefinementCtx): number {
  const asInteger = integers && Number.isInteger(value) ? Number(value) / 1e6 : undefined;
  const ms = typeof value === "string" ? parseDuration(value.trim()) : asInteger;
  if (ms !== undefined && ms >= 0) return ms;
  const bare = /^\d+(\.\d+)?$/.test(String(value));
  context.addIssue({
    code: "custom",
    message: `${JSON.stringify(value)} is ${ms === undefined ? "not a" : "a negative"} duration.`,
    params: { hint: bare ? `Add a unit, as in "${value}s".` : 'Write one like "250ms", "5s" or "1h30m".' },
  });
  return z.NEVER;
}

/** A Go duration that is not negative, in milliseconds. */
export const duration = z.unknown().transform((value, context) => toMilliseconds(value, false, context));

/** Like `duration`, but also accepts an integer number of nanoseconds, as AGH does. */
export const durationOrNanoseconds = z.unknown().transform((value, context) => toMilliseconds(value, true, context));
