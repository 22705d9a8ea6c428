/** Undoes what a word processor or a web page does to code. Every offset stays where it was. */
export function straighten(text: string): string {
  return text
    .replace(/[“”„]/g, '"')
    .replace(/[‘’]/g, "'")
    .replace(/[\u00A0\u2000-\u200B\u202F\u3000\uFEFF]/g, " ");
}

/** The mend for a line that failed to parse, where pasting seems to be why. */
export function pastingHint(line: string): string | undefined {
  if (/^\s*```/.test(line)) return "Remove the ``` lines, which belong to the page that this was copied from.";
  return straighten(line) === line
    ? undefined
    : "Retype this line: it has curly quotes or spaces that only look plain.";
}
