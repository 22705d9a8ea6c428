import { charactersOf } from "../../patterns/characters.js";
import type { Regex } from "../../patterns/regex.js";
import { detach, flatten, TextBuilder } from "../../patterns/text-builder.js";
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { Failure, reasonOf } from "../../system/errors.js";
import type { Reader } from "../../system/reader.js";
import type { Task } from "../../system/scheduler.js";
import type { Input } from "./input.js";
import { Output, unambiguous } from "./output.js";
import type { Address, Command } from "./script.js";
import { substitute } from "./substitute.js";

/** The options that decide how a script runs. */
interface Settings {
  quiet: boolean;
  separator: Bytes;
  /** For `l`. */
  width: number;
  unbuffered: boolean;
}

/** The pattern space or the hold space. */
interface Space {
  text: Bytes;
  terminated: boolean;
}

/** What the host keeps for each join of two texts, until something reads the whole. */
const JOIN_BYTES = 64;

/** Runs a script over lines. */
export class Editor {
  /** Set by `q` and `Q`. */
  exitCode: number | undefined;
  #pattern: Space = { text: "", terminated: true };
  #hold: Space = { text: "", terminated: true };
  #heldBytes = 0;
  #joins = 0;
  #lastRegex: Regex | undefined;
  #hasReplaced = false;
  #isLastLine = false;
  /** What goes out at the end of the cycle: a text, or the file that `r` named. */
  #queue: { text: Bytes; isFile: boolean }[] = [];
  readonly #readers = new Map<Bytes, Reader | undefined>();
  readonly #outputs = new Map<Bytes, Output>();
  #input!: Input;
  #output!: Output;

  constructor(
    private readonly context: Context,
    private readonly commands: Command[],
    private readonly settings: Settings,
  ) {
    for (const { name, text } of commands) {
      if ("wWs".includes(name) && text && !this.#outputs.has(text)) {
        this.#outputs.set(text, new Output(this.#create(text), settings.separator));
      }
    }
  }

  #create(name: Bytes): (bytes: Bytes) => void {
    const { context } = this;
    if (name === "/dev/stdout") return (bytes) => context.print(bytes);
    try {
      const writer = context.create(name);
      return (bytes) => {
        writer.write(bytes);
        writer.flush();
      };
    } catch (error) {
      throw new Failure(`couldn't open file ${name}: ${reasonOf(error)}`, 4);
    }
  }

  /** Edits all of an input, or until the script quits. */
  *edit(input: Input, output: Output): Task {
    const { context, commands, settings } = this;
    [this.#input, this.#output] = [input, output];
    for (const command of commands)
      command.range = command.from?.kind === "line" && !command.from.number ? "inside" : "before";
    for (const reader of this.#readers.values()) reader?.close();
    this.#readers.clear();
    this.#hold.text = "";
    for (let keepsPattern = false; this.exitCode === undefined; ) {
      if (!keepsPattern) {
        const line = input.bufferedLine() ?? (yield* input.line());
        if (line === undefined) break;
        this.#hasReplaced = false;
        this.#setPattern(line, input.terminated);
      }
      keepsPattern = false;
      let prints = !settings.quiet;
      for (let index = 0, command = commands[0]; command; command = commands[index]) {
        index++;
        if (context.step(0.5)) yield* context.pause();
        const { name, from, to } = command;
        if (from?.kind === "last" || to?.kind === "last") this.#isLastLine = yield* input.atEnd();
        if (this.#selects(command) === command.negated) {
          if (name === "{") index = command.number;
          continue;
        }
        const next = "nNrRq".includes(name) ? yield* this.#runReading(command) : this.#run(command);
        if (typeof next === "number") index = next;
        else if (next) {
          prints &&= next === "end";
          keepsPattern = next === "again";
          break;
        }
      }
      if (prints) this.#print(output);
      if (this.#queue.length > 0 && !keepsPattern) yield* this.#flushQueue();
      if (settings.unbuffered) context.stdout.flush();
    }
    input.close();
  }

  #print(output: Output | undefined, firstLineOnly = false): void {
    const { text, terminated } = this.#pattern;
    const end = firstLineOnly ? text.indexOf(this.settings.separator) : -1;
    if (output) this.context.step(text.length / 256);
    output?.line(end < 0 ? text : text.slice(0, end), terminated || end >= 0);
  }

  #setPattern(text: Bytes, terminated = this.#pattern.terminated): void {
    this.#pattern.text = text;
    this.#pattern.terminated = terminated;
    this.#account();
  }

  #account(): void {
    const bytes = this.#pattern.text.length + this.#hold.text.length;
    this.context.hold(bytes - this.#heldBytes);
    this.#heldBytes = bytes;
  }

  #append(space: Space, { text, terminated }: Space): void {
    space.text += this.settings.separator + detach(text);
    this.context.step(text.length / 256);
    space.terminated = terminated;
    this.#account();
    if (++this.#joins * JOIN_BYTES < this.#heldBytes + 65_536) return;
    for (const each of [this.#pattern, this.#hold]) flatten(each.text);
    this.#joins = 0;
  }

  #regex(given: Regex | undefined): Regex {
    this.#lastRegex = given ?? this.#lastRegex;
    if (!this.#lastRegex) throw new Failure("-e expression #1, char 0: no previous regular expression");
    return this.#lastRegex;
  }

  #matches(address: Address): boolean {
    const line = this.#input.lineNumber;
    if (address.kind === "regex") return this.#regex(address.regex).test(this.#pattern.text);
    if (address.kind === "every") return line >= address.number && (line - address.number) % address.step === 0;
    return address.kind === "line" ? line === address.number : this.#isLastLine;
  }

  #selects(command: Command): boolean {
    const { from, to } = command;
    const line = this.#input.lineNumber;
    if (!from || !to) return !from || this.#matches(from);
    const enters = command.range !== "inside";
    if (enters) {
      // `n` or `N` may have read past the line that starts a range.
      if (from.kind === "line" ? command.range === "after" || line < from.number : !this.#matches(from)) return false;
      command.range = "inside";
      if (to.kind === "regex") return true;
      if (to.kind === "+") command.rangeEnd = line + to.step;
      if (to.kind === "~") command.rangeEnd = to.step ? line + to.step - (line % to.step) : line;
    }
    if (to.kind === "line") {
      if (line >= to.number) command.range = "after";
      return line <= to.number || (enters && this.#matches(from));
    }
    if (to.kind === "+" || to.kind === "~" ? line >= command.rangeEnd : this.#matches(to)) command.range = "after";
    return true;
  }

  /** Gives the index of the next command, or how the cycle ends: with a print, without one, or to start again. */
  #run(command: Command): number | "end" | "drop" | "again" | undefined {
    const { name, text, number } = command;
    const { separator, width } = this.settings;
    const pattern = this.#pattern;
    const output = this.#output;
    switch (name) {
      case "s":
        return this.#substitute(command);
      case "p":
      case "P":
      case "w":
      case "W":
        this.#print(text ? this.#outputs.get(text) : output, name < "a");
        break;
      case "d":
        return "drop";
      case "D": {
        const end = pattern.text.indexOf(separator);
        if (end < 0) return "drop";
        this.#setPattern(pattern.text.slice(end + 1));
        return "again";
      }
      case "b":
        return number;
      case "t":
      case "T": {
        const jumps = this.#hasReplaced === (name === "t");
        this.#hasReplaced = false;
        return jumps ? number : undefined;
      }
      case "a":
        this.#enqueue(text, false);
        break;
      case "i":
      case "c":
        if (text && (name === "i" || command.range !== "inside")) output.line(text.slice(0, -1), true);
        return name === "c" ? "drop" : undefined;
      case "g":
        this.#setPattern(this.#hold.text, this.#hold.terminated);
        break;
      case "h":
        this.#hold = { ...pattern };
        this.#account();
        break;
      case "G":
        this.#append(pattern, this.#hold);
        break;
      case "H":
        this.#append(this.#hold, pattern);
        break;
      case "x":
        [this.#pattern, this.#hold] = [this.#hold, pattern];
        break;
      case "z":
        this.#setPattern("");
        break;
      case "y": {
        const builder = new TextBuilder(this.context.meter);
        for (const each of charactersOf(pattern.text, this.context.utf8))
          builder.add(command.mapping?.get(each) ?? each);
        this.#setPattern(builder.text);
        break;
      }
      case "l":
        output.write(unambiguous(pattern.text, number < 0 ? width : number, separator, this.context.meter));
        break;
      case "=":
      case "F":
        output.write((name === "F" ? this.#input.name : this.#input.lineNumber) + separator);
        break;
      case "Q":
        this.exitCode = Math.max(0, number);
        this.#queue = [];
        return "drop";
    }
    return undefined;
  }

  /** The same for the commands that read. */
  *#runReading({ name, text, number }: Command): Task<"end" | undefined> {
    const { quiet, separator } = this.settings;
    if (name === "r") this.#enqueue(text, true);
    else if (name === "R") {
      if (!this.#readers.has(text)) this.#readers.set(text, this.#open(text));
      const reader = this.#readers.get(text);
      const line = reader && (yield* reader.line(separator));
      if (line !== undefined) this.#enqueue(reader?.terminated ? line + separator : line, false);
    } else if (name === "q") {
      this.exitCode = Math.max(0, number);
      this.#enqueue("", false);
      return "end";
    } else {
      if (yield* this.#input.atEnd()) return "end";
      if (name === "n" && !quiet) this.#print(this.#output);
      yield* this.#flushQueue();
      const line = { text: (yield* this.#input.line()) ?? "", terminated: this.#input.terminated };
      this.#hasReplaced = false;
      if (name === "N") this.#append(this.#pattern, line);
      else this.#setPattern(line.text, line.terminated);
    }
    return undefined;
  }

  #substitute({ substitution, text }: Command): undefined {
    const result =
      substitution && substitute(this.#pattern.text, this.#regex(substitution.regex), substitution, this.context);
    if (result === undefined) return;
    this.#setPattern(result);
    this.#hasReplaced = true;
    if (substitution?.prints) this.#print(this.#output);
    this.#print(this.#outputs.get(text));
  }

  /** A file that cannot be opened counts as empty. */
  #open(name: Bytes): Reader | undefined {
    try {
      return name === "/dev/stdin" ? this.context.stdin : this.context.open(name === "-" ? "./-" : name);
    } catch (error) {
      reasonOf(error);
      return undefined;
    }
  }

  #enqueue(text: Bytes, isFile: boolean): void {
    this.context.hold(text.length + JOIN_BYTES);
    this.#queue.push({ text, isFile });
  }

  *#flushQueue(): Task {
    for (const { text, isFile } of this.#queue.splice(0)) {
      this.context.hold(-text.length - JOIN_BYTES);
      this.#output.write(isFile ? "" : text);
      const reader = isFile ? this.#open(text) : undefined;
      if (!reader) continue;
      for (let chunk = yield* reader.chunk(); chunk; chunk = yield* reader.chunk()) this.#output.write(chunk);
      reader.close();
    }
  }
}
