// The functions for control flow, input and output, and those that keep the paths of their inputs.
import { type Argument, type Builtin, below, type Item, type Items, pathsOf, type World } from "../evaluate.js";
import { textOf, toJson } from "../json.js";
import { asPath, Draft, lookUp, without } from "../paths.js";
import { isTrue, raise, type Value } from "../values.js";
import { asList, asNumber, combinations, plain } from "./table.js";

/** Ends the whole program. */
export class Halt {
  constructor(readonly exitCode: number) {}
}

/** The memory that a pending item is assumed to take. */
const PENDING_BYTES = 256;

const nothing: Argument = () => [];

/** Visits an item and then, depth first, all that `next` leads to. It keeps its own stack, so a loop may be long. */
function* descend(start: Item, next: Argument, { budget }: World): Items {
  const stack: Iterator<Item>[] = [[start].values()];
  try {
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const { done, value: item } = top.next();
      if (done) stack.pop();
      else {
        yield item;
        budget.allow(stack.push(next(item)[Symbol.iterator]()) * PENDING_BYTES);
      }
    }
  } finally {
    // A suspended filter still counts its value as live.
    for (const pending of stack) pending.return?.();
  }
}

/** Yields the items whose index in the stream is at least `from` and below `to`. */
function* between(items: Items, from: number, to: number): Items {
  if (to <= 0) return;
  let count = 0;
  for (const item of items) {
    if (count++ >= from) yield item;
    if (count >= to) return;
  }
}

function count(value: Value, name: string): number {
  return asNumber(value) < 0 ? raise(`${name} doesn't support negative count`) : asNumber(value);
}

/** By name and number of arguments. */
export const CONTROL: Record<string, Builtin> = {
  "empty/0": () => [],
  "error/0": ({ value }) => raise(value),
  "recurse/1": (input, [next = nothing], world) => descend(input, next, world),
  *"until/2"(input, [test = nothing, next = nothing], { budget }) {
    const pending = [input];
    for (let item = pending.pop(); item; item = pending.pop()) {
      for (const { value } of test({ value: item.value })) {
        if (isTrue(value)) yield item;
        else {
          const following: Item[] = [];
          for (const each of next(item)) budget.allow((following.push(each) + pending.length) * PENDING_BYTES);
          for (const each of following.reverse()) pending.push(each);
        }
      }
    }
  },
  *"limit/2"(input, [most = nothing, items = nothing]) {
    for (const { value } of most(input)) yield* between(items(input), 0, count(value, "limit"));
  },
  *"skip/2"(input, [skipped = nothing, items = nothing]) {
    for (const { value } of skipped(input)) yield* between(items(input), count(value, "skip"), Infinity);
  },
  *"last/1"(input, [items = nothing]) {
    let last: Item = { value: null };
    for (const item of items(input)) last = item;
    yield last;
  },
  *"range/3"(input, args, { budget }) {
    for (const values of combinations(args, input)) {
      const [from = 0, to = 0, by = 1] = values.map((value) =>
        typeof value === "number" ? value : raise("Range bounds must be numeric"),
      );
      for (let value = from; by > 0 ? value < to : by < 0 && value > to; value += by) {
        budget.step();
        yield { value };
      }
    }
  },
  *"path/1"({ value }, [filter = nothing], { budget }) {
    for (const path of pathsOf(filter, value)) yield { value: budget.made(path) };
  },
  *"getpath/1"(input, [paths = nothing], { budget }) {
    for (const { value } of paths({ value: input.value })) {
      budget.scan(value);
      yield asPath(value).reduce<Item>((item, key) => below(item, key, lookUp(item.value, key, budget)), input);
    }
  },
  ...plain(
    {
      "setpath/2"(input, [path = null, value = null], budget) {
        const draft = new Draft(input, budget);
        draft.set(asPath(path), value);
        return draft.finish();
      },
      "delpaths/1": (input, [paths], budget) =>
        without(input, asList(paths, "is not a list of paths").map(asPath), budget),
    },
    { cheap: true },
  ),
  "input/0"(_input, _args, { inputs }) {
    const value = inputs.take();
    return value === undefined ? raise("No more inputs") : [{ value }];
  },
  *"inputs/0"(_input, _args, { inputs }) {
    for (let value = inputs.take(); value !== undefined; value = inputs.take()) yield { value };
  },
  "input_filename/0": (_input, _args, { inputs }) => [{ value: inputs.fileName ?? null }],
  "input_line_number/0": (_input, _args, { inputs }) => [{ value: inputs.line }],
  "now/0": (_input, _args, world) => [{ value: world.now() }],
  "debug/0"(input, _args, world) {
    world.printError(`${toJson(["DEBUG:", input.value])}\n`);
    return [input];
  },
  "stderr/0"(input, _args, world) {
    world.printError(textOf(input.value));
    return [input];
  },
  "halt/0"() {
    throw new Halt(0);
  },
  "halt_error/1"(input, [codes = nothing], world) {
    const [code] = codes(input);
    const exitCode = asNumber(code?.value);
    world.printError(typeof input.value === "string" ? input.value : `${toJson(input.value)}\n`);
    throw new Halt(exitCode & 255);
  },
};
