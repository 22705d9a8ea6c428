import { formatDuration } from "../base/duration.js";
import { type ExecFailure, type Limits, MIB } from "../execution/executor.js";

/** Unwinds a run that was stopped. The meter keeps the cause, so catching this error does not save the run. */
export class Stop extends Error {}

/** How many steps count as one millisecond where the clock stands still. */
const STEPS_PER_MS = 5000;
/** Reading the clock costs more than a step, so it is read only this often. */
const STEPS_PER_READING = 4096;

const mebibytes = (bytes: number) => `${Number((bytes / MIB).toFixed(2))} MiB`;

/**
 * Holds one run to its limits. Time is read from the clock where that moves, and counted from the work done where it
 * stands still, as it does on edge workers.
 */
export class Meter {
  /** Why the run was stopped. Once it is set, every further charge throws. */
  failure: ExecFailure | undefined;
  /** How far the guest's clocks are ahead, because its sleeps took no time. */
  skippedMs = 0;
  /** Set when the running program should pause: it has had its turn, or it has filled a pipe. */
  pauseDue = false;
  #steps = 0;
  #lastWorked = 0;
  #closed = false;
  #liveBytes = 0;
  #started = performance.now();
  #lastReading = this.#started;
  #countedMs = 0;
  #fileBytes = 0;

  constructor(
    readonly timeoutMs: number,
    readonly limits: Limits,
  ) {}

  /** The time that the run has used. */
  get elapsedMs(): number {
    const reading = performance.now();
    if (reading !== this.#lastReading) this.#countedMs = 0;
    this.#lastReading = reading;
    return reading - this.#started + this.#countedMs + this.skippedMs;
  }

  /** The time that is left. */
  get remainingMs(): number {
    return this.timeoutMs - this.elapsedMs;
  }

  /** Charges for steps of about 0.2 microseconds each. Returns true if the caller should pause when it can. */
  step(count = 1): boolean {
    this.#steps += count;
    if (this.#steps >= STEPS_PER_READING) {
      const ms = this.#steps / STEPS_PER_MS;
      this.#steps = 0;
      this.pauseDue = true;
      this.spend(ms);
    }
    return this.pauseDue;
  }

  /** Counts bytes that the shell or one of its programs keeps in memory. A negative count gives them back. */
  hold(bytes: number): void {
    this.#liveBytes += bytes;
    if (bytes > 0 && this.#liveBytes > this.limits.memoryBytes) this.overflow("memory");
  }

  /** Stops the run if a temporary value of this size would not fit. Call it before the value is made. */
  allow(bytes: number): void {
    if (this.#liveBytes + bytes > this.limits.memoryBytes) this.overflow("memory");
  }

  /** Charges for work that takes about `ms`. */
  spend(ms: number): void {
    if (this.#closed) throw new Stop("has ended");
    this.#countedMs += ms;
    if (this.failure || this.remainingMs <= 0) this.timeOut();
    this.#lastWorked = this.#lastReading;
  }

  /** Charges for a call to the host that moves `bytes`. */
  spendOnCall(bytes = 0): void {
    this.spend(0.002 + bytes / 500_000);
  }

  /** Lets time pass for the guest alone. */
  skip(ms: number): void {
    this.skippedMs += Math.max(0, ms || 0);
    this.spend(0);
  }

  /** Charges for bytes added to files. */
  store(bytes: number): void {
    this.#fileBytes += bytes;
    if (this.#fileBytes > this.limits.fileBytes) this.overflow("file size");
  }

  /** Waits for something that is not the guest's doing, such as its interpreter loading. */
  async offTheClock<T>(work: () => Promise<T>): Promise<T> {
    const before = performance.now();
    const result = await work();
    this.#started += performance.now() - before;
    this.spend(0);
    return result;
  }

  /**
   * Call this before the run waits for at most `ms`, and call the function that it returns afterwards. A wait that
   * lasted longer was held up by another run on the same thread, so that time is given back. Where the clock stands
   * still, a wait that `expired` is charged in full.
   */
  beginWait(ms: number): (expired: boolean) => void {
    const before = this.elapsedMs;
    const began = this.#lastReading;
    return (expired) => {
      const passed = this.elapsedMs - before;
      // Another job of this run may have worked in the meantime, and that time is not given back.
      const excess = this.#lastReading - Math.max(began, this.#lastWorked) - ms;
      if (excess > 0) {
        this.#started += excess;
        this.#lastWorked = this.#lastReading;
      } else if (expired && passed < ms) this.#started -= ms - passed;
    };
  }

  /** Makes the run's time at least `ms`, for work that was counted on another meter. */
  advanceTo(ms: number): void {
    this.#started -= Math.max(0, ms - this.elapsedMs);
  }

  /** The run has ended. A program that it left behind is stopped at its next charge. */
  close(): void {
    this.#closed = true;
  }

  /** Ends the run as one that took too long. */
  timeOut(): never {
    this.stop("timeout", timeoutMessage(this.timeoutMs));
  }

  /** Ends the run as one that outgrew a limit. */
  overflow(what: "memory" | "file size" | "output"): never {
    const bytes = what === "memory" ? this.limits.memoryBytes : this.limits.fileBytes;
    this.stop("limit", `exceeded the ${what} limit of ${mebibytes(bytes)}`);
  }

  /** Ends the run. The first cause stands. */
  stop(kind: ExecFailure["kind"], message: string): never {
    this.failure ??= { kind, message };
    throw new Stop(this.failure.message);
  }
}

/** How a run that took too long is described. */
export function timeoutMessage(timeoutMs: number): string {
  return `timed out after ${formatDuration(timeoutMs)}`;
}
