// How GNU's programs word their errors and quote names in them.
import type { Bytes } from "../../system/bytes.js";
import { decode, encode, isAscii } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { Failure, reasonOf, Unsupported } from "../../system/errors.js";

const LETTER_ESCAPES = "abtnvfr";

/** A byte as C writes it in a string: `\n`, or else in octal. */
export function escapeByte(char: Bytes): Bytes {
  const code = char.charCodeAt(0);
  return `\\${LETTER_ESCAPES[code - 7] ?? code.toString(8).padStart(3, "0")}`;
}

/** Replaces each run of bytes that the locale cannot print. */
export function replaceUnprintable(text: Bytes, utf8: boolean, replace: (run: Bytes) => Bytes): Bytes {
  return text.replace(/[^ -~]+/g, (run) =>
    utf8 && encode(decode(run)) === run
      ? encode(decode(run).replace(/\p{Cc}+/gu, (control) => replace(encode(control))))
      : replace(run),
  );
}

/** A file name in shell quotes. */
export function quoteName({ utf8 }: Context, name: Bytes): Bytes {
  if (name.includes("'") && !/[^\w %+,./:@\]'\x80-\xff-]/.test(name) && (utf8 || isAscii(name))) return `"${name}"`;
  const escaped = (run: Bytes) => `'$'${run.replace(/./gs, escapeByte)}''`;
  const quoted = `'${replaceUnprintable(name.replaceAll("'", "'\\''"), utf8, escaped)}'`;
  return quoted.endsWith("'''") && !name.endsWith("'") ? quoted.slice(0, -2) : quoted;
}

/** A file name, in shell quotes only if it needs them. */
export function showName(context: Context, name: Bytes): Bytes {
  const quoted = quoteName(context, name);
  return /^$|^[#~]|[^\w#%+,./@\]{}~\x80-\xff-]/.test(name) || quoted !== `'${name}'` ? quoted : name;
}

/** A value that is not a file name, in the locale's quotes. */
export function quoteValue({ utf8 }: Context, value: Bytes): Bytes {
  const text = replaceUnprintable(value.replace(utf8 ? /\\/g : /[\\']/g, "\\$&"), utf8, (run) =>
    run.replace(/./gs, escapeByte),
  );
  return utf8 ? `\xe2\x80\x98${text}\xe2\x80\x99` : `'${text}'`;
}

/** Ends a program. */
export function fail(message: Bytes, status = 1): never {
  throw new Failure(message, status);
}

/** Ends a program that was asked for something that the sandbox does not implement. */
export function lack(feature: Bytes): never {
  throw new Unsupported(feature);
}

/** Ends a program whose command line is wrong. */
export function misuse(context: Context, message: Bytes, status = 1): never {
  fail(`${message}\nTry '${context.name} --help' for more information.`, status);
}

/** Ends a program that has too few or too many operands. */
export function expectOperands(context: Context, operands: Bytes[], least: number, most = Infinity, status = 1): void {
  const [last, extra] = [operands.at(-1), operands[most]];
  if (extra !== undefined) misuse(context, `extra operand ${quoteValue(context, extra)}`, status);
  if (operands.length >= least) return;
  misuse(context, `missing operand${last === undefined ? "" : ` after ${quoteValue(context, last)}`}`, status);
}

/** The one of `choices` that an option's value is, or abbreviates. */
export function choose<T extends string>(context: Context, option: string, value: Bytes, choices: T[], status = 1): T {
  const [choice, other] = choices.filter((each) =>
    choices.includes(value as T) ? each === value : each.startsWith(value),
  );
  if (choice !== undefined && other === undefined) return choice;
  misuse(context, `invalid argument ${quoteValue(context, value)} for ${quoteValue(context, option)}`, status);
}

/** Runs an action. A file error in it ends the program, with `what` in front of the reason. */
export function attempt<T>(what: Bytes, action: () => T, status = 1): T {
  try {
    return action();
  } catch (error) {
    fail(`${what}: ${reasonOf(error)}`, status);
  }
}

/** The byte that a backslash and these characters stand for in C: a letter such as `n`, octal digits, or `x` and hex digits. */
export function unescaped(code: Bytes): Bytes | undefined {
  if (/^([0-7]|x.)/.test(code))
    return String.fromCharCode((code[0] === "x" ? Number(`0${code}`) : Number.parseInt(code, 8)) & 255);
  return LETTER_ESCAPES.includes(code)
    ? String.fromCharCode(7 + LETTER_ESCAPES.indexOf(code))
    : code === "\\"
      ? code
      : undefined;
}
