// The syntax tree of an awk program.

/** What can be assigned to. The array of an element is a variable, or an element of an array of arrays. */
export type Target =
  | { kind: "variable"; name: string }
  | { kind: "element"; array: Target; keys: Expression[] }
  | { kind: "field"; index: Expression };

/** An expression. */
export type Expression =
  | Target
  | { kind: "constant"; value: number | string }
  | { kind: "regex"; source: string }
  | { kind: "group"; parts: Expression[] }
  | { kind: "concatenation"; parts: Expression[] }
  | { kind: "unary"; operator: string; operand: Expression }
  | { kind: "binary"; operator: string; left: Expression; right: Expression }
  | { kind: "conditional"; test: Expression; yes: Expression; no: Expression }
  /** The operator is that of `+=` and its like without the `=`. With `givesOld` it is `x++` or `x--`. */
  | { kind: "assignment"; operator: string; target: Target; value: Expression; givesOld?: boolean }
  | { kind: "in"; array: Target; keys: Expression[] }
  | { kind: "builtin" | "call"; name: string; args: Expression[] }
  | { kind: "getline"; target?: Target; mode?: "<" | "|"; source?: Expression };

/** A statement, without its line. */
export type Action =
  | { kind: "expression"; value: Expression }
  | { kind: "print" | "printf"; args: Expression[]; mode?: string; destination?: Expression }
  | { kind: "block"; body: Statement[] }
  | { kind: "if"; test: Expression; yes: Statement; no?: Statement }
  | { kind: "loop"; first?: Statement; test?: Expression; step?: Statement; body: Statement; testsLast?: boolean }
  | { kind: "each"; target: Target; array: Target; body: Statement }
  | { kind: "switch"; value: Expression; cases: { label?: Expression; body: Statement[] }[] }
  | { kind: "delete"; target: Target }
  | { kind: "break" | "continue" | "next" | "nextfile" | "exit" | "return"; value?: Expression };

/** A statement. */
export type Statement = Action & { line: number };

/** When a rule runs. */
export type Phase = "BEGIN" | "main" | "END";

/** A rule has no pattern, one, or the two of a range. */
export interface Rule {
  phase: Phase;
  patterns: Expression[];
  body: Statement;
}

/** A whole program. */
export interface Tree {
  rules: Rule[];
  functions: Map<string, { parameters: string[]; body: Statement }>;
}

/** Ends awk with a message. gawk exits with 1 for an error in the program's text, and with 2 for a fatal one. */
export class AwkError extends Error {
  constructor(
    message: string,
    readonly status: 1 | 2 = 2,
    readonly line?: number,
  ) {
    super(message);
  }
}

/** Whether an expression can be assigned to. */
export function isTarget(expression: Expression | undefined): expression is Target {
  return expression?.kind === "variable" || expression?.kind === "element" || expression?.kind === "field";
}
