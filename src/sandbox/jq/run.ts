import { clip } from "../notes.js";
import { zoneOf } from "../programs/date/zone.js";
import { decode, encode } from "../system/bytes.js";
import type { Context, Program } from "../system/context.js";
import { Failure, reasonOf } from "../system/errors.js";
import type { Task } from "../system/scheduler.js";
import { Budget } from "./budget.js";
import { BUILTINS } from "./builtins/all.js";
import { Halt } from "./builtins/control.js";
import { Evaluator, type World } from "./evaluate.js";
import { Inputs } from "./inputs.js";
import { parseAll, parseOne, toJson } from "./json.js";
import { type Options, readOptions } from "./options.js";
import { InvalidProgram, parse } from "./parser.js";
import { isTrue, Raised, raise, type Value } from "./values.js";

const EXIT = { false: 1, usage: 2, program: 3, noOutput: 4, error: 5 };

function* readFile(context: Context, name: string): Task<string> {
  try {
    const reader = context.open(encode(name));
    const text = decode(yield* reader.all());
    reader.close();
    return text;
  } catch (error) {
    throw new Failure(`error: Could not open ${encode(name)}: ${reasonOf(error)}`, EXIT.usage);
  }
}

/** The value of an option such as `--arg` or `--slurpfile`. */
function* valueOfOption(context: Context, budget: Budget, option: string, given: string): Task<Value> {
  const text = option.endsWith("file") ? yield* readFile(context, given) : given;
  try {
    const value =
      option === "argjson"
        ? parseOne(text, budget)
        : option === "slurpfile"
          ? budget.collect(parseAll(text, budget))
          : text;
    context.hold(budget.weigh(value));
    return value;
  } catch (error) {
    throw error instanceof Raised ? new Failure(`Invalid JSON text passed to --${option}`, EXIT.usage) : error;
  }
}

function* variablesOf(context: Context, budget: Budget, options: Options): Task<Map<string, Value>> {
  const [named, positional] = [new Map<string, Value>(), [] as Value[]];
  for (const [option, name, text] of options.named)
    named.set(name, yield* valueOfOption(context, budget, option, text));
  for (const [option, text] of options.positional) positional.push(yield* valueOfOption(context, budget, option, text));
  return new Map<string, Value>([
    ["$ENV", new Map(Array.from(context.env, ([name, value]) => [decode(name), decode(value)]))],
    ["$ARGS", new Map(Object.entries({ positional, named }))],
    ...Array.from(named, ([name, value]): [string, Value] => [`$${name}`, value]),
  ]);
}

function print(context: Context, budget: Budget, { switches, style }: Options, value: Value): void {
  const end = switches.has("raw-output0") ? "\0" : switches.has("join-output") ? "" : "\n";
  const isRaw = typeof value === "string" && !style.ascii && (end !== "\n" || switches.has("raw-output"));
  if (isRaw && end === "\0" && value.includes(end))
    raise("Cannot dump a string containing NUL with --raw-output0 option");
  budget.scan(value, 2);
  context.print(encode(isRaw ? value : toJson(value, { ...style, budget })) + end);
  if (switches.has("unbuffered")) context.stdout.flush();
}

/** An error ends the work on one input. The last input decides the exit status. */
function* run(context: Context, options: Options): Task<number> {
  const { switches, operands } = options;
  const [first = ".", ...paths] = operands;
  const budget = new Budget(context);
  const variables = yield* variablesOf(context, budget, options);
  const source = switches.has("from-file") ? yield* readFile(context, first) : first;
  budget.scan(source, 64);
  budget.allow(source.length * 64);
  let readsInputs = false;
  const program = parse(source, (name) => {
    readsInputs ||= name === "input/0" || name === "inputs/0";
    return variables.has(name) || BUILTINS.has(name);
  });
  const inputs = new Inputs(context, budget, paths, {
    isRaw: switches.has("raw-input"),
    slurps: switches.has("slurp"),
  });
  // A filter cannot wait, so whatever it may ask for is read before it starts.
  if (readsInputs) yield* inputs.readAll();
  const world: World = {
    budget,
    variables,
    inputs,
    builtin: (name) => BUILTINS.get(name) ?? raise(`${name} is not defined`),
    printError(text) {
      budget.scan(text);
      context.printError(encode(text));
    },
    now: () => context.now() / 1000,
    zone: () => zoneOf(context.env.get("TZ")),
  };
  const evaluator = new Evaluator(world);
  let [last, failed]: [Value | undefined, boolean] = [undefined, false];
  const hasInput = !switches.has("null-input");
  for (
    let input = hasInput ? yield* inputs.read() : null;
    input !== undefined;
    input = hasInput ? yield* inputs.read() : undefined
  ) {
    failed = false;
    try {
      for (const { value } of budget.holding({ value: input }, typeof input === "string" ? 0 : budget.weigh(input))) {
        for ({ value: last } of evaluator.run(program, { value })) {
          if (context.step()) yield* context.pause();
          print(context, budget, options, last);
        }
      }
    } catch (error) {
      if (!(error instanceof Raised)) throw error;
      const { value } = error;
      const cause = typeof value === "string" ? `: ${value}` : ` (not a string): ${toJson(value)}`;
      world.printError(`jq: error (at ${inputs.position})${cause}\n`);
      failed = true;
    }
  }
  if (inputs.hasFailed) return EXIT.usage;
  if (failed) return EXIT.error;
  if (!switches.has("exit-status")) return 0;
  return last === undefined ? EXIT.noOutput : isTrue(last) ? 0 : EXIT.false;
}

/** Runs a filter on JSON values. It follows jq 1.7. */
export const jq: Program = function* (context) {
  try {
    const options = readOptions(context.args.map(decode));
    if (!options.switches.has("version")) return yield* run(context, options);
    context.print("jq-1.7\n");
    return 0;
  } catch (error) {
    if (error instanceof Halt) return error.exitCode;
    if (error instanceof Raised) throw new Failure(encode(`parse error: ${error.value}`), EXIT.error);
    if (error instanceof InvalidProgram) {
      // The real jq has more functions, and modules. An undefined variable is an error there too.
      const { notes } = context.run;
      if (/^(\w+\/\d+|@.*|import|include)$/.test(error.name ?? "")) notes.lack(`jq's ${error.name}`);
      if (!error.name) notes.warn("jq", `The sandbox could not read its jq program: ${clip(error.message)}.`);
      throw new Failure(encode(`error: ${error.message}\njq: 1 compile error`), EXIT.program);
    }
    if (error instanceof RangeError) context.meter.stop("limit", `exceeded a limit of jq: ${error.message}`);
    throw error;
  }
};
