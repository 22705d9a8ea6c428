import { newProcessId, pause, type Run } from "../process.js";
import { Killed, SIGNAL, Unsupported } from "./errors.js";

/** What a job waits for: a condition, a time on the run's meter, or whichever comes first. */
interface Wait {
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
  fatalSignal: number | undefined;
  /** Returns true if the job deals with a signal itself. */
  onSignal: ((signal: number) => boolean) | undefined;
  started = false;

  constructor(
    readonly id: number,
    readonly task: Task<number>,
    readonly parent: Job | undefined,
  ) {}

  /** Sends it a signal. */
  kill(signal: number): void {
    if (signal === SIGNAL.KILL || !this.onSignal?.(signal)) this.fatalSignal ??= signal;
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

  /** Adds a job. It first runs when the current one waits or pauses. */
  spawn(task: Task<number>, id = this.newId()): Job {
    const job = new Job(id, task, this.current);
    if (this.#jobs.length >= MAX_JOBS && this.running.length >= MAX_JOBS) {
      this.run.meter.stop("limit", `exceeded the limit of ${MAX_JOBS} processes at once`);
    }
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

  #isReady({ wait, fatalSignal }: Job): boolean {
    if (!wait || fatalSignal !== undefined || wait.ready?.()) return true;
    return wait.untilMs !== undefined && this.run.meter.elapsedMs >= wait.untilMs;
  }

  #resume(job: Job): void {
    // A job gets its first turn even if it was killed, so that it closes what it holds.
    const signal = job.started ? job.fatalSignal : undefined;
    if (signal !== undefined) job.fatalSignal = undefined;
    job.started = true;
    this.current = job;
    this.run.meter.step(5);
    this.run.meter.pauseDue = job.fatalSignal !== undefined;
    try {
      const next = signal === undefined ? job.task.next() : job.task.throw(new Killed(signal));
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
    return Math.max(0, ms);
  }

  async #idle(ms: number): Promise<void> {
    const { meter } = this.run;
    const settled = new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
    // Loading a program is not charged to the run, so the deadline must not end this wait.
    if (ms >= meter.remainingMs) return settled;
    // Where the clock stands still, only the charge moves the run's time.
    const sleep = (signal: AbortSignal) => pause(ms, signal).then(() => (signal.aborted ? 0 : ms));
    meter.spend((await this.run.wait((signal) => Promise.race([settled, sleep(signal)]))) ?? 0);
  }

  /** Runs a task to its end, with the jobs that it starts. */
  async complete(task: Task<number>): Promise<number> {
    const { meter } = this.run;
    const main = this.spawn(task);
    let sliceEndMs = meter.elapsedMs + SLICE_MS;
    while (main.status === undefined) {
      if (!this.#round()) await this.#idle(this.#idleMs());
      else if (main.status !== undefined || meter.elapsedMs < sliceEndMs) continue;
      else await new Promise((resolve) => setTimeout(resolve));
      meter.spend(0);
      sliceEndMs = meter.elapsedMs + SLICE_MS;
    }
    return main.status;
  }

  /** As `complete`, for a caller that cannot wait. Sleeping takes no real time, and a promise is a named gap. */
  completeNow(task: Task<number>): number {
    this.#synchronous = true;
    const main = this.spawn(task);
    while (main.status === undefined) if (!this.#round()) this.run.meter.skip(this.#idleMs());
    return main.status;
  }
}
