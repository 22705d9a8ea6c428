import { standardHandles } from "../files/handles.js";
import type { Process, Start } from "../process.js";
import { encode } from "../system/bytes.js";
import { Scheduler, type Task } from "../system/scheduler.js";
import { HandleStream } from "../system/streams.js";
import type { System } from "../system/system.js";
import { createLauncher, loadPrograms, runOwn } from "./launch.js";

/** How long the jobs that a script leaves behind may go on. */
const GRACE_MS = 1000;

function* finishJobs({ run, scheduler }: System): Task {
  if (scheduler.running.length === 1) return;
  const untilMs = run.meter.elapsedMs + Math.min(GRACE_MS, run.meter.remainingMs / 2);
  const others = () => scheduler.running.filter((job) => job !== main);
  const main = scheduler.current;
  const ready = () => !scheduler.canMoveBefore(untilMs, others());
  do yield { ready, untilMs };
  while (!ready() && run.meter.elapsedMs < untilMs);
  if (others().length > 0)
    run.notes.warn("job", "It left a job running in the background, and the sandbox ended the job.");
}

function* runMain(argv: readonly string[], process: Process, system: System): Task<number> {
  const { run, cwd, depth } = process;
  const env = new Map(Object.entries(process.env).map(([name, value]) => [encode(name), encode(value)]));
  const fds = standardHandles(process).map((handle) => new HandleStream(handle, run.meter));
  const status = yield* runOwn(argv.map(encode), { system, env, cwd: encode(cwd), fds, depth, umask: 0o022 });
  yield* finishJobs(system);
  return status;
}

const systemOf = ({ run }: Process, start: Start): System => ({
  run,
  scheduler: new Scheduler(run),
  launch: createLauncher(start),
});

/**
 * Loads every program, and returns a function like `runCommand` for a caller that cannot wait for a promise. In that,
 * sleeping takes no real time, and starting an interpreter or making a request is a named gap.
 */
export async function prepareSynchronous(start: Start): Promise<(argv: readonly string[], process: Process) => number> {
  await loadPrograms();
  return (argv, process) => {
    const system = systemOf(process, start);
    return system.scheduler.completeNow(runMain(argv, process, system));
  };
}

/** Runs a shell or one of its programs. `start` runs the interpreters and modules that it starts in turn. */
export function runCommand(argv: readonly string[], process: Process, start: Start): Promise<number> {
  const system = systemOf(process, start);
  return system.scheduler.complete(runMain(argv, process, system));
}
