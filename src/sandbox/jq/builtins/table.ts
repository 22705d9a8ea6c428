import type { Budget } from "../budget.js";
import type { Argument, Builtin, Item } from "../evaluate.js";
import { refuse } from "../json.js";
import type { Value } from "../values.js";

/** A function of values alone. It is called once for each combination of the outputs of its arguments. */
export type Plain = (input: Value, args: Value[], budget: Budget) => Value;

/** Every combination of the outputs of some arguments. */
export function* combinations(args: Argument[], { value }: Item, chosen: Value[] = []): Generator<Value[]> {
  const next = args[chosen.length];
  if (!next) return yield chosen;
  for (const item of next({ value })) yield* combinations(args, { value }, [...chosen, item.value]);
}

/** Makes builtins of plain functions. Each is charged for going through its input, unless it is `cheap`. */
export function plain(functions: Record<string, Plain>, { cheap = false } = {}): Record<string, Builtin> {
  const lift = (compute: Plain): Builtin =>
    function* (input, args, { budget }) {
      for (const values of combinations(args, input)) {
        if (!cheap) for (const value of [input.value, ...values]) budget.scan(value);
        yield* budget.keep(() => {
          const value = compute(input.value, values, budget);
          return cheap ? value : budget.made(value);
        });
      }
    };
  return Object.fromEntries(Object.entries(functions).map(([name, compute]) => [name, lift(compute)]));
}

/** A value that has to be a string. */
export const requireString = (value: Value = null, why = "is not a string"): string =>
  typeof value === "string" ? value : refuse(value, why);

/** A value that has to be a number. */
export const asNumber = (value: Value = null): number =>
  typeof value === "number" ? value : refuse(value, "number required");

/** A value that has to be a list. */
export const asList = (value: Value = null, why = "is not an array"): Value[] =>
  Array.isArray(value) ? value : refuse(value, why);
