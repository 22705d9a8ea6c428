import { MAX_TIMER_MS } from "../../base/duration.js";
import { messageOf } from "../../base/errors.js";
import {
  type ExecFailure,
  type ExecRequest,
  type ExecResult,
  type Executor,
  failedRun,
} from "../../execution/executor.js";
import { timeoutMessage } from "../meter.js";
import type { Report, Thread, ThreadEvents } from "./messages.js";

type Timer = ReturnType<typeof setTimeout>;

interface Job {
  request: ExecRequest;
  finish(result: ExecResult): void;
  /** Sets the run's deadline to `ms` from now. */
  allow(ms: number): void;
}

interface Member {
  thread: Thread;
  job?: Job;
  /** False until the worker has finished loading. */
  ready: boolean;
  /** Whether the worker has had a job since the last check for idle workers. */
  used: boolean;
}

/** A worker normally stops a run itself, and so keeps what it loaded. It is terminated this long after the deadline. */
const GRACE_MS = 250;
/** The time allowed for a worker to start, or for an interpreter to be fetched and compiled. */
const LOADING_MS = 120_000;
/** If the queue has not moved for this long, slow runs are blocking it, and the pool adds a worker. */
const STALL_MS = 40;
const IDLE_MS = 30_000;
const MAX_WORKERS = 32;

const ended = (kind: ExecFailure["kind"], message: string) => failedRun("sandbox", kind, message);

/** Runs requests on workers, one request per worker at a time. Workers start on demand, and idle ones are reused. */
export class Pool implements Executor {
  #members = new Set<Member>();
  /** The most recently used worker comes last. Its caches are the warmest. */
  #idle: Member[] = [];
  #queue: Job[] = [];
  #stall: Timer | undefined;
  #sweep: Timer | undefined;
  #closed = false;

  /** Up to `size` workers start as soon as there is work for them. */
  constructor(
    private readonly startThread: (events: ThreadEvents) => Thread,
    private readonly size: number,
  ) {}

  run(request: ExecRequest, signal?: AbortSignal): Promise<ExecResult> {
    if (signal?.aborted || this.#closed) return Promise.resolve(ended("cancelled", "was cancelled"));
    return new Promise((resolve) => {
      let deadline: Timer | undefined;
      const cancel = () => this.#abandon(job, ended("cancelled", "was cancelled"));
      const expire = () => this.#abandon(job, ended("timeout", timeoutMessage(request.timeoutMs)));
      const job: Job = {
        request,
        allow(ms) {
          clearTimeout(deadline);
          // If this thread was busy past the deadline, the second timer lets a waiting result be read first.
          const linger = () => {
            deadline = setTimeout(expire, GRACE_MS);
          };
          deadline = setTimeout(linger, Math.min(ms, MAX_TIMER_MS));
        },
        finish(result) {
          clearTimeout(deadline);
          signal?.removeEventListener("abort", cancel);
          resolve(result);
        },
      };
      signal?.addEventListener("abort", cancel);
      this.#queue.push(job);
      this.#advance();
      if (this.#queue.at(-1) === job) job.allow(this.#isFull ? request.timeoutMs : LOADING_MS);
    });
  }

  get #isFull(): boolean {
    return this.#members.size >= MAX_WORKERS;
  }

  /** Assigns waiting jobs to workers. With `stalled`, one extra worker may start beyond `size`. */
  #advance(stalled = false): void {
    for (let room = stalled ? MAX_WORKERS : this.size; this.#queue.length > 0; room = this.size) {
      if (this.#idle.length === 0 && this.#members.size >= room) break;
      clearTimeout(this.#stall);
      this.#stall = undefined;
      this.#assign(this.#queue.shift() as Job);
    }
    if (this.#queue.length === 0 || this.#stall) return;
    this.#stall = setTimeout(() => {
      this.#stall = undefined;
      // If a worker is still starting, that explains the delay, and another worker would not help.
      this.#advance([...this.#members].every(({ ready }) => ready));
    }, STALL_MS);
  }

  #assign(job: Job): void {
    let member: Member | undefined;
    try {
      member = this.#idle.pop() ?? this.#start();
      Object.assign(member, { job, used: true });
      member.thread.run(job.request);
      job.allow(member.ready ? job.request.timeoutMs : LOADING_MS);
    } catch (error) {
      if (member) this.#retire(member);
      job.finish(ended("start", `cannot start: ${messageOf(error)}`));
    }
  }

  #start(): Member {
    const fail = (error: unknown) => {
      const cause = messageOf(error);
      const isMemory = /memory limit/.test(cause);
      member.job?.finish(
        isMemory ? ended("limit", "exceeded the memory limit") : ended("crash", `crashed its worker: ${cause}`),
      );
      this.#retire(member);
      this.#advance();
    };
    const member: Member = {
      thread: this.startThread({ report: (report) => this.#hear(member, report), fail }),
      ready: false,
      used: true,
    };
    this.#members.add(member);
    if (this.#members.size > 1) this.#sweepLater();
    return member;
  }

  #hear(member: Member, report: Report): void {
    const { job } = member;
    if (!job) return;
    if ("loading" in report) {
      member.ready = !report.loading;
      job.allow(report.loading ? LOADING_MS : job.request.timeoutMs);
      return;
    }
    member.job = undefined;
    this.#idle.push(member);
    job.finish(report.result);
    this.#advance();
  }

  #retire(member: Member): unknown {
    member.job = undefined;
    this.#idle = this.#idle.filter((each) => each !== member);
    return this.#members.delete(member) && member.thread.end();
  }

  #abandon(job: Job, result: ExecResult): void {
    this.#queue = this.#queue.filter((each) => each !== job);
    for (const member of this.#members) if (member.job === job) this.#retire(member);
    job.finish(result);
    this.#advance();
  }

  /** Schedules the termination of workers that have been idle for a while. One worker is always kept. */
  #sweepLater(): void {
    if (this.#sweep) return;
    this.#sweep = setTimeout(() => {
      this.#sweep = undefined;
      for (const member of this.#idle.slice(0, -1)) if (!member.used) this.#retire(member);
      for (const member of this.#members) member.used = false;
      if (this.#members.size > 1) this.#sweepLater();
    }, IDLE_MS);
    // Only Node's timers have this, and only there can a timer keep a process alive.
    this.#sweep.unref?.();
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#stall);
    clearTimeout(this.#sweep);
    const members = [...this.#members];
    for (const job of [...this.#queue.splice(0), ...members.map(({ job }) => job)]) {
      job?.finish(ended("cancelled", "was cancelled"));
    }
    await Promise.all(members.map((member) => this.#retire(member)));
  }
}
