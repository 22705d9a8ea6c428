import type { Meter } from "../meter.js";
import { type Bytes, changeCase, isAscii } from "../system/bytes.js";
import { startOfCharacter } from "./characters.js";
import { flatten, TextBuilder } from "./text-builder.js";

const PART_BYTES = 256;

/** `changeCase` within the run's limits. Beyond ASCII that takes much time and memory, so it is given short parts. */
export function inCase(text: Bytes, to: "upper" | "lower", utf8: boolean, meter: Meter): Bytes {
  const builder = new TextBuilder(meter);
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = startOfCharacter(text, start + PART_BYTES);
    const part = text.slice(start, end);
    meter.step(isAscii(part) ? 1 : 2 * part.length);
    builder.add(flatten(changeCase(part, to, utf8)));
  }
  return builder.text;
}
