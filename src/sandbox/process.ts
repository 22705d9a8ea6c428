import type { FileView } from "./files/view.js";
import type { Meter } from "./meter.js";
import type { Network } from "./network.js";
import type { Notes } from "./notes.js";
import type { Target } from "./programs/identify.js";
import type { Modules } from "./wasm/modules.js";

/** Bytes that are read once. Processes that share one take up where the other left off. */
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
  /** Waits in real time, for no longer than the run has. */
  wait<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T>;
  /** Waits for an interpreter or a module to load, which is not charged to the run. */
  load<T>(work: () => Promise<T>): Promise<T>;
  /** Runs a program to its end, and gives its exit code. */
  start(target: Target, process: Process): Promise<number>;
  /** Drops the requests that are still out, and completes the notes. */
  finish(): void;
}

/** One program's surroundings. */
export interface Process {
  run: Run;
  env: Readonly<Record<string, string>>;
  cwd: string;
  stdin: Input;
  stdout: Output;
  stderr: Output;
  /** How many programs stand above it. */
  depth: number;
}

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Text as UTF-8. */
export const toBytes = (text: string): Uint8Array => encoder.encode(text);

/** UTF-8 as text. */
export const toText = (bytes: Uint8Array): string => decoder.decode(bytes);

/** Bytes as text with one character for each. */
export function toLatin1(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 4096) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + 4096));
  }
  return text;
}

/** The reverse of `toLatin1`. */
export function fromLatin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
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
