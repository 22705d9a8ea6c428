import type { Interpreter, Outcome, Statement } from "#sandbox/shell";
import type { Notes } from "../notes.js";

/** How just-bash leaves a script early: the output so far travels on the error. */
export interface Exit extends Error, Outcome {
  prependOutput(stdout: string, stderr: string): void;
}

const isExit = (error: unknown, name = /^(Exit|Errexit)Error$/): error is Exit =>
  error instanceof Error && name.test(error.name);

/** Leaves the script, after the output that has been made. */
export async function exitWith(shell: Interpreter, { stdout, stderr, exitCode }: Outcome): Promise<Outcome> {
  return shell.runCommand("exit", [String(exitCode)], [], "").catch((exit: Exit) => {
    exit.prependOutput(stdout, stderr);
    throw exit;
  });
}

const TRAPPABLE = /^(SimpleCommand|Subshell|ConditionalCommand|ArithmeticCommand)$/;

/** `trap`, which just-bash lacks. No signal ever arrives, so only EXIT and ERR can fire. */
export class Traps {
  /** Whether functions inherit the ERR trap, as after `set -E`. */
  inherited = false;
  #actions = new Map<string, string>();
  #firing = false;
  #seen = new WeakSet<Error>();

  constructor(private readonly notes: Notes) {}

  /** The builtin. */
  set({ ctx: { state } }: Interpreter, args: string[]): Outcome {
    const words = args[0] === "--" ? args.slice(1) : args;
    const [action = "-", ...conditions] = words.length === 1 ? ["-", ...words] : words;
    for (const typed of conditions) {
      const condition = typed === "0" ? "EXIT" : typed.toUpperCase();
      if (condition === "DEBUG" || condition === "RETURN") this.notes.lack(`trap ${condition}`);
      else if (condition !== "EXIT" && condition !== "ERR") continue;
      else if (state.bashPid !== state.virtualPid) this.notes.lack("trap in a subshell");
      else if (action === "-") this.#actions.delete(condition);
      else this.#actions.set(condition, action);
    }
    return { stdout: "", stderr: "", exitCode: 0 };
  }

  /** Runs an action after `before`, whose exit code stands unless the action exits. */
  async #fire(shell: Interpreter, action: string, before: Outcome): Promise<Outcome> {
    const { state } = shell.ctx;
    const { exitCode } = before;
    const setStatus = () => {
      state.lastExitCode = exitCode;
      state.env.set("?", String(exitCode));
    };
    setStatus();
    this.#firing = true;
    try {
      const { stdout, stderr } = await shell.runCommand("eval", [action], [], "");
      return { stdout: before.stdout + stdout, stderr: before.stderr + stderr, exitCode };
    } catch (error) {
      if (isExit(error)) error.prependOutput(before.stdout, before.stderr);
      throw error;
    } finally {
      this.#firing = false;
      setStatus();
    }
  }

  /** Runs a whole script, and then its EXIT trap. */
  async aroundScript(shell: Interpreter, run: () => Promise<Outcome>): Promise<Outcome> {
    const outcome = await run().catch((error) => (isExit(error) ? error : Promise.reject(error)));
    const { stdout, stderr, exitCode } = outcome;
    const action = this.#actions.get("EXIT");
    return action ? this.#fire(shell, action, outcome) : { stdout, stderr, exitCode };
  }

  /** Runs a statement, and then the ERR trap if it failed as `set -e` understands that. */
  aroundStatement(shell: Interpreter, statement: Statement, run: () => Promise<Outcome>): Promise<Outcome> {
    const action = this.#actions.get("ERR");
    const { state } = shell.ctx;
    const applies = state.bashPid === state.virtualPid && (state.callDepth === 0 || this.inherited);
    const last = statement.pipelines.at(-1)?.commands ?? [];
    if (!action || this.#firing || !applies || (last.length === 1 && !TRAPPABLE.test(last[0]?.type ?? "")))
      return run();
    return run().then(
      (outcome) =>
        outcome.exitCode === 0 || state.inCondition || state.errexitSafe ? outcome : this.#fire(shell, action, outcome),
      async (error) => {
        if (!isExit(error, /^ErrexitError$/) || this.#seen.has(error)) throw error;
        this.#seen.add(error);
        throw Object.assign(error, await this.#fire(shell, action, error));
      },
    );
  }
}
