// awk's scalars, and how they are converted and compared.

const NUMBER = /^[\t-\r ]*([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|[-+](?:inf|nan)(?=[\t-\r ]*$))(?:([\t-\r ]*$)|)/i;

function parse(found: RegExpExecArray | null): number {
  const typed = found?.[1] ?? "0";
  return /f$/i.test(typed) ? Number(`${typed[0]}Infinity`) : Number(typed);
}

/** A text that came from input. It compares as a number if it looks like one. */
export class Input {
  #number = 0;
  #isNumeric: boolean | undefined;

  constructor(readonly text: string) {}

  get isNumeric(): boolean {
    return this.#isNumeric ?? this.#read();
  }

  get number(): number {
    if (this.#isNumeric === undefined) this.#read();
    return this.#number;
  }

  #read(): boolean {
    const found = NUMBER.exec(this.text);
    this.#number = parse(found);
    this.#isNumeric = found?.[2] !== undefined;
    return this.#isNumeric;
  }
}

/** A field after the last one. */
export const NO_FIELD = new Input("");

/** A variable that was never set holds `undefined`, which is both 0 and the empty text. */
export type Scalar = number | string | Input | undefined;

/** The number that a value starts with, or 0. */
export function numberOf(value: Scalar): number {
  if (typeof value === "number") return value;
  return typeof value === "string" ? parse(NUMBER.exec(value)) : (value?.number ?? 0);
}

/** Whether a value compares as a number. */
export function isNumeric(value: Scalar): boolean {
  return typeof value === "object" ? value.isNumeric : typeof value !== "string";
}

/** Whether a value counts as true. */
export function isTrue(value: Scalar): boolean {
  if (typeof value !== "object") return value !== 0 && value !== "" && value !== undefined;
  return value.isNumeric ? value.number !== 0 : value.text !== "";
}

/** A number in a program, or for `strtonum`. It may be octal or hexadecimal. */
export function parseConstant(text: string): number {
  const [, hex, octal] = /^(?:0x([\da-f]+)|0([0-7]+)(?![\d.e]))/i.exec(text) ?? [];
  return hex ? Number.parseInt(hex, 16) : octal ? Number.parseInt(octal, 8) : numberOf(text);
}

/** The text of a whole number or one that is not finite. No format changes it. */
export function wholeText(number: number): string | undefined {
  if (Number.isInteger(number)) return Number.isSafeInteger(number) ? String(number) : BigInt(number).toString();
  if (Number.isFinite(number)) return undefined;
  return Number.isNaN(number) ? "-nan" : number < 0 ? "-inf" : "+inf";
}
