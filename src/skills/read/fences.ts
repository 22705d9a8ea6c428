import { fieldNamed } from "./field-table.js";

/** A text, split at its `---` fences. */
export interface Fenced {
  fields: string;
  /** The line on which the fields start. */
  firstLine: number;
  body: string;
  /** What was wrong with the fences. */
  slips: { line: number; message: string }[];
}

// A word processor turns three hyphens into a dash.
const OPENING = /^[^\S\n]*(?:-{3,}|[—–][—–-]*)[^\S\n]*(?:\n|$)/;
const CLOSING = /(?<=^|\n)(?:-{3,}|[—–][—–-]*|\.\.\.)[^\S\n]*(?:\n|$)/;
const INDENTED_CLOSING = /(?<=^|\n)[^\S\n]+---[^\S\n]*(?:\n|$)/;

/** How far down a fence is looked for, below a title or a comment. */
const MAX_PREAMBLE = 2000;

const countLines = (text: string) => text.split("\n").length;

function opensWithField(text: string): boolean {
  const key = /^([\w-]+):/.exec(text)?.[1];
  return key !== undefined && fieldNamed(key) !== undefined;
}

/** Where the fields start, and what lies above them that should not. */
function findOpening(text: string): { start: number; slip?: string } | undefined {
  const first = Math.max(0, text.search(/[^\s\u200B]/));
  const fence = OPENING.exec(text.slice(first))?.[0];
  if (fence) {
    const start = first + fence.length;
    if (first > 0) return { start, slip: "Blank space above the opening --- was skipped." };
    return fence.trimEnd() === "---" ? { start } : { start, slip: `${fence.trim()} was read as the opening ---.` };
  }
  if (/^(name|description):/.test(text.slice(first)) && CLOSING.test(text)) {
    return { start: first, slip: "The opening --- is missing; the fields were read from the top." };
  }
  const lower = text.slice(0, MAX_PREAMBLE).indexOf("\n---\n");
  // Below the first line, a code fence above it means that this is an example.
  if (lower < 0 || /\n\s*(```|~~~)/.test(text.slice(first, lower)) || !opensWithField(text.slice(lower + 5))) return;
  return { start: lower + 5, slip: "The text above the opening --- was skipped." };
}

/** Finds the frontmatter. Gives `undefined` for a text that has none, and `unclosed` for one that never ends it. */
export function findFences(text: string): Fenced | "unclosed" | undefined {
  const opening = text.startsWith("---\n") ? { start: 4 } : findOpening(text);
  if (!opening) return undefined;
  const below = text.slice(opening.start);
  const plain = below.indexOf("\n---\n");
  const reach = plain < 0 ? below : below.slice(0, plain + 5);
  // Where there is an ordinary fence, a lone dash above it is text.
  const isOrdinary = plain >= 0 && !reach.startsWith("---") && reach.indexOf("\n---") === plain;
  const closing =
    isOrdinary && !reach.includes("\n...\n")
      ? { index: plain + 1, 0: "---\n" }
      : (CLOSING.exec(reach) ?? INDENTED_CLOSING.exec(reach));
  if (!closing) return "unclosed";

  const fields = below.slice(0, closing.index);
  const firstLine = opening.start === 4 && !opening.slip ? 2 : countLines(text.slice(0, opening.start));
  const slips = opening.slip ? [{ line: 1, message: opening.slip }] : [];
  if (closing[0].trimEnd() !== "---") {
    slips.push({
      line: firstLine + countLines(fields) - 1,
      message: `${closing[0].trim()} was read as the closing ---.`,
    });
  }
  return { fields, firstLine, body: below.slice(closing.index + closing[0].length), slips };
}
