// The pattern syntax of Go's path.Match, which AGH matchers use.

type Token = "*" | ((character: string) => boolean);

/** A compiled pattern, or the reason why the pattern is invalid. */
export type Pattern = { test(value: string): boolean; fault?: undefined } | { fault: string };

function readClass(characters: string[], start: number): [Token, number] | string {
  let at = start;
  const negated = characters[at] === "^";
  if (negated) at++;
  const member = (): number | undefined => {
    if (characters[at] === "-" || characters[at] === "]") return undefined;
    if (characters[at] === "\\") at++;
    return characters[at++]?.codePointAt(0);
  };
  const ranges: [number, number][] = [];
  while (ranges.length === 0 || characters[at] !== "]") {
    const low = member();
    const isRange = low !== undefined && characters[at] === "-";
    if (isRange) at++;
    const high = isRange ? member() : low;
    if (low === undefined || high === undefined) {
      return at >= characters.length ? "a [ is never closed" : "a class is empty, or has a - or ] with no \\ before it";
    }
    ranges.push([low, high]);
  }
  const accepts = (character: string) => {
    const point = character.codePointAt(0) ?? 0;
    return ranges.some(([low, high]) => low <= point && point <= high) !== negated;
  };
  return [accepts, at + 1];
}

function tokenize(pattern: string): Token[] | string {
  const characters = [...pattern];
  const tokens: Token[] = [];
  for (let at = 0; at < characters.length; ) {
    const character = characters[at++];
    if (character === "*") tokens.push("*");
    else if (character === "?") tokens.push((each) => each !== "/");
    else if (character === "[") {
      const found = readClass(characters, at);
      if (typeof found === "string") return found;
      tokens.push(found[0]);
      at = found[1];
    } else {
      const literal = character === "\\" ? characters[at++] : character;
      if (literal === undefined) return "it ends in a \\";
      tokens.push((each) => each === literal);
    }
  }
  return tokens;
}

/** Tracks all possible positions in the pattern at once, so the time is at most pattern length times value length. */
function matches(tokens: Token[], value: string): boolean {
  const reach = (states: Set<number>, from: number) => {
    let state = from;
    while (tokens[state] === "*" && !states.has(state)) states.add(state++);
    return states.add(state);
  };
  let states = reach(new Set(), 0);
  for (const character of value) {
    const next = new Set<number>();
    for (const state of states) {
      const token = tokens[state];
      if (token === "*" ? character !== "/" : token?.(character)) reach(next, token === "*" ? state : state + 1);
    }
    if (next.size === 0) return false;
    states = next;
  }
  return states.has(tokens.length);
}

/** Compiles a glob. The pattern and the value are trimmed. An empty pattern or a single `*` matches everything. */
export function compileGlob(typed: string): Pattern {
  const pattern = typed.trim();
  if (pattern === "" || pattern === "*") return { test: () => true };
  if (!/[*?[\]]/.test(pattern)) return { test: (value) => value.trim() === pattern };
  const tokens = tokenize(pattern);
  return typeof tokens === "string" ? { fault: tokens } : { test: (value) => matches(tokens, value.trim()) };
}
