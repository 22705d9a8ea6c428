/** Whether `text` fits a pattern in which `*` spans anything. It never backtracks. */
export function fitsWildcard(pattern: string, text: string): boolean {
  const [first = "", ...others] = pattern.split("*");
  const last = others.pop();
  if (last === undefined) return pattern === text;
  if (!text.startsWith(first)) return false;
  let at = first.length;
  for (const piece of others) {
    const found = text.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return text.length - last.length >= at && text.endsWith(last);
}

/** As `fitsWildcard`, where a closing `:*` or ` *` stands for nothing, or for a space and anything. */
export function fitsWords(pattern: string, text: string): boolean {
  if (!/[: ]\*$/.test(pattern)) return fitsWildcard(pattern, text);
  const head = pattern.slice(0, -2);
  return fitsWildcard(head, text) || fitsWildcard(`${head} *`, text);
}

/** What a pattern has before its first wildcard. */
export function literalHead(pattern: string): string {
  return pattern.replace(/:\*$/, " *").split("*", 1)[0] ?? "";
}
