// How a shell or a subshell ends, and the traps that run on the way.
import { clip } from "../../notes.js";
import { type Bytes, decode } from "../../system/bytes.js";
import { Killed, SIGNAL, Unsupported } from "../../system/errors.js";
import type { Job, Task } from "../../system/scheduler.js";
import { drain } from "../../system/streams.js";
import { BadSyntax, Exit, LoopJump, Return, ShellError } from "../control.js";
import type { Shell } from "../state/shell.js";
import { SIGNALS } from "../state/signals.js";

const MAX_NESTING = 128;

/** Counts one more level of functions, `eval`, `source` or subshells. The caller counts it down again. */
export function nest(shell: Shell): void {
  if (++shell.nesting > MAX_NESTING)
    shell.meter.stop("limit", `exceeded the shell's recursion depth of ${MAX_NESTING}`);
}

/** Reports a script that cannot be parsed. Our parser is not bash's, so the run gets a warning too. */
export function reportSyntax(shell: Shell, message: Bytes): number {
  shell.warn(`syntax error: ${message}`);
  const place = `line ${shell.lineHere()()}: ${clip(decode(message))}`;
  shell.system.run.notes.warn(
    "syntax",
    `The sandbox could not read its script (${place}). bash -n tells whether bash can.`,
  );
  return 2;
}

/** Reports something that bash has and we lack. */
export function reportGap(shell: Shell, { feature }: Unsupported): number {
  shell.system.run.notes.lack(decode(feature));
  shell.warn(`the sandbox lacks ${feature}`);
  return 2;
}

/** Runs the action of a trap, if there is one. It leaves `$?` as it was. */
export function* runTrap(shell: Shell, trap: string): Task {
  const action = shell.traps.get(trap);
  const { status, pipeStatus, interrupted, source, position, lastArgument } = shell;
  if (!action || interrupted?.trap === trap) return;
  const command = interrupted?.command ?? source.text.slice(position.pos, position.end);
  shell.interrupted = { trap, status, command };
  try {
    const here = shell.sourceHere(action);
    yield* shell.engine.run(shell, SIGNALS.includes(trap) ? { ...here, firstLine: () => 1 } : here);
  } finally {
    shell.interrupted = interrupted;
  }
  shell.status = status;
  shell.pipeStatus = pipeStatus;
  shell.lastArgument = lastArgument;
}

/** Pauses if a pause is due, and runs the traps of the signals that have arrived. */
export function* checkpoint(shell: Shell): Task {
  try {
    if (shell.meter.pauseDue) yield* shell.pause();
  } catch (error) {
    shell.catchSignal(error);
  }
  for (const signal of shell.pendingSignals.splice(0)) yield* runTrap(shell, SIGNALS[signal] ?? "");
}

/** The exit status of a shell that something unwound. */
function statusAfter(shell: Shell, error: unknown): number {
  if (error instanceof Exit || error instanceof Return || error instanceof LoopJump) return error.status;
  if (error instanceof Killed) return 128 + error.signal;
  if (error instanceof BadSyntax) return reportSyntax(shell, error.message);
  if (error instanceof Unsupported) return reportGap(shell, error);
  if (!(error instanceof ShellError)) throw error;
  shell.warn(error.message);
  return 1;
}

/** Runs the EXIT trap, once. It may change the shell's status. */
function* runExitTrap(shell: Shell): Task {
  try {
    shell.tested = false;
    shell.interrupted = undefined;
    yield* runTrap(shell, "EXIT");
  } catch (error) {
    shell.status = statusAfter(shell, error);
  }
  shell.traps = new Map();
}

/** Ends the shell. The EXIT trap runs first, where it still sees the local variables and the redirections. */
export function* exitShell(shell: Shell, status: number): Task<never> {
  shell.status = status;
  if (shell.traps.has("EXIT") && shell.interrupted?.trap !== "EXIT") yield* runExitTrap(shell);
  throw new Exit(shell.status);
}

/** Runs the whole life of a shell or a subshell, with its EXIT trap, and returns its exit status. */
export function* runToEnd(shell: Shell, body: Task<number>, isJob = false): Task<number> {
  let killed: Killed | undefined;
  try {
    nest(shell);
    try {
      if (isJob) yield;
      shell.status = yield* body;
      if (shell.fds[1]?.full) yield* drain(shell.fds[1]);
    } catch (error) {
      shell.status = statusAfter(shell, error);
      if (error instanceof Killed) killed = error;
    }
    if (shell.traps.has("EXIT") && killed?.signal !== SIGNAL.KILL) yield* runExitTrap(shell);
  } finally {
    shell.dispose();
  }
  // The shells above it in the same job end too, unless the signal was for this one alone.
  if (killed && killed.signal !== SIGNAL.PIPE && killed.pid !== shell.pid) throw killed;
  return shell.status;
}

/** Runs a subshell beside the others. */
export function startJob(shell: Shell, body: Task<number>): Job {
  shell.job = shell.system.scheduler.spawn(runToEnd(shell, body, true), shell.pid);
  return shell.job;
}
