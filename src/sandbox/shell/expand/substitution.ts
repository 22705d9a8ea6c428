// Command substitution and process substitution.
import type { Meter } from "../../meter.js";
import type { Bytes } from "../../system/bytes.js";
import type { Task } from "../../system/scheduler.js";
import { BYTES_PER_STEP, createPipe, Stream } from "../../system/streams.js";
import { BadSyntax } from "../control.js";
import { runToEnd, startJob } from "../execute/lifetime.js";
import type { Shell } from "../state/shell.js";
import { parseScript } from "../syntax/script.js";

/** Keeps all that is written to it. Unlike a pipe, it needs no reader to run beside the writer. */
class Collector extends Stream {
  /** Short writes are joined in groups, so that a million of them do not take a million nodes. */
  #groups: Bytes[] = [];
  #recent: Bytes[] = [];
  #size = 0;

  constructor(private readonly meter: Meter) {
    super();
  }

  override write(bytes: Bytes): void {
    this.#size += bytes.length;
    this.meter.hold(bytes.length);
    this.meter.step(1 + bytes.length / BYTES_PER_STEP);
    if (this.#recent.push(bytes) >= 64) this.#groups.push(this.#recent.splice(0).join(""));
  }

  take(): Bytes {
    this.meter.hold(-this.#size);
    return this.#groups.concat(this.#recent).join("");
  }
}

/** `$(< file)` reads the file, as `cat` would. */
function withoutShortcut(shell: Shell, text: Bytes): Bytes {
  if (!/^\s*0?<[^<(]/.test(text)) return text;
  const [statement, ...others] = parseScript(text, shell.meter).lines.flat();
  const command = statement?.command;
  const isShortcut = command?.type === "Command" && !command.name && command.prefix.length === 1 && others.length === 0;
  return isShortcut ? `command -p cat ${text.trimStart()}` : text;
}

/** Runs a script in a subshell, and returns its output without the newlines at the end. */
export function* substituteCommand(shell: Shell, text: Bytes, backticks: boolean): Task<Bytes> {
  // bash reads `$(…)` with the script around it, and backticks only when they run.
  const error = backticks ? undefined : parseScript(text, shell.meter).error;
  if (error) throw new BadSyntax(error.message);
  const child = shell.fork();
  const collector = new Collector(shell.meter);
  child.replaceStream(1, collector)?.release();
  child.loops = shell.loops;
  child.jobs = shell.jobs.slice();
  if (!shell.options.has("inherit_errexit")) child.setOption("errexit", false);
  const status = yield* runToEnd(child, shell.engine.run(child, shell.sourceHere(withoutShortcut(shell, text))));
  while (collector.users > 0) yield { ready: () => collector.users === 0 };
  shell.status = status;
  shell.substitutionStatus = status;
  let output = collector.take();
  if (output.includes("\0")) {
    shell.warn("warning: command substitution: ignored null byte in input");
    output = output.replaceAll("\0", "");
  }
  let end = output.length;
  while (output[end - 1] === "\n") end--;
  return output.slice(0, end);
}

/** Starts a script beside the shell, and returns the name of a pipe to it or from it. */
export function substituteProcess(shell: Shell, text: Bytes, operator: "<" | ">"): Bytes {
  const [reader, writer] = createPipe(shell.meter);
  const child = shell.fork(true);
  for (const fd of shell.substitutions) child.replaceStream(fd, undefined)?.release();
  (operator === "<" ? child.replaceStream(1, writer) : child.replaceStream(0, reader))?.release();
  const job = startJob(child, shell.engine.run(child, shell.sourceHere(withoutShortcut(shell, text))));
  shell.lastJobId = job.id;
  shell.otherJobs = [...shell.otherJobs.slice(-255), job];
  let fd = 63;
  while (shell.fds[fd]) fd = fd > 10 && fd < 64 ? fd - 1 : Math.max(64, fd + 1);
  shell.replaceStream(fd, operator === "<" ? reader : writer);
  shell.substitutions.push(fd);
  return `/dev/fd/${fd}`;
}
