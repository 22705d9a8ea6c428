/** Whether `text` matches a pattern in which `*` matches any characters. The search never backtracks. */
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

/** Like `fitsWildcard`, but a final `:*` or ` *` matches either nothing, or a space followed by any text. */
export function fitsWords(pattern: string, text: string): boolean {
  if (!/[: ]\*$/.test(pattern)) return fitsWildcard(pattern, text);
  const head = pattern.slice(0, -2);
  return fitsWildcard(head, text) || fitsWildcard(`${head} *`, text);
}

/** Returns the part of a pattern before its first wildcard. */
export function literalHead(pattern: string): string {
  return pattern.replace(/:\*$/, " *").split("*", 1)[0] ?? "";
}

/** Expands `*.{a,b}` to `*.a` and `*.b`. Only the first group is expanded, so the result cannot grow exponentially. */
export function expandBraces(pattern: string): string[] {
  const [group, inner] = /\{([^{}]*)\}/.exec(pattern) ?? [];
  return group && inner ? inner.split(",").map((choice) => pattern.replace(group, () => choice.trim())) : [pattern];
}
