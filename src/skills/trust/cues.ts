/** The shortest cue. Of any five bytes in a row, three start at a multiple of three. */
const SHORTEST = 5;

const encoder = new TextEncoder();
const scratch = new Uint8Array(1 << 18);

/** Hashes the first three of four bytes. The low five bits of a letter are the same in both cases. */
const hashOf = (word: number) => Math.imul(word & 0x1f1f1f, 0x9e3779b1) >>> 18;

/** A text in UTF-8, which is read several times faster than a string is, with room to read past its end. */
function encode(text: string): { view: DataView; length: number } {
  const room = text.length * 3 + 4;
  const bytes = room > scratch.length ? new Uint8Array(room) : scratch;
  return { length: encoder.encodeInto(text, bytes).written, view: new DataView(bytes.buffer) };
}

function standsAt(view: DataView, start: number, cue: string): boolean {
  for (let at = 0; at < cue.length; at++) {
    const byte = view.getUint8(start + at);
    if ((byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte) !== cue.charCodeAt(at)) return false;
  }
  return true;
}

/**
 * Makes a function that finds each of some lower-case ASCII texts, in any case and in order. It looks at every third
 * byte alone, which is far quicker than a regular expression, and the scan is much of a load.
 */
export function cueFinder(cues: readonly string[]): (text: string) => { start: number; cue: string }[] {
  const suspects: { cue: string; offset: number }[][] = [[]];
  const slots = new Uint16Array(1 << 14);
  for (const offset of [2, 1, 0]) {
    for (const cue of cues) {
      if (cue.length < SHORTEST) throw new RangeError(`The cue "${cue}" is too short to be found.`);
      const hash = hashOf(encode(cue).view.getUint32(offset, true));
      slots[hash] ||= suspects.push([]) - 1;
      suspects[slots[hash] ?? 0]?.push({ cue, offset });
    }
  }
  return (text) => {
    const { view, length } = encode(text);
    const found = [];
    // How many more bytes than characters lie before `counted`.
    let [counted, extra] = [length === text.length ? length : 0, 0];
    for (let at = 0; at < length; at += 3) {
      const slot = slots[hashOf(view.getUint32(at, true))];
      if (!slot) continue;
      for (const { cue, offset } of suspects[slot] ?? []) {
        const start = at - offset;
        if (start < 0 || start + cue.length > length || !standsAt(view, start, cue)) continue;
        for (; counted < start; counted++) {
          const byte = view.getUint8(counted);
          // Four bytes make two characters.
          if (byte >= 0x80) extra += byte < 0xc0 ? 1 : byte >= 0xf0 ? -1 : 0;
        }
        found.push({ start: start - extra, cue });
      }
    }
    return found;
  };
}
