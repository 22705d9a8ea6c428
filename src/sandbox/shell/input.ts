import type { Invocation, Outcome, State } from "#sandbox/shell";
import { fromLatin1, toLatin1 } from "../encoding.js";
import { Input, type Process } from "../process.js";

/** Stands in just-bash for the input of the shell's own process. No string of bytes can equal it. */
export const INHERITED = "\u0100inherited";

/** The builtins that read input. */
export const READS_INPUT = /^(read|mapfile|readarray)$/;

/** just-bash hands every command a copy of its input, where a real one is used up by the first command to read it. */
export class ShellInput {
  /** The shell's process, with the input of the command that is running. */
  streams: Process;
  #whole: string | undefined;

  constructor(private readonly process: Process) {
    this.streams = process;
  }

  /** What is left of the process's input. */
  #pending(): string {
    const { rest } = this.process.stdin;
    this.#whole ??= toLatin1(rest);
    return this.#whole.slice(this.#whole.length - rest.length);
  }

  /** Runs a command on the input that is its due, and takes away what it read. */
  async feed(state: State, call: Invocation, run: (...call: Invocation) => Promise<Outcome>): Promise<Outcome> {
    const [name, args, quoted, piped, skipFunctions, useDefaultPath, sourceFd, redirected] = call;
    const outer = state.groupStdin;
    const isOwn = piped !== "" || redirected === true;
    const inherits = !isOwn && outer === INHERITED;
    const text = isOwn ? piped : inherits ? this.#pending() : (outer ?? "");
    const isBuiltin = READS_INPUT.test(name);
    const { streams } = this;
    let input: Input | undefined;
    // Most commands never look at /dev/stdin, so its bytes are made only for one that does.
    const stdin = () => (input ??= new Input(fromLatin1(text)));
    this.streams = Object.create(this.process, { stdin: { get: stdin } });
    state.groupStdin = isBuiltin && !isOwn ? text : undefined;
    let left = text.length;
    try {
      const given = isBuiltin ? piped : text;
      const outcome = await run(name, args, quoted, given, skipFunctions, useDefaultPath, sourceFd, redirected);
      if (isBuiltin) left = state.groupStdin?.length ?? left;
      else left = input ? input.rest.length : text.length - (outcome.internalStdinConsumed ?? 0);
      return isBuiltin ? outcome : { ...outcome, internalStdinConsumed: isOwn ? text.length - left : 0 };
    } finally {
      this.streams = streams;
      state.groupStdin = isOwn || inherits || outer === undefined ? outer : text.slice(text.length - left);
      if (inherits) this.process.stdin.read(text.length - left);
    }
  }
}
