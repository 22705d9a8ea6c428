/**
 * A cue is a short keyword at which a scanner rule is tested. The search reads every third position, and hashes three
 * bytes there. A cue needs at least five bytes, so that it always contains such a group.
 */
const MIN_CUE_LENGTH = 5;

const encoder = new TextEncoder();
const scratch = new Uint8Array(1 << 18);

/** Hashes the first three of four bytes. The low five bits of a letter are the same in both cases. */
const hashOf = (word: number) => Math.imul(word & 0x1f1f1f, 0x9e3779b1) >>> 18;

/**
 * Encodes a text as UTF-8, with padding for reads past its end. Bytes are several times faster to read than a string.
 */
function encode(text: string): { view: DataView; length: number } {
  const room = text.length * 3 + 4;
  const bytes = room > scratch.length ? new Uint8Array(room) : scratch;
  return { length: encoder.encodeInto(text, bytes).written, view: new DataView(bytes.buffer) };
}

function occursAt(view: DataView, start: number, cue: string): boolean {
  for (let at = 0; at < cue.length; at++) {
    const byte = view.getUint8(start + at);
    if ((byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte) !== cue.charCodeAt(at)) return false;
  }
  return true;
}

/**
 * Returns a function that finds all occurrences of some lower-case ASCII keywords, ignoring case, in text order. It
 * tests only every third byte, which is much faster than a regular expression. That matters because scanning is a large
 * part of the time to load skills.
 */
export function cueFinder(cues: readonly string[]): (text: string) => { start: number; cue: string }[] {
  const candidates: { cue: string; offset: number }[][] = [[]];
  const slots = new Uint16Array(1 << 14);
  for (const offset of [2, 1, 0]) {
    for (const cue of cues) {
      if (cue.length < MIN_CUE_LENGTH) throw new RangeError(`The cue "${cue}" is too short to be found.`);
      const hash = hashOf(encode(cue).view.getUint32(offset, true));
      slots[hash] ||= candidates.push([]) - 1;
      candidates[slots[hash] ?? 0]?.push({ cue, offset });
    }
  }
  return (text) => {
    const { view, length } = encode(text);
    const found = [];
    // `extra` is the number of bytes minus the number of UTF-16 code units before the offset `counted`.
    let [counted, extra] = [length === text.length ? length : 0, 0];
    for (let at = 0; at < length; at += 3) {
      const slot = slots[hashOf(view.getUint32(at, true))];
      if (!slot) continue;
      for (const { cue, offset } of candidates[slot] ?? []) {
        const start = at - offset;
        if (start < 0 || start + cue.length > length || !occursAt(view, start, cue)) continue;
        for (; counted < start; counted++) {
          const byte = view.getUint8(counted);
          // A four-byte sequence is two UTF-16 code units.
          if (byte >= 0x80) extra += byte < 0xc0 ? 1 : byte >= 0xf0 ? -1 : 0;
        }
        found.push({ start: start - extra, cue });
      }
    }
    return found;
  };
}
