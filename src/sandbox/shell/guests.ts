// Runs JavaScript, Python and WASI modules from the shell. They cannot be suspended, so each runs to its end at once.
import type { Target } from "../command-line/target.js";
import { fromLatin1, toLatin1 } from "../encoding.js";
import { Meter } from "../meter.js";
import { Input, type Output, type Process, type Start } from "../process.js";
import { decode } from "../system/bytes.js";
import { Killed } from "../system/errors.js";
import type { Task } from "../system/scheduler.js";
import { CLOSED, PipeReader, type Stream } from "../system/streams.js";
import type { Inherited } from "../system/system.js";

/** Takes from a stream only what the guest reads, so that the next command gets the rest. */
class StreamInput extends Input {
  constructor(
    private readonly stream: Stream,
    private readonly meter: Meter,
  ) {
    super(new Uint8Array());
  }

  override read(size = Number.POSITIVE_INFINITY): Uint8Array {
    let bytes = "";
    while (bytes.length < size) {
      const chunk = this.stream.read();
      if (chunk === undefined && !bytes) this.meter.overflow("output");
      if (!chunk) break;
      this.meter.allow(bytes.length + chunk.length);
      bytes += chunk;
    }
    this.stream.unread(bytes.slice(size));
    return fromLatin1(bytes.slice(0, size));
  }
}

/** A guest cannot wait for its input. So this waits until the writer has ended, or has written all that a run may. */
function* fill(pipe: PipeReader, meter: Meter): Task {
  let bytes = "";
  try {
    for (let chunk = pipe.read(); chunk !== "" && bytes.length <= meter.limits.fileBytes; chunk = pipe.read()) {
      if (chunk === undefined) yield { ready: () => pipe.readable };
      else bytes += chunk;
      meter.allow(bytes.length);
    }
  } finally {
    pipe.unread(bytes);
  }
}

const outputOf = (stream: Stream = CLOSED): Output => ({
  write(bytes) {
    if (!stream.broken) stream.write(toLatin1(bytes));
  },
});

/** Runs an interpreter or a module to its end. */
export function* runGuest(target: Target, { system, env, cwd, fds, depth }: Inherited, start: Start): Task<number> {
  const { run, scheduler } = system;
  const [stdin = CLOSED, stdout, stderr] = fds;
  if (stdin instanceof PipeReader && !stdin.ended) yield* fill(stdin, run.meter);
  // Under `timeout`, the guest has a meter of its own, so that its deadline ends the guest and not the run.
  const { deadlineMs } = scheduler.current;
  const allowedMs = deadlineMs - run.meter.elapsedMs;
  const own = allowedMs < run.meter.remainingMs ? new Meter(allowedMs, run.meter.limits) : undefined;
  const process: Process = {
    run: own ? { ...run, meter: own, load: (work) => own.offTheClock(() => run.load(work)) } : run,
    env: Object.fromEntries([...env].map(([name, value]) => [decode(name), decode(value)])),
    cwd: decode(cwd),
    stdin: new StreamInput(stdin, run.meter),
    stdout: outputOf(stdout),
    stderr: outputOf(stderr),
    depth,
  };
  const startedMs = run.meter.elapsedMs;
  const name = "name" in target ? target.name : "a WASI module";
  try {
    const status = yield* scheduler.await(name, () => start(target, process));
    if (!own?.failure) return status;
  } catch (error) {
    if (!own?.failure || error instanceof Killed) throw error;
  } finally {
    if (own) run.meter.advanceTo(own.failure?.kind === "timeout" ? deadlineMs + 1 : startedMs + own.elapsedMs);
    // The signal may have come while the guest was still loading.
    own?.close();
  }
  if (own.failure.kind !== "timeout") run.meter.stop(own.failure.kind, own.failure.message);
  // The deadline has passed, so `timeout` sends its signal at the next turn.
  for (;;) yield { ready: () => false };
}
