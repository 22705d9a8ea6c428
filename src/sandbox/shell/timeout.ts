import type { Bytes } from "../system/bytes.js";
import type { Context, Program } from "../system/context.js";
import { Failure, SIGNAL } from "../system/errors.js";
import { defineOptions } from "../system/options.js";
import type { Job, Task } from "../system/scheduler.js";
import { SIGNALS, signalNumber } from "./state/signals.js";

const parse = defineOptions({
  options: {
    signal: "-s --signal =",
    killAfter: "-k --kill-after =",
    preserve: "--preserve-status",
    foreground: "--foreground",
    verbose: "-v --verbose",
  },
  usageStatus: 125,
  stopAtOperand: true,
});

/** In milliseconds. 0 means that there is no limit. */
function intervalOf(word: Bytes): number {
  const [, number, unit = ""] = /^\+?((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)([smhd]?)$/.exec(word) ?? [];
  if (!number) throw new Failure(`invalid time interval '${word}'`, 125);
  return Number(number) * 1000 * ([1, 60, 3600, 86_400]["smhd".indexOf(unit)] ?? 1) || Number.POSITIVE_INFINITY;
}

/** Returns whether the job ended in time. */
function* waitFor({ meter }: Context, job: Job, ms: number): Task<boolean> {
  job.deadlineMs = Math.min(job.parent?.deadlineMs ?? Number.POSITIVE_INFINITY, meter.elapsedMs + ms);
  const untilMs = meter.elapsedMs + ms;
  const ready = () => job.status !== undefined;
  do yield { ready, untilMs };
  while (!ready() && meter.elapsedMs < untilMs);
  return ready();
}

/** Runs a command, and sends it a signal if it takes too long. */
export const timeout: Program = function* (context) {
  const { options, operands } = parse(context);
  const [interval = "", ...argv] = operands;
  const signal = signalNumber(options.signal ?? "TERM");
  if (signal === undefined) throw new Failure(`'${options.signal}': invalid signal`, 125);
  if (argv.length === 0) throw new Failure("missing operand", 125);
  const steps = [
    [intervalOf(interval), signal],
    [intervalOf(options.killAfter ?? "0"), SIGNAL.KILL],
  ] as const;
  const job = context.spawn(argv);
  let sent: number | undefined;
  for (const [ms, next] of steps) {
    if (yield* waitFor(context, job, ms)) break;
    if (options.verbose) context.warn(`sending signal ${SIGNALS[next]} to command '${argv[0]}'`);
    context.inherited.system.scheduler.killGroup(job, next);
    sent = next;
  }
  const status = yield* job.finished();
  return sent === undefined || sent === SIGNAL.KILL || options.preserve ? status : 124;
};
