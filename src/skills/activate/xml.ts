const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#x27;" };

/** Escapes `&`, `<` and `>`, and any `quotes` that are named. */
export function escapeXml(text: string, quotes: "" | '"' | `"'` = ""): string {
  return text.replace(/[&<>"']/g, (character) =>
    "&<>".includes(character) || quotes.includes(character) ? (ENTITIES[character] ?? "") : character,
  );
}
