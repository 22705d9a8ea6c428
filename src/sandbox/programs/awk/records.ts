import { detach } from "../../patterns/text-builder.js";
import type { Bytes } from "../../system/bytes.js";
import { reasonOf, Unsupported } from "../../system/errors.js";
import type { Reader } from "../../system/reader.js";
import type { Task } from "../../system/scheduler.js";
import { unescaped } from "./escapes.js";
import type { Machine } from "./machine.js";
import { VALUE_BYTES } from "./memory.js";
import { isReserved } from "./tokens.js";
import { Input, numberOf } from "./values.js";

function record(machine: Machine, text: Bytes, terminator: Bytes): Input {
  machine.memory.charge(text.length + 2 * VALUE_BYTES);
  machine.special.RT.value = terminator;
  return new Input(detach(text));
}

/** Reads a record that ends at a match of RS, or with an empty RS at a blank line. */
function* readToMatch(machine: Machine, reader: Reader, separator: Bytes): Task<Input | undefined> {
  if (separator.startsWith("^") && separator !== "^$") throw new Unsupported("an RS that starts with ^ in awk");
  const regex = machine.regex(separator || "\n\n+");
  for (let text = "", searched = 0; ; ) {
    const chunk = yield* reader.chunk();
    text += text || separator ? chunk : chunk.replace(/^\n+/, "");
    machine.context.meter.allow(text.length);
    // A long record is searched again only when it has grown by half, which keeps the time linear.
    if (chunk && text.length > 65_536 && text.length < 1.5 * searched) continue;
    searched = text.length;
    let found = regex.find(text);
    while (found && found[0] === found[1]) found = regex.find(text, found[0] + 1);
    // A match that reaches the end of what was read may go on.
    if (found && (found[1] < text.length || !chunk)) {
      reader.unread(text.slice(found[1]));
      return record(machine, text.slice(0, found[0]), detach(text.slice(found[0], found[1])));
    }
    if (chunk) continue;
    const end = !separator && text.endsWith("\n") ? text.length - 1 : text.length;
    return text ? record(machine, text.slice(0, end), text.slice(end)) : undefined;
  }
}

/** Reads the next record, and sets RT. */
export function* readRecord(machine: Machine, reader: Reader): Task<Input | undefined> {
  const separator = machine.text(machine.special.RS.get());
  if (separator.length !== 1) return yield* readToMatch(machine, reader, separator);
  const line = yield* reader.line(separator);
  return line === undefined ? undefined : record(machine, line, reader.terminated ? separator : "");
}

/** Carries out `name=value` from the command line. Gives false if the text is not of that form. */
export function assign(machine: Machine, text: Bytes): boolean {
  const [, name, value = ""] = /^([A-Za-z_]\w*)=(.*)$/s.exec(text) ?? [];
  if (!name) return false;
  if (isReserved(name)) machine.fail(`cannot use gawk builtin \`${name}' as variable name`);
  // A backslash at the very end is dropped, as one before a newline is.
  const ended = value.replace(/\\.?/gs, (typed) => (typed.length > 1 ? typed : ""));
  machine.global(name).set(new Input(unescaped(ended, (message) => machine.warn(message))));
  return true;
}

/** The records of the files in ARGV, or else of standard input. */
export class MainInput {
  #reader: Reader | undefined;
  #index = 0;
  #hasOpened = false;

  constructor(private readonly machine: Machine) {}

  /** The next record, if it needs no waiting. */
  buffered(): Input | undefined {
    const separator = this.machine.text(this.machine.special.RS.get());
    const line = separator.length === 1 ? this.#reader?.bufferedLine(separator) : undefined;
    return line === undefined ? undefined : this.#counted(record(this.machine, line, separator));
  }

  *read(): Task<Input | undefined> {
    for (this.#reader ??= this.#openNext(); this.#reader; this.#reader = this.#openNext()) {
      const found = yield* readRecord(this.machine, this.#reader);
      if (found) return this.#counted(found);
      this.closeFile();
    }
    return undefined;
  }

  closeFile(): void {
    this.#reader?.close();
    this.#reader = undefined;
  }

  #counted(found: Input): Input {
    const { NR, FNR } = this.machine.special;
    NR.value = Math.trunc(numberOf(NR.get())) + 1;
    FNR.value = Math.trunc(numberOf(FNR.get())) + 1;
    return found;
  }

  #openNext(): Reader | undefined {
    const { machine } = this;
    const { ARGC, ARGV, ARGIND } = machine.special;
    while (this.#index + 1 < numberOf(ARGC.get())) {
      machine.context.step(2);
      const name = machine.text(
        ARGV.table()
          .cells.get(String(++this.#index))
          ?.get(),
      );
      if (name) ARGIND.set(this.#index);
      const reader = name && !assign(machine, name) && this.#open(name);
      if (reader) return reader;
    }
    return this.#hasOpened ? undefined : this.#open("-");
  }

  #open(name: Bytes): Reader | undefined {
    const { context, special } = this.machine;
    this.#hasOpened = true;
    special.FILENAME.set(name);
    special.FNR.set(0);
    try {
      const reader = context.open(name);
      if (reader.stream.file?.entry.kind !== "directory") return reader;
      reader.close();
    } catch (error) {
      this.machine.fail(`cannot open file \`${name}' for reading: ${reasonOf(error)}`);
    }
    context.warn(`warning: command line argument \`${name}' is a directory: skipped`);
    return undefined;
  }
}
