/** The shortest cue. Of any five characters in a row, three start at a multiple of three. */
const SHORTEST = 5;

// The low five bits of a letter are the same in both cases.
const hashAt = (text: string, at: number) =>
  ((text.charCodeAt(at) & 31) << 10) | ((text.charCodeAt(at + 1) & 31) << 5) | (text.charCodeAt(at + 2) & 31);

/**
 * Makes a function that finds each of some lower-case ASCII texts, in any case and in order. It looks at every third
 * place alone, which takes half the time of a regular expression, and the scan is the largest part of a load.
 */
export function cueFinder(cues: readonly string[]): (text: string) => { start: number; cue: string }[] {
  const offsets = new Uint8Array(1 << 15);
  for (const cue of cues) {
    if (cue.length < SHORTEST) throw new RangeError(`The cue "${cue}" is too short to be found.`);
    for (const offset of [0, 1, 2]) offsets[hashAt(cue, offset)] = (offsets[hashAt(cue, offset)] ?? 0) | (1 << offset);
  }
  const exact = new RegExp(cues.map((cue) => cue.replace(/[^\w /-]/g, "\\$&")).join("|"), "iy");
  return (text) => {
    const found = [];
    for (let at = 0, end = text.length - 2; at < end; at += 3) {
      const possible = offsets[hashAt(text, at)];
      for (let offset = 2; possible && offset >= 0; offset--) {
        if (!(possible & (1 << offset)) || offset > at) continue;
        exact.lastIndex = at - offset;
        const cue = exact.exec(text)?.[0];
        if (cue) found.push({ start: at - offset, cue: cue.toLowerCase() });
      }
    }
    return found;
  };
}
