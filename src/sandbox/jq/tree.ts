import type { Value } from "./values.js";

/** What follows `as`: a variable for the whole value, patterns for its members, or both. */
export interface Pattern {
  variable?: string;
  members: [key: Filter, pattern: Pattern][];
}

/** `source as patterns`. A pattern is tried when all before it led to an error. */
export interface Binding {
  source: Filter;
  patterns: Pattern[];
  variables: string[];
}

/** A function. Its name ends in how many arguments it takes, as in `map/1`. */
export interface Definition {
  name: string;
  parameters: string[];
  body: Filter;
}

/** A jq program, or a part of one. Variables keep their `$`, and labels have a `*`. */
export type Filter =
  | { kind: "identity" }
  | { kind: "literal"; value: Value }
  | { kind: "variable" | "break"; name: string }
  | { kind: "index"; target: Filter; key: Filter; optional?: boolean }
  | { kind: "iterate"; target: Filter; optional?: boolean }
  | { kind: "binary"; operator: string; left: Filter; right: Filter }
  | { kind: "array"; body: Filter }
  | { kind: "object"; entries: [key: Filter, value: Filter][] }
  | { kind: "if"; test: Filter; yes: Filter; no: Filter }
  | { kind: "try"; body: Filter; handler?: Filter }
  | { kind: "label"; name: string; body: Filter }
  | { kind: "bind"; binding: Binding; body: Filter }
  /** `foreach` has `extract`, and `reduce` has not. */
  | { kind: "fold"; binding: Binding; start: Filter; update: Filter; extract?: Filter }
  | { kind: "define"; definition: Definition; rest: Filter }
  | { kind: "call"; name: string; args: Filter[] };

/** `.`. */
export const IDENTITY: Filter = { kind: "identity" };

/** A constant. */
export const literal = (value: Value): Filter => ({ kind: "literal", value });

/** Two filters joined by an operator. */
export const binary = (operator: string, left: Filter, right: Filter): Filter => ({
  kind: "binary",
  operator,
  left,
  right,
});

/** A call of a function. */
export const call = (name: string, ...args: Filter[]): Filter => ({
  kind: "call",
  name: `${name}/${args.length}`,
  args,
});
