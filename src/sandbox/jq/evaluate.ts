import type { Zone } from "../programs/date/zone.js";
import type { Budget } from "./budget.js";
import type { Inputs } from "./inputs.js";
import { describe } from "./json.js";
import { OPERATORS } from "./operators.js";
import { Draft, entriesOf, lookUp, without } from "./paths.js";
import type { Binding, Definition, Filter, Pattern } from "./tree.js";
import { type Fields, isTrue, Raised, raise, type Value } from "./values.js";

/** A value that passes through a filter. Inside `path(f)`, a part of the input also has the keys that lead to it. */
export interface Item {
  value: Value;
  path?: Value[];
}

/** The outputs of a filter. */
export type Items = Iterable<Item>;

/** An argument of a function. */
export type Argument = (input: Item) => Items;

/** What a running program can use besides its input. */
export interface World {
  budget: Budget;
  variables: Map<string, Value>;
  builtin(name: string): Builtin;
  inputs: Inputs;
  printError(text: string): void;
  /** The time in seconds since the epoch. */
  now(): number;
  zone(): Zone;
}

/** A function that every program has. */
export type Builtin = (input: Item, args: Argument[], world: World) => Items;

/** One variable, function or label, and the scope around it. */
interface Scope {
  name: string;
  value?: Value;
  apply?: (input: Item, args: Argument[]) => Items;
  outer: Scope | undefined;
}

type Of<Kind extends Filter["kind"]> = Filter & { kind: Kind };

function find(name: string, scope: Scope | undefined): Scope | undefined {
  let found = scope;
  while (found && found.name !== name) found = found.outer;
  return found;
}

/** The member of an item under a key. */
export const below = ({ path }: Item, key: Value, value: Value): Item => ({ value, path: path && [...path, key] });

/** The paths of what a filter picks out of a value. */
export function* pathsOf(filter: Argument, root: Value): Generator<Value[]> {
  for (const { value, path } of filter({ value: root, path: [] })) {
    yield path ?? raise(`Invalid path expression with result ${describe(value)}`);
  }
}

/** Yields items until an error is raised, and then the outputs of `handle`. Errors later in the pipe are not caught. */
function* caught(items: () => Items, handle: (error: Value) => Items = () => []): Items {
  try {
    yield* items();
  } catch (error) {
    if (!(error instanceof Raised)) throw error;
    yield* handle(error.value);
  }
}

/** Runs the filters of one program. */
export class Evaluator {
  #budget: Budget;

  constructor(private readonly world: World) {
    this.#budget = world.budget;
  }

  /** The outputs of a filter for one input. */
  *run(filter: Filter, input: Item, scope?: Scope): Items {
    this.#budget.step();
    switch (filter.kind) {
      case "identity":
        return yield input;
      case "literal":
        return yield { value: filter.value };
      case "variable":
        return yield {
          value: (find(filter.name, scope) ?? { value: this.world.variables.get(filter.name) }).value ?? null,
        };
      case "index":
        for (const key of this.#values(filter.key, input, scope)) {
          for (const target of this.run(filter.target, input, scope)) {
            const find = () => lookUp(target.value, key, this.#budget);
            // A slice is a new value.
            const member = () =>
              key instanceof Map && !target.path ? this.#budget.keep(find) : [below(target, key, find())];
            yield* filter.optional ? caught(member) : member();
          }
        }
        return;
      case "iterate":
        for (const target of this.run(filter.target, input, scope)) {
          if (filter.optional && (typeof target.value !== "object" || target.value === null)) continue;
          for (const [key, member] of entriesOf(target.value)) {
            this.#budget.step();
            yield below(target, key, member);
          }
        }
        return;
      case "binary":
        return yield* this.#binary(filter, input, scope);
      case "array":
        return yield* this.#budget.keep(() => this.#budget.collect(this.#values(filter.body, input, scope)));
      case "object":
        return yield* this.#object(filter.entries, [], input, scope);
      case "if":
        for (const test of this.#values(filter.test, input, scope))
          yield* this.run(isTrue(test) ? filter.yes : filter.no, input, scope);
        return;
      case "try": {
        const { body, handler } = filter;
        return yield* caught(
          () => this.run(body, input, scope),
          handler && ((value) => this.run(handler, { value }, scope)),
        );
      }
      case "label":
        return yield* this.#label(filter, input, scope);
      case "break":
        throw find(filter.name, scope);
      case "bind":
        return yield* this.#each(filter.binding, input, scope, (inner) => this.run(filter.body, input, inner));
      case "fold":
        return yield* this.#fold(filter, input, scope);
      case "define":
        return yield* this.run(filter.rest, input, this.#define(filter.definition, scope));
      case "call": {
        const args = filter.args.map(
          (arg): Argument =>
            (item) =>
              this.run(arg, item, scope),
        );
        return yield* find(filter.name, scope)?.apply?.(input, args) ??
          this.world.builtin(filter.name)(input, args, this.world);
      }
    }
  }

  /** Calls a function that is defined outside the program. */
  apply(definition: Definition, input: Item, args: Argument[]): Items {
    return this.#define(definition, undefined).apply(input, args);
  }

  *#values(filter: Filter, { value }: Item, scope: Scope | undefined): Generator<Value> {
    for (const item of this.run(filter, { value }, scope)) yield item.value;
  }

  #define({ name, parameters, body }: Definition, outer: Scope | undefined) {
    const apply = (input: Item, args: Argument[]): Items => {
      let inner: Scope = scope;
      for (const [at, name] of parameters.entries()) inner = { name, apply: args[at], outer: inner };
      return this.run(body, input, inner);
    };
    const scope = { name, apply, outer };
    return scope;
  }

  *#label({ name, body }: Of<"label">, input: Item, outer: Scope | undefined): Items {
    const label = { name, outer };
    try {
      yield* this.run(body, input, label);
    } catch (thrown) {
      if (thrown !== label) throw thrown;
    }
  }

  *#binary(filter: Of<"binary">, input: Item, scope: Scope | undefined): Items {
    const { operator, left, right } = filter;
    const operate = OPERATORS[operator];
    if (operate) {
      for (const second of this.#values(right, input, scope)) {
        for (const first of this.#values(left, input, scope))
          yield* this.#budget.keep(() => this.#budget.made(operate(first, second, this.#budget)));
      }
    } else if (operator === "|") {
      for (const item of this.run(left, input, scope)) yield* this.run(right, item, scope);
    } else if (operator === ",") {
      yield* this.run(left, input, scope);
      yield* this.run(right, input, scope);
    } else if (operator === "//") {
      let found = false;
      for (const item of this.run(left, input, scope)) {
        if (!isTrue(item.value)) continue;
        found = true;
        yield item;
      }
      if (!found) yield* this.run(right, input, scope);
    } else if (operator === "and" || operator === "or") {
      for (const first of this.#values(left, input, scope)) {
        if (isTrue(first) === (operator === "or")) yield { value: isTrue(first) };
        else for (const second of this.#values(right, input, scope)) yield { value: isTrue(second) };
      }
    } else yield* this.#assign(filter, input, scope);
  }

  *#assign({ operator, left, right }: Of<"binary">, input: Item, scope: Scope | undefined): Items {
    /** A path for which `change` has no output is deleted. */
    const changed = (change: (before: Value) => Iterable<Value>) =>
      this.#budget.keep(() => {
        const draft = new Draft(input.value, this.#budget);
        const deleted: Value[][] = [];
        for (const path of pathsOf((root) => this.run(left, root, scope), input.value)) {
          const [after] = change(draft.get(path));
          if (after === undefined) deleted.push(path);
          else draft.set(path, after);
          this.#budget.allow(deleted.length * 64);
        }
        return without(draft.finish(), deleted, this.#budget);
      });
    if (operator === "|=") return yield* changed((value) => this.#values(right, { value }, scope));
    const operate = OPERATORS[operator.slice(0, -1)];
    for (const given of this.#values(right, input, scope)) {
      if (operate) yield* changed((before) => [this.#budget.made(operate(before, given, this.#budget))]);
      else yield* changed((before) => [operator === "//=" && isTrue(before) ? before : given]);
    }
  }

  *#object(entries: [Filter, Filter][], made: [string, Value][], input: Item, scope: Scope | undefined): Items {
    const entry = entries[made.length];
    if (!entry) return yield { value: this.#budget.made<Fields>(new Map(made)) };
    for (const key of this.#values(entry[0], input, scope)) {
      for (const value of this.#values(entry[1], input, scope)) {
        if (typeof key !== "string") raise(`Cannot use ${describe(key)} as object key`);
        yield* this.#object(entries, [...made, [key, value]], input, scope);
      }
    }
  }

  /** The scopes in which a pattern's variables, from its member `from` on, have their values. */
  *#matches(pattern: Pattern, value: Value, outer: Scope | undefined, from = 0): Generator<Scope | undefined> {
    const scope = from === 0 && pattern.variable ? { name: pattern.variable, value, outer } : outer;
    const member = pattern.members[from];
    if (!member) return yield scope;
    for (const key of this.#values(member[0], { value }, scope)) {
      for (const inner of this.#matches(member[1], lookUp(value, key, this.#budget), scope)) {
        yield* this.#matches(pattern, value, inner, from + 1);
      }
    }
  }

  /** Runs `body` for each value of a binding's source. */
  *#each(
    { source, patterns, variables }: Binding,
    input: Item,
    outer: Scope | undefined,
    body: (scope: Scope | undefined) => Items,
  ): Items {
    let scope = outer;
    if (patterns.length > 1) for (const name of variables) scope = { name, value: null, outer: scope };
    for (const value of this.#values(source, input, outer)) {
      for (const pattern of patterns) {
        try {
          for (const inner of this.#matches(pattern, value, scope)) yield* body(inner);
          break;
        } catch (error) {
          if (!(error instanceof Raised) || pattern === patterns.at(-1)) throw error;
        }
      }
    }
  }

  *#fold({ binding, start, update, extract }: Of<"fold">, input: Item, scope: Scope | undefined): Items {
    const run = this.run.bind(this);
    for (let state of run(start, input, scope)) {
      yield* this.#each(binding, input, scope, function* (inner) {
        const before = state;
        state = { value: null };
        for (state of run(update, before, inner)) if (extract) yield* run(extract, state, inner);
      });
      if (!extract)
        yield* this.#budget.holding(state, state.value === input.value ? 0 : this.#budget.weigh(state.value));
    }
  }
}
