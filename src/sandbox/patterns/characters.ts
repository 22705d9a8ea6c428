// Characters in a text of bytes, and their classes and cases as glibc's C.UTF-8 locale has them.
import { charSize, codePointAt } from "../system/bytes.js";

/** Tells whether a code point, or a byte in the C locale, belongs to a set. */
export type CharacterTest = (code: number) => boolean;

/** The code point of the UTF-8 character that starts at `at`, or -1 if no valid one does. */
export function codeAt(text: string, at: number): number {
  const lead = text.charCodeAt(at);
  return lead < 0x80 ? lead : charSize(text, at) > 1 ? codePointAt(text, at) : -1;
}

/** How many bytes a result of `codeAt` stands for. An invalid byte counts as a character of its own. */
export function widthOf(code: number): number {
  return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

/** Whether all of a text is valid UTF-8. */
export function isValidUtf8(text: string): boolean {
  for (let at = text.search(/[\x80-\xff]/); at >= 0 && at < text.length; at += charSize(text, at)) {
    if (codeAt(text, at) < 0) return false;
  }
  return true;
}

/** The characters of a text. */
export function* charactersOf(text: string, utf8: boolean): Generator<string> {
  for (let at = 0, end = 0; at < text.length; at = end) {
    end += utf8 ? charSize(text, at) : 1;
    yield text.slice(at, end);
  }
}

/** Where the character that holds the byte at `at` starts. */
export function startOfCharacter(text: string, at: number): number {
  let start = at;
  while (start > at - 3 && (text.charCodeAt(start) & 0xc0) === 0x80) start--;
  return start + charSize(text, start) > at ? start : at;
}

/** The upper or lower case of a character. One whose other case is several characters stays as it is. */
export function caseOf(code: number, upper: boolean, utf8: boolean): number {
  if (code < 0 || (code >= 0x80 && !utf8)) return code;
  const character = String.fromCodePoint(code);
  const [first = character, second] = upper ? character.toUpperCase() : character.toLowerCase();
  return second && upper ? code : (first.codePointAt(0) ?? code);
}

const SPACE = "\\u1680\\u2000-\\u2006\\u2008-\\u200a\\u205f\\u3000";
const UNPRINTABLE = "\\p{Cc}\\p{Cn}\\u2028\\u2029";
const ALPHANUMERIC = "\\p{Alpha}\\p{Nd}";

/** The members of each class in ASCII and beyond it. The second is slow to compile, so it waits until it is needed. */
const CLASSES = new Map<string, [ascii: string, beyond?: string]>([
  ["alpha", ["A-Za-z", ALPHANUMERIC]],
  ["alnum", ["A-Za-z0-9", ALPHANUMERIC]],
  ["word", ["\\w", ALPHANUMERIC]],
  ["digit", ["0-9"]],
  ["xdigit", ["0-9A-Fa-f"]],
  ["ascii", ["\\0-\\x7f"]],
  ["upper", ["A-Z", "\\p{Upper}\\p{Lt}"]],
  ["lower", ["a-z", "\\p{Lower}\\u01c5\\u01c8\\u01cb\\u01f2"]],
  ["space", ["\\s", `${SPACE}\\u2028\\u2029`]],
  ["blank", [" \\t", SPACE]],
  ["cntrl", ["\\0-\\x1f\\x7f", "\\p{Cc}\\u2028\\u2029"]],
  ["print", [" -~", `^${UNPRINTABLE}`]],
  ["graph", ["!-~", `^${UNPRINTABLE}${SPACE}`]],
  ["punct", ["!-/:-@[-`{-~", `^${UNPRINTABLE}${SPACE}${ALPHANUMERIC}`]],
]);

/** A test for the members of a bracket expression in the host's syntax, which takes constant time. */
export function hostClass(members: string): CharacterTest {
  let regex: RegExp | undefined;
  return (code) => {
    regex ??= new RegExp(`[${members}]`, "u");
    return regex.test(String.fromCodePoint(code));
  };
}

/** The test for a class such as `alpha`, if there is one of that name. Without `unicode` it holds only ASCII. */
export function namedClass(name: string, unicode: boolean): CharacterTest | undefined {
  const [ascii, beyond] = CLASSES.get(name) ?? [];
  if (!ascii) return undefined;
  const [low, high] = [hostClass(ascii), hostClass((unicode && beyond) || "")];
  return (code) => (code < 0x80 ? low(code) : high(code));
}

/** Remembers the answers of a test for the codes up to 256. It gives false for -1, an invalid byte. */
export class CharacterSet {
  readonly #known = new Uint8Array(257);

  constructor(
    private readonly test: CharacterTest,
    /** The steps that one call of the test takes. */
    readonly cost = 1,
  ) {}

  has(code: number): boolean {
    if (code >>> 0 > 256) return code > 0 && this.test(code);
    this.#known[code] ||= this.test(code) ? 1 : 2;
    return this.#known[code] === 1;
  }
}
