// Guesses texts that a pattern matches. A guess may be wrong, so callers check it with the hook's real matcher.

const MAX_GUESSES = 16;
const ESCAPES: Record<string, string> = { d: "1", w: "a", s: " ", S: "a", D: "a", W: "-", b: "", B: "" };

const memberOf = (set: string) =>
  /^[\^!]/.test(set) ? "_" : (ESCAPES[set[0] === "\\" ? (set[1] ?? "") : ""] ?? set[0] ?? "");

/** A text that a glob, or the specifier of a permission rule, may match. */
export function globInstance(glob: string): string {
  return glob.replace(/\\(.)|\[([^\]]+)\]|\*\*\/|\*+|\?/g, (token, escaped?: string, set?: string) => {
    if (escaped ?? set) return escaped ?? memberOf(set ?? "");
    return token === "?" ? "x" : token === "**/" ? "src/" : "example";
  });
}

/** Texts that a regular expression may match, one for each of its first few alternatives. */
export function regexInstances(pattern: string): string[] {
  const tokens =
    pattern.slice(0, 500).match(/\\.|\[(?:\\.|[^\]])+\]|\((?:\?(?:P?<\w+>|[:=!]))?|\{\d+,?\d*\}|./gs) ?? [];
  let at = 0;
  const atom = (token: string): string[] => {
    if (token[0] === "(") {
      const inner = alternatives();
      at++;
      return token === "(?!" ? [""] : inner;
    }
    if (token[0] === "[") return [memberOf(token.slice(1, -1))];
    if (token[0] === "\\") return [ESCAPES[token.slice(1)] ?? token.slice(1)];
    if (token === ".") return [/^[*+]$/.test(tokens[at] ?? "") ? "example" : "x"];
    return [/^[$^*+?]$/.test(token) ? "" : token];
  };
  const alternatives = (): string[] => {
    const found: string[] = [];
    let heads = [""];
    while (at < tokens.length && tokens[at] !== ")") {
      const token = tokens[at++] ?? "";
      if (token === "|") {
        found.push(...heads);
        heads = [""];
        continue;
      }
      const tails = atom(token);
      const times = /^\{(\d+)/.exec(tokens[at] ?? "")?.[1];
      if (times) at++;
      const repeated = tails.map((tail) => tail.repeat(Math.min(Number(times ?? 1), 64)).slice(0, 200));
      heads = heads.flatMap((head) => repeated.map((tail) => head + tail)).slice(0, MAX_GUESSES);
    }
    return [...found, ...heads].slice(0, MAX_GUESSES);
  };
  return alternatives();
}
