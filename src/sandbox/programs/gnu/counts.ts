import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { fail, quoteValue } from "./messages.js";

/** Reads a count with an optional unit, such as `2K` or `1MB`. It gives `NaN` for anything else. */
export function sizeIn(text: Bytes): number {
  const [, digits, unit, base] = /^(?:\s*\+?(\d+))?(?:(b)$|([kKmMGTPE](?:i?B)?)$|$)/.exec(text) ?? [];
  if (!digits && !unit && !base) return Number.NaN;
  const scale = base ? (/^.B/.test(base) ? 1000 : 1024) ** (1 + "KMGTPE".indexOf(base.charAt(0).toUpperCase())) : 1;
  const size = Number(digits ?? 1) * (unit ? 512 : scale);
  return size > 2 ** 64 ? Number.NaN : size;
}

/** Reads an option's value as a whole number of at least `least`. `problem` begins the message if it is not one. */
export function integerIn(context: Context, text: Bytes, problem: string, least = 0): number {
  const isValid = (least < 0 ? /^\s*[-+]?\d+$/ : /^\s*\+?\d+$/).test(text) && Number(text) >= least;
  return isValid ? Number(text) : fail(`${problem}: ${quoteValue(context, text)}`);
}
