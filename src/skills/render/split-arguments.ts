const LETTER = /[\p{L}\p{N}]/u;

/** The index of the quote that closes the one at `at`, or -1 if there is none. An apostrophe does not close a quote. */
function closingQuote(text: string, at: number): number {
  const quote = text.charAt(at);
  const isApostrophe = (where: number) =>
    quote === "'" && LETTER.test(text.charAt(where - 1)) && LETTER.test(text.charAt(where + 1));
  for (let end = at + 1; end < text.length; end++) {
    if (quote === '"' && text[end] === "\\" && text[end + 1] === '"' && end + 2 < text.length) end++;
    else if (text[end] === quote && !isApostrophe(end)) return end;
  }
  return -1;
}

/** Splits arguments as a shell does, and expands nothing. A backslash escapes only a space or a quote. */
export function splitArguments(text: string): string[] {
  const words: string[] = [];
  const unmatched = new Set<string>();
  let word: string | undefined;
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (/\s/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= "";
    const mayOpen = character === '"' || (character === "'" && !LETTER.test(text.charAt(at - 1)));
    const end = mayOpen && !unmatched.has(character) ? closingQuote(text, at) : -1;
    if (end >= 0) {
      const inner = text.slice(at + 1, end);
      word += character === '"' ? inner.replaceAll('\\"', '"') : inner;
      at = end;
    } else if (character === "\\" && /[ "']/.test(text.charAt(at + 1))) word += text[++at];
    else {
      if (mayOpen) unmatched.add(character);
      word += character;
    }
  }
  return word === undefined ? words : [...words, word];
}
