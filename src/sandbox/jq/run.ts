import { resolve } from "pathe";
import { toBytes, toText } from "../encoding.js";
import { FileError } from "../files/errors.js";
import { openHandle } from "../files/handles.js";
import { clip } from "../notes.js";
import { Overrun } from "../patterns/backtracking.js";
import type { Process } from "../process.js";
import { Budget } from "./budget.js";
import { BUILTINS } from "./builtins/all.js";
import { Halt } from "./builtins/control.js";
import { Unsupported } from "./builtins/table.js";
import { Evaluator, type World } from "./evaluate.js";
import { parseAll, parseOne, toJson } from "./json.js";
import { Misuse, type Options, readOptions } from "./options.js";
import { InvalidProgram, parse } from "./parser.js";
import { isTrue, Raised, raise, type Value } from "./values.js";

const EXIT = { false: 1, usage: 2, program: 3, noOutput: 4, error: 5 };

/** One start of jq. */
class Command {
  #budget: Budget;
  #unreadable = false;

  constructor(
    private readonly options: Options,
    private readonly process: Process,
  ) {
    this.#budget = new Budget(process.run.meter);
  }

  #complain = (text: string): void => {
    this.#budget.scan(text);
    this.process.stderr.write(toBytes(text));
  };

  #read(path: string): string {
    const { stdin, cwd } = this.process;
    const bytes =
      path === "-" ? stdin.read() : openHandle(this.process, resolve(cwd, path), { read: true }).read(Infinity);
    this.process.run.meter.spendOnCall(bytes.length);
    return toText(bytes).replace(/^\uFEFF/, "");
  }

  *#texts(paths: string[]): Generator<string> {
    for (const path of paths.length > 0 ? paths : ["-"]) {
      try {
        yield this.#read(path);
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        this.#complain(`jq: error: Could not open ${path}: No such file or directory\n`);
        this.#unreadable = true;
      }
    }
  }

  *#values(paths: string[]): Generator<Value> {
    for (const text of this.#texts(paths)) {
      if (!this.options.switches.has("raw-input")) yield* parseAll(text, this.#budget);
      else for (const [line] of text.matchAll(/[^\n]*\n|[^\n]+/g)) yield line.replace(/\n$/, "");
    }
  }

  /** Nothing is read until a value is asked for. */
  *#inputs(paths: string[]): Generator<Value> {
    const { switches } = this.options;
    if (!switches.has("slurp")) yield* this.#values(paths);
    else if (switches.has("raw-input")) yield this.#budget.collect(this.#texts(paths)).join("");
    else yield this.#budget.collect(this.#values(paths));
  }

  #given(option: string, text: string): Value {
    try {
      if (option === "argjson") return parseOne(text, this.#budget);
      if (option === "slurpfile") return this.#budget.collect(parseAll(this.#read(text), this.#budget));
      return option === "rawfile" ? this.#read(text) : text;
    } catch (error) {
      throw error instanceof Raised ? new Misuse(`Invalid JSON text passed to --${option}`) : error;
    }
  }

  #variables(): Map<string, Value> {
    const named = new Map(this.options.named.map(([option, name, text]) => [name, this.#given(option, text)]));
    const positional = this.options.positional.map(([option, text]) => this.#given(option, text));
    return new Map<string, Value>([
      ["$ENV", new Map(Object.entries(this.process.env))],
      ["$ARGS", new Map(Object.entries({ positional, named }))],
      ...Array.from(named, ([name, value]): [string, Value] => [`$${name}`, value]),
    ]);
  }

  #print(value: Value): void {
    const { switches, style } = this.options;
    const end = switches.has("raw-output0") ? "\0" : switches.has("join-output") ? "" : "\n";
    const isRaw = typeof value === "string" && !style.ascii && (end !== "\n" || switches.has("raw-output"));
    this.#budget.scan(value, 2);
    this.process.stdout.write(toBytes((isRaw ? value : toJson(value, style)) + end));
  }

  /** An error ends the work on one input. The last input decides the exit code. */
  run(): number {
    const {
      switches,
      operands: [first = ".", ...paths],
    } = this.options;
    const { meter } = this.process.run;
    const variables = this.#variables();
    const source = switches.has("from-file") ? this.#read(first) : first;
    this.#budget.scan(source, 64);
    const program = parse(source, (name) => variables.has(name) || BUILTINS.has(name));
    const world: World = {
      ...{ budget: this.#budget, variables, inputs: this.#inputs(paths), complain: this.#complain },
      builtin: (name) => BUILTINS.get(name) ?? raise(`${name} is not defined`),
      now: () => (Date.now() + meter.skippedMs) / 1000,
    };
    const evaluator = new Evaluator(world);
    let [last, failed]: [Value | undefined, boolean] = [undefined, false];
    for (const input of switches.has("null-input") ? [null] : world.inputs) {
      failed = false;
      try {
        for ({ value: last } of evaluator.run(program, { value: input })) this.#print(last);
      } catch (error) {
        if (!(error instanceof Raised)) throw error;
        const { value } = error;
        this.#complain(
          `jq: error (at <stdin>:0)${typeof value === "string" ? `: ${value}` : ` (not a string): ${toJson(value)}`}\n`,
        );
        failed = true;
      }
    }
    if (failed) return EXIT.error;
    if (this.#unreadable) return EXIT.usage;
    if (!switches.has("exit-status")) return 0;
    return last === undefined ? EXIT.noOutput : isTrue(last) ? 0 : EXIT.false;
  }
}

/** Runs `jq`. */
export function runJq(args: string[], process: Process): number {
  const { notes, meter } = process.run;
  const fail = (message: string, exitCode: number, lacking?: string) => {
    if (lacking) notes.lack(lacking);
    process.stderr.write(toBytes(`jq: ${message}\n`));
    return exitCode;
  };
  try {
    const options = readOptions(args);
    if (!options.switches.has("version")) return new Command(options, process).run();
    process.stdout.write(toBytes("jq-1.7\n"));
    return 0;
  } catch (error) {
    if (error instanceof Halt) return error.exitCode;
    if (error instanceof Raised) return fail(`parse error: ${error.value}`, EXIT.error);
    if (error instanceof FileError) return fail(`error: ${error.message}`, EXIT.usage);
    if (error instanceof Misuse) return fail(error.message, EXIT.usage, error.option && `jq ${error.option}`);
    if (error instanceof Unsupported)
      return fail(`error: ${error.what} is not supported`, EXIT.error, `jq's ${error.what}`);
    if (error instanceof InvalidProgram) {
      // The real jq has more functions, and modules. A variable that is not defined is the script's own fault.
      const lacking = /^(\w+\/\d+|@.*|import|include)$/.test(error.name ?? "") ? `jq's ${error.name}` : undefined;
      if (!error.name) notes.warn("jq", `The sandbox could not read its jq program: ${clip(error.message)}.`);
      return fail(`error: ${error.message}\njq: 1 compile error`, EXIT.program, lacking);
    }
    if (error instanceof RangeError || error instanceof Overrun)
      meter.stop("limit", `exceeded a limit of jq: ${error.message}`);
    throw error;
  }
}
