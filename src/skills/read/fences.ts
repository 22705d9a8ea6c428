import { fieldNamed } from "./field-table.js";

/** A text, split at its `---` fences. */
export interface Fenced {
  fields: string;
  /** The line on which the fields start. */
  firstLine: number;
  body: string;
  /** The mistakes in the fences that were repaired. */
  repairs: { line: number; message: string }[];
}

// A word processor turns three hyphens into a dash.
const OPENING = /^[^\S\n]*(?:-{3,}|[—–][—–-]*)[^\S\n]*(?:\n|$)/;
const CLOSING = /(?<=^|\n)(?:-{3,}|[—–][—–-]*|\.\.\.)[^\S\n]*(?:\n|$)/;
const INDENTED_CLOSING = /(?<=^|\n)[^\S\n]+---[^\S\n]*(?:\n|$)/;

/** How many characters are searched for an opening fence that comes after a title or a comment. */
const MAX_PREAMBLE = 2000;

const countLines = (text: string) => text.split("\n").length;

function opensWithField(text: string): boolean {
  const key = /^([\w-]+):/.exec(text)?.[1];
  return key !== undefined && fieldNamed(key) !== undefined;
}

/** Finds the offset at which the fields start. `repair` describes a mistake in the opening fence or above it. */
function findOpening(text: string): { start: number; repair?: string } | undefined {
  const first = Math.max(0, text.search(/[^\s\u200B]/));
  const fence = OPENING.exec(text.slice(first))?.[0];
  if (fence) {
    const start = first + fence.length;
    if (first > 0) return { start, repair: "Blank space above the opening --- was skipped." };
    return fence.trimEnd() === "---" ? { start } : { start, repair: `${fence.trim()} was read as the opening ---.` };
  }
  if (/^(name|description):/.test(text.slice(first)) && CLOSING.test(text)) {
    return { start: first, repair: "The opening --- is missing; the fields were read from the top." };
  }
  const lower = text.slice(0, MAX_PREAMBLE).indexOf("\n---\n");
  // If a code fence starts above it (after the first line), this frontmatter is an example in the text.
  if (lower < 0 || /\n\s*(```|~~~)/.test(text.slice(first, lower)) || !opensWithField(text.slice(lower + 5))) return;
  return { start: lower + 5, repair: "The text above the opening --- was skipped." };
}

/** Finds the frontmatter. Returns `undefined` if there is none, and `unclosed` if the closing fence is missing. */
export function findFences(text: string): Fenced | "unclosed" | undefined {
  const opening = text.startsWith("---\n") ? { start: 4 } : findOpening(text);
  if (!opening) return undefined;
  const below = text.slice(opening.start);
  const plain = below.indexOf("\n---\n");
  const reach = plain < 0 ? below : below.slice(0, plain + 5);
  // If there is a normal closing fence, a line with only a dash above it is text and not a fence.
  const isOrdinary = plain >= 0 && !reach.startsWith("---") && reach.indexOf("\n---") === plain;
  const closing =
    isOrdinary && !reach.includes("\n...\n")
      ? { index: plain + 1, 0: "---\n" }
      : (CLOSING.exec(reach) ?? INDENTED_CLOSING.exec(reach));
  if (!closing) return "unclosed";

  const fields = below.slice(0, closing.index);
  const firstLine = opening.start === 4 && !opening.repair ? 2 : countLines(text.slice(0, opening.start));
  const repairs = opening.repair ? [{ line: 1, message: opening.repair }] : [];
  if (closing[0].trimEnd() !== "---") {
    repairs.push({
      line: firstLine + countLines(fields) - 1,
      message: `${closing[0].trim()} was read as the closing ---.`,
    });
  }
  return { fields, firstLine, body: below.slice(closing.index + closing[0].length), repairs };
}
