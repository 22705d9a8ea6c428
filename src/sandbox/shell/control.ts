// What unwinds the interpreter. None of these extends Error, because a stack trace is slow to make.
import type { Bytes } from "../system/bytes.js";

/** Ends the shell or the subshell. */
export class Exit {
  constructor(readonly status: number) {}
}

/** Ends the function or the sourced file. */
export class Return {
  constructor(readonly status: number) {}
}

/** `break` or `continue`. */
export class LoopJump {
  constructor(
    readonly continues: boolean,
    public levels: number,
    readonly status = 0,
  ) {}
}

/**
 * An error that the shell reports. A builtin fails with it. Anywhere else it drops the rest of the line, as in bash.
 * A `fatal` one ends the shell.
 */
export class ShellError {
  constructor(
    readonly message: Bytes,
    readonly fatal = false,
  ) {}
}

/** An invalid arithmetic expression. Unlike other errors, it does not end the shell under `set -e`. */
export class ArithmeticError extends ShellError {}

/** A part of a script that cannot be parsed, found when it is about to run. */
export class BadSyntax {
  constructor(readonly message: Bytes) {}
}
