import type { Meter } from "../meter.js";
import type { Bytes } from "../system/bytes.js";
import type { Regex, Spans } from "./regex.js";
import { TextBuilder } from "./text-builder.js";

/**
 * Replaces the matches from number `first` to number `last`, counted from 1, as sed and awk do. An empty match that
 * touches the match before it does not count.
 */
export function replaceMatches(
  text: Bytes,
  regex: Regex,
  first: number,
  last: number,
  replacement: (spans: Spans) => Bytes,
  meter: Meter,
): { result: Bytes; count: number } {
  let spans = regex.find(text);
  if (!spans) return { result: text, count: 0 };
  const builder = new TextBuilder(meter);
  let [seen, copied, previousEnd] = [0, 0, -1];
  while (spans) {
    const [start, end]: Spans = spans;
    if ((end > start || start > previousEnd) && ++seen >= first) {
      builder.add(text.slice(copied, start));
      builder.add(replacement(spans));
      copied = end;
    }
    previousEnd = end;
    spans = seen < last ? regex.find(text, Math.max(end, start + 1)) : undefined;
  }
  builder.add(text.slice(copied));
  return { result: builder.text, count: Math.max(0, seen - first + 1) };
}
