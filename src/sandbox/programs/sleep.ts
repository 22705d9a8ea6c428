import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { expectOperands, misuse, quoteValue } from "./gnu/messages.js";

const parse = defineOptions({ options: {} });

const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** Waits for the sum of the times. */
export const sleep: Program = function* (context) {
  const { operands } = parse(context);
  expectOperands(context, operands, 1);
  let ms = 0;
  for (const time of operands) {
    const [, number, unit] =
      /^\s*\+?((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|0x[\da-f]+|inf(?:inity)?)([smhd]?)$/.exec(time) ?? [];
    if (!number) misuse(context, `invalid time interval ${quoteValue(context, time)}`);
    ms += (number.startsWith("inf") ? Infinity : Number(number)) * (UNIT_MS[unit || "s"] as number);
  }
  yield* context.sleep(ms);
  return 0;
};
