import type { Target } from "./command-line/target.js";
import type { FileView } from "./files/view.js";
import type { Meter } from "./meter.js";
import type { Network, Wait } from "./network.js";
import type { Notes } from "./notes.js";
import type { Load, Modules } from "./wasm/modules.js";

/** Bytes that are read once. If two processes share one, the second continues where the first stopped. */
export class Input {
  constructor(public rest: Uint8Array) {}

  read(size = Number.POSITIVE_INFINITY): Uint8Array {
    const taken = this.rest.subarray(0, size);
    this.rest = this.rest.subarray(taken.length);
    return taken;
  }
}

/** Where bytes go. The caller may reuse them afterwards. */
export interface Output {
  write(bytes: Uint8Array): void;
}

/** What all the programs of one run share. */
export interface Run {
  meter: Meter;
  notes: Notes;
  files: FileView;
  network: Network;
  modules: Modules;
  /** Aborts when the run is cancelled. */
  signal: AbortSignal | undefined;
  wait: Wait;
  load: Load;
  /** Cancels the requests that are still pending, and completes the notes. */
  finish(): void;
}

/** What one program is started with. */
export interface Process {
  run: Run;
  env: Readonly<Record<string, string>>;
  cwd: string;
  stdin: Input;
  stdout: Output;
  stderr: Output;
  /** How many programs are nested around it. */
  depth: number;
}

/** Runs a program to its end, and returns its exit code. */
export type Start = (target: Target, parent: Process) => Promise<number>;

const MAX_DEPTH = 32;

/** Stops a run whose programs have started one another too many levels deep. */
export function assertDepth(depth: number, meter: Meter): void {
  if (depth >= MAX_DEPTH) meter.stop("limit", `exceeded the limit of ${MAX_DEPTH} nested programs`);
}

/** Resolves after a time, or as soon as the signal aborts. */
export function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms);
    signal.addEventListener("abort", () => resolve(clearTimeout(timer)));
  });
}

/** Scripts name their temporary files after their process id, so runs at the same time must not share one. */
export function newProcessId(): number {
  return 1000 + Math.floor(Math.random() * 4_000_000);
}
