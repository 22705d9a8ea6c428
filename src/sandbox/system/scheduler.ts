import { newProcessId, type Run } from "../process.js";
import { Killed, Unsupported } from "./errors.js";

/** What a job waits for: a condition, a time on the run's meter, or whichever comes first. */
export interface Wait {
  ready?(): boolean;
  untilMs?: number;
}

/** Work that can be suspended. It yields what it waits for, or nothing to let others have a turn. */
export type Task<T = void> = Generator<Wait | undefined, T, void>;

/** How long jobs may run before other requests on the same thread get a turn. */
const SLICE_MS = 25;
const MAX_JOBS = 512;

/** A task that runs beside others: a part of a pipeline, or a command behind `&`. */
export class Job {
  /** Set when it has ended. */
  status: number | undefined;
  wait: Wait | undefined;
  /** A signal that ends it at its next turn. */
  killed: Killed | undefined;
  /** When `timeout` will end it, on the run's meter. */
  deadlineMs: number;

  constructor(
    readonly id: number,
    readonly task: Task<number>,
    readonly parent: Job | undefined,
  ) {
    this.deadlineMs = parent?.deadlineMs ?? Number.POSITIVE_INFINITY;
  }

  /** Sends it a signal. */
  kill(signal: number, pid?: number): void {
    this.killed ??= new Killed(signal, pid);
  }

  /** Waits for its exit status. */
  *finished(): Task<number> {
    while (this.status === undefined) yield { ready: () => this.status !== undefined };
    return this.status;
  }
}

/** Runs the jobs of one script in turn, on one thread. */
export class Scheduler {
  /** The job that has the turn. */
  current!: Job;
  #jobs: Job[] = [];
  #lastId = newProcessId();
  #promises = 0;
  #wake: (() => void) | undefined;
  #synchronous = false;

  constructor(private readonly run: Run) {}

  /** A process id that no other process of this script has. */
  newId(): number {
    return ++this.#lastId;
  }

  /** The jobs that have not ended. */
  get running(): Job[] {
    return this.#jobs.filter((job) => job.status === undefined);
  }

  /**
   * Adds a job. Its task must begin with a `yield`, inside the `try` that cleans up after it, so that a job which is
   * killed before its first turn still closes what it holds.
   */
  spawn(task: Task<number>, id = this.newId()): Job {
    const job = new Job(id, task, this.current);
    if (this.#jobs.length >= MAX_JOBS && this.running.length >= MAX_JOBS) {
      this.run.meter.stop("limit", `exceeded the limit of ${MAX_JOBS} processes at once`);
    }
    task.next();
    this.#jobs.push(job);
    return job;
  }

  /** Sends a signal to a job and to all that it started. */
  killGroup(leader: Job, signal: number): void {
    for (const job of this.running) {
      let member: Job | undefined = job;
      while (member && member !== leader) member = member.parent;
      if (member) job.kill(signal);
    }
  }

  /** Waits for a time. */
  *sleep(ms: number): Task {
    const untilMs = this.run.meter.elapsedMs + ms;
    do yield { untilMs };
    while (this.run.meter.elapsedMs < untilMs);
  }

  /** Waits for a promise. `feature` is what the run lacks if its caller cannot wait. */
  *await<T>(feature: string, start: () => Promise<T>): Task<T> {
    if (this.#synchronous) throw new Unsupported(`${feature} in a command that a script waits for synchronously`);
    let outcome: (() => T) | undefined;
    const settle = (result: () => T) => {
      outcome = result;
      this.#promises--;
      this.#wake?.();
    };
    this.#promises++;
    start().then(
      (value) => settle(() => value),
      (error) =>
        settle(() => {
          throw error;
        }),
    );
    while (!outcome) yield { ready: () => outcome !== undefined };
    return outcome();
  }

  #isReady({ wait, killed }: Job): boolean {
    if (!wait || killed || wait.ready?.()) return true;
    return wait.untilMs !== undefined && this.run.meter.elapsedMs >= wait.untilMs;
  }

  /** Whether any of these jobs could have a turn before a time, if no other job does anything. */
  canMoveBefore(ms: number, jobs: readonly Job[]): boolean {
    const canMove = (job: Job) => this.#isReady(job) || (job.wait?.untilMs ?? ms) < ms;
    return jobs.length > 0 && (this.#promises > 0 || jobs.some(canMove));
  }

  #resume(job: Job): void {
    const { killed } = job;
    job.killed = undefined;
    this.current = job;
    this.run.meter.step(5);
    this.run.meter.pauseDue = false;
    try {
      const next = killed ? job.task.throw(killed) : job.task.next();
      if (next.done) job.status = next.value;
      else job.wait = next.value;
    } catch (error) {
      if (!(error instanceof Killed)) throw error;
      job.status = 128 + error.signal;
    }
  }

  /** Gives each job that is ready one turn. Returns false if none was. */
  #round(): boolean {
    let moved = false;
    let ended = false;
    for (const job of this.#jobs) {
      if (!this.#isReady(job)) continue;
      this.#resume(job);
      moved = true;
      ended ||= job.status !== undefined;
    }
    if (ended) this.#jobs = this.running;
    return moved;
  }

  /** How long nothing can happen, unless a promise settles. If that is past the deadline, the run ends now. */
  #idleMs(): number {
    const { meter } = this.run;
    const ms = Math.min(...this.#jobs.map(({ wait }) => wait?.untilMs ?? Number.POSITIVE_INFINITY)) - meter.elapsedMs;
    if (this.#promises === 0 && ms >= meter.remainingMs) meter.timeOut();
    // A whole number, because a remainder that is too small to add to a frozen clock would never pass.
    return Math.max(0, Math.ceil(ms));
  }

  /** Lets the event loop run for a time, or until a promise settles or the run is cancelled. */
  async #idle(ms: number): Promise<void> {
    const { meter, signal } = this.run;
    const endWait = meter.beginWait(ms);
    let timer: ReturnType<typeof setTimeout> | undefined;
    let wake = () => {};
    const expired = await new Promise<boolean>((resolve) => {
      wake = () => resolve(false);
      this.#wake = wake;
      signal?.addEventListener("abort", wake);
      // A promise has its own deadline, and loading a program is not charged to the run.
      if (this.#promises === 0 || ms < meter.remainingMs) timer = setTimeout(resolve, ms, true);
    });
    clearTimeout(timer);
    signal?.removeEventListener("abort", wake);
    endWait(expired);
    meter.spend(0);
  }

  #start(task: Task<number>): Job {
    return this.spawn(
      (function* () {
        yield;
        return yield* task;
      })(),
    );
  }

  /** Runs a task to its end, with the jobs that it starts. */
  async complete(task: Task<number>): Promise<number> {
    const { meter } = this.run;
    const main = this.#start(task);
    let sliceEndMs = meter.elapsedMs + SLICE_MS;
    while (main.status === undefined) {
      const moved = this.#round();
      if (main.status !== undefined || (moved && meter.elapsedMs < sliceEndMs)) continue;
      await this.#idle(moved ? 0 : this.#idleMs());
      sliceEndMs = meter.elapsedMs + SLICE_MS;
    }
    return main.status;
  }

  /** As `complete`, for a caller that cannot wait. Sleeping takes no real time, and a promise is a named gap. */
  completeNow(task: Task<number>): number {
    this.#synchronous = true;
    const main = this.#start(task);
    while (main.status === undefined) if (!this.#round()) this.run.meter.skip(this.#idleMs());
    return main.status;
  }
}
