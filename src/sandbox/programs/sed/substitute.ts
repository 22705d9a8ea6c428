import { inCase } from "../../patterns/change-case.js";
import { groupText, type Regex, type Spans } from "../../patterns/regex.js";
import { replaceMatches } from "../../patterns/replace.js";
import { type Bytes, charSize } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import type { Piece, Substitution } from "./script.js";

function expand(pieces: Piece[], text: Bytes, spans: Spans, { utf8, meter }: Context): Bytes {
  let [result, lasting, once] = ["", "E", ""];
  const change = (part: Bytes, letter: string) => inCase(part, "uU".includes(letter) ? "upper" : "lower", utf8, meter);
  for (const piece of pieces) {
    if (typeof piece === "object") {
      if ("ul".includes(piece.change)) once = piece.change;
      else [lasting, once] = [piece.change, ""];
      continue;
    }
    const part = typeof piece === "number" ? groupText(text, spans, piece) : piece;
    meter.allow(result.length + part.length);
    meter.step(0.25);
    if (!part) continue;
    const first = once ? (utf8 ? charSize(part, 0) : 1) : 0;
    if (once) result += change(part.slice(0, first), once);
    result += lasting === "E" ? part.slice(first) : change(part.slice(first), lasting);
    once = "";
  }
  return result;
}

/** What an `s` command makes of a text, or `undefined` if it replaces nothing. */
export function substitute(text: Bytes, regex: Regex, substitution: Substitution, context: Context): Bytes | undefined {
  const { replacement, occurrence, global } = substitution;
  const replace = (spans: Spans) => expand(replacement, text, spans, context);
  const { result, count } = replaceMatches(
    text,
    regex,
    occurrence,
    global ? Infinity : occurrence,
    replace,
    context.meter,
  );
  return count > 0 ? result : undefined;
}
