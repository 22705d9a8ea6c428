// The backslash escapes of awk's strings and regular expressions.

const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|(.))/gs;
const CONTROLS = new Map(Object.entries({ a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" }));

function escapedByte(octal: string | undefined, hex: string | undefined, letter: string): string | undefined {
  if (!octal && !hex) return CONTROLS.get(letter);
  return String.fromCharCode(Number.parseInt(octal ?? hex ?? "", octal ? 8 : 16) & 0xff);
}

/** The value of a string in a program, or of an assignment on the command line. */
export function unescaped(text: string, warn: (message: string) => void): string {
  return text.replace(ESCAPE, (_, octal, hex, letter = "") => {
    const byte = escapedByte(octal, hex, letter);
    if (!byte && !'"\\\n'.includes(letter)) warn(`escape sequence \`\\${letter}' treated as plain \`${letter}'`);
    return byte ?? (letter === "\n" ? "" : letter);
  });
}

/** A regular expression with its escapes for bytes replaced. As in gawk, `\x2a` then repeats like any other `*`. */
export function unescapedRegex(source: string, warn: (message: string) => void): string {
  return source.replace(ESCAPE, (typed, octal, hex, letter = "") => {
    const byte = escapedByte(octal, hex, letter);
    if (!byte && !"<>`'BywWsS{}[]()|*+?.^$\\/-".includes(letter)) {
      warn(`regexp escape sequence \`\\${letter}' is not a known regexp operator`);
    }
    return byte ?? ("89x".includes(letter) ? letter : typed);
  });
}
