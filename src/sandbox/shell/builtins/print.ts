// `echo` and `printf`.
import { momentOf, strftime } from "../../programs/date/format.js";
import { zoneOf } from "../../programs/date/zone.js";
import { type Conversion, formatFloat, formatInteger, pad, parseLongDouble } from "../../programs/format/number.js";
import { type Bytes, codePointAt } from "../../system/bytes.js";
import { Failure } from "../../system/errors.js";
import { assign, parseReference } from "../state/access.js";
import type { Shell } from "../state/shell.js";
import { beforeZero, readEscapes } from "../syntax/escapes.js";
import { backslashQuote } from "../syntax/quote.js";
import { type Builtin, badName, readFlags } from "./builtin.js";

/** `echo`. */
export const echo: Builtin = (shell, args) => {
  const count = args.findIndex((word) => !/^-[neE]+$/.test(word));
  const flags = count === 0 ? "" : args.slice(0, count < 0 ? undefined : count).join("");
  const text = count < 0 ? "" : args.slice(count).join(" ");
  const ending = flags.includes("n") ? "" : "\n";
  const escapes = /[eE]/.test(flags) ? /e[^E]*$/.test(flags) : shell.options.has("xpg_echo");
  if (escapes) shell.meter.step(text.length / 8);
  const { bytes, stopped } = escapes ? readEscapes(text, "echo") : { bytes: text, stopped: false };
  shell.print(stopped ? bytes : bytes + ending);
  return 0;
};

const CONVERSION = /([^%]*)(?:%([-+ #0']*)(\*|\d*)(?:\.(\*|-?\d*))?[hjlLtz]*(?:\(([^)]*)\))?(.?)|$)/sy;
const LIMIT = 2n ** 63n;

/** One call of `printf`. */
class Formatter {
  output = "";
  status = 0;
  #next = 0;

  constructor(
    private readonly shell: Shell,
    private readonly args: Bytes[],
  ) {}

  #add(bytes: Bytes): void {
    this.shell.meter.allow(this.output.length + bytes.length);
    this.shell.meter.step(1 + bytes.length / 64);
    this.output += bytes;
  }

  #complain(message: Bytes): void {
    this.shell.warn(`printf: ${message}`);
    this.status = 1;
  }

  /** The code of the character behind a quote, as in `printf %d "'a"`. */
  #code(word: Bytes): number | undefined {
    if (!/^['"]/.test(word)) return undefined;
    return (this.shell.utf8 ? codePointAt(word, 1) : word.charCodeAt(1)) || 0;
  }

  #integer(unsigned = false): bigint {
    const word = this.args[this.#next++] ?? "";
    const code = this.#code(word);
    if (code !== undefined) return BigInt(code);
    const [whole = "", sign, digits = "0"] = /^[ \t-\r]*([-+]?)(0[xX][\da-fA-F]+|0[0-7]*|\d+)/.exec(word) ?? [];
    if (whole !== word) this.#complain(`${word}: invalid number`);
    const size = BigInt(digits.replace(/^0+(?=\d)/, "0o").slice(0, 64));
    const value = sign === "-" ? -size : size;
    if (unsigned ? size < 2n * LIMIT : value >= -LIMIT && value < LIMIT) return value;
    this.shell.warn(`printf: warning: ${word}: Numerical result out of range`);
    return unsigned ? -1n : value < 0n ? -LIMIT : LIMIT - 1n;
  }

  #float(conversion: Conversion): Bytes {
    const word = this.args[this.#next++] ?? "";
    const code = this.#code(word);
    if (code !== undefined) return formatFloat(conversion, code);
    this.shell.meter.step(50 + word.length);
    const { value, length } = parseLongDouble(word);
    if (length < word.length) this.#complain(`${word}: invalid number`);
    return formatFloat(conversion, value);
  }

  #time(format: Bytes): Bytes {
    const { variables, meter, system } = this.shell;
    const seconds = this.#next < this.args.length ? Number(this.#integer()) : -1;
    const ms = seconds === -1 || seconds === -2 ? Date.now() + meter.skippedMs : seconds * 1000;
    const zone = zoneOf(variables.exported().get("TZ"));
    meter.step(50 + format.length * 4);
    // bash formats into a buffer of 128 bytes, and prints nothing if the result does not fit.
    if (format.length > 1024 || /%[-_0^#]*\d{4}/.test(format)) return "";
    const text = strftime(format || "%X", momentOf(ms), zone, (what) => system.run.notes.lack(what));
    return text.length < 128 ? text : "";
  }

  /** Returns false if the output ends here. */
  #convert(conversion: Conversion, timeFormat: Bytes | undefined): boolean {
    const { type, precision } = conversion;
    const { shell } = this;
    const word = () => this.args[this.#next++] ?? "";
    const addText = (text: Bytes) => this.#add(pad(conversion, text.slice(0, precision)));
    shell.meter.allow(conversion.width + (precision ?? 0));
    if (timeFormat !== undefined && type === "T") addText(this.#time(timeFormat));
    else if (type === "s") addText(word());
    else if (type === "c") this.#add(pad(conversion, word()[0] ?? "\0"));
    else if (type === "q") addText(backslashQuote(word(), shell.utf8));
    else if (type === "Q") this.#add(pad(conversion, backslashQuote(word().slice(0, precision), shell.utf8)));
    else if (/[diouxX]/.test(type)) this.#add(formatInteger(conversion, this.#integer(!/[di]/.test(type))));
    else if (/[aAeEfFgG]/.test(type)) this.#add(this.#float(conversion));
    else if (type === "n") assign(shell, { name: word() }, String(this.output.length));
    else if (type === "b") {
      const { bytes, stopped } = readEscapes(word(), "argument");
      addText(bytes);
      return !stopped;
    } else {
      this.#complain(type ? `\`${type}': invalid format character` : "`%': missing format character");
      return false;
    }
    return true;
  }

  /** Goes through the format once. Returns whether it should be used again. */
  pass(format: Bytes): boolean {
    const first = this.#next;
    for (let at = 0; at < format.length; ) {
      CONVERSION.lastIndex = at;
      const [whole = "", text = "", flags, widthText, precisionText, timeFormat, type = ""] =
        CONVERSION.exec(format) ?? [];
      at += whole.length;
      this.#add(text.includes("\\") ? readEscapes(text, "format").bytes : text);
      if (flags === undefined) break;
      if (whole === `${text}%%`) {
        this.#add("%");
        continue;
      }
      const width = Number(widthText === "*" ? this.#integer() : widthText);
      const precision = Number(precisionText === "*" ? this.#integer() : (precisionText ?? -1));
      const conversion = {
        flags: width < 0 ? `${flags}-` : flags,
        width: Math.abs(width),
        precision: precision < 0 ? undefined : precision,
        type,
      };
      if (!this.#convert(conversion, timeFormat)) return false;
    }
    return this.#next > first && this.#next < this.args.length;
  }
}

/** `printf`. */
export const printf: Builtin = (shell, args) => {
  const { flags, operands } = readFlags(args, "v:");
  const [format, ...values] = operands;
  const name = flags.get("v");
  const target = name === undefined ? undefined : parseReference(shell, name);
  if (name !== undefined && !target) throw badName(name, 2);
  if (format === undefined) throw new Failure("usage: printf [-v var] format [arguments]", 2);
  const formatter = new Formatter(shell, values);
  while (formatter.pass(format));
  if (target) assign(shell, target, beforeZero(formatter.output));
  else shell.print(formatter.output);
  return formatter.status;
};
