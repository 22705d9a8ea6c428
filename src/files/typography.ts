/** Undoes what a word processor or a web page does to code. Every offset stays where it was. */
export function straighten(text: string): string {
  return text
    .replace(/[“”„]/g, '"')
    .replace(/[‘’]/g, "'")
    .replace(/[\u00A0\u2000-\u200B\u202F\u3000\uFEFF]/g, " ");
}
