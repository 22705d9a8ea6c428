/**
 * Replaces the curly quotes and special spaces that word processors and web pages put into code. Offsets do not change.
 */
export function straighten(text: string): string {
  return text
    .replace(/[“”„]/g, '"')
    .replace(/[‘’]/g, "'")
    .replace(/[\u00A0\u2000-\u200B\u202F\u3000\uFEFF]/g, " ");
}

/** The suggested fix for a line that failed to parse, if the cause seems to be copy and paste. */
export function pastingHint(line: string): string | undefined {
  if (/^\s*```/.test(line)) return "Remove the ``` lines, which belong to the page that this was copied from.";
  return straighten(line) === line ? undefined : "Retype this line: it has curly quotes or special space characters.";
}
