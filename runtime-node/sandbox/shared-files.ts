import type { MessageChannel, MessagePort } from "node:worker_threads";
import type { FileSystem } from "../../src/files/file-system.js";
import { applyCall, type FileCall } from "../../src/sandbox/pool/file-calls.js";

/** How a worker reaches the files of the thread that started it. */
export interface FileLink {
  port: MessagePort;
  /** Set to 1 when an answer is on the port. */
  answered: Int32Array;
}

/** The result of one call, or the code of its failure. */
export type FileAnswer = { value: unknown } | { code: unknown };

function answer(fs: FileSystem, call: FileCall): FileAnswer {
  try {
    const value = applyCall(fs, call);
    return { value: value instanceof Uint8Array ? new Uint8Array(value) : value };
  } catch (error) {
    return { code: (error as { code?: unknown }).code };
  }
}

/** Answers a worker's calls on `fs`. The channel closes when the worker ends. */
export function shareFiles(fs: FileSystem, { port1, port2 }: MessageChannel): FileLink {
  const answered = new Int32Array(new SharedArrayBuffer(4));
  port1.on("message", (call: FileCall) => {
    port1.postMessage(answer(fs, call));
    Atomics.store(answered, 0, 1);
    Atomics.notify(answered, 0);
  });
  port1.unref();
  return { port: port2, answered };
}
