import type { ExecRequest, Executor } from "../../execution/executor.js";
import type { FileSystem } from "../../files/file-system.js";
import type { ModuleSources } from "../interpreters.js";
import { applyCall, type FileCall, forwardedFiles, WRITES } from "./file-calls.js";
import type { Report, Thread, ThreadEvents } from "./messages.js";
import { applyChanges, type Change, Mirror } from "./mirror.js";
import { Pool } from "./pool.js";

interface Order {
  request: ExecRequest;
  changes: Change[];
}

/** The options for creating a pool of Web Workers. */
export interface WorkerSandboxOptions {
  /** The filesystem that contains the folders that a run may access. */
  fs: FileSystem;
  /** Starts a worker whose script calls `serveSandbox`. */
  createWorker(): Worker;
}

function startThread({ fs, createWorker }: WorkerSandboxOptions, { report, fail }: ThreadEvents): Thread {
  const worker = createWorker();
  const mirror = new Mirror(fs);
  let writable: readonly string[] = [];
  worker.onerror = (event) => fail(event.message ?? "its script did not load");
  worker.onmessage = ({ data }: MessageEvent<Report | FileCall>) => {
    if (!Array.isArray(data)) return report(data);
    mirror.spoil(writable);
    try {
      applyCall(fs, data);
    } catch (error) {
      fail(error);
    }
  };
  return {
    run(request) {
      const { read, write } = request.access;
      writable = write;
      worker.postMessage({ request, changes: mirror.changes([...read, ...write]) } satisfies Order);
    },
    end: () => worker.terminate(),
  };
}

/** Creates a sandbox that runs on a pool of Web Workers, so that no hook blocks the thread that dispatches. */
export function createWorkerSandbox(options: WorkerSandboxOptions): Executor {
  return new Pool((events) => startThread(options, events), 2);
}

/** Makes the calling Web Worker serve a `createWorkerSandbox` pool. Call it before the script's first `await`. */
export function serveSandbox(sources: ModuleSources): void {
  const starting = Promise.all([import("./serve.js"), import("../../files/memory.js")]).then(([{ serve }, memory]) => {
    const copy = memory.createMemoryFileSystem();
    const files = forwardedFiles((call) => {
      const result = applyCall(copy, call);
      if (WRITES.includes(call[0])) postMessage(call);
      return result;
    });
    return { copy, run: serve(files, sources, (report) => postMessage(report)) };
  });
  const take = async ({ request, changes }: Order) => {
    const { copy, run } = await starting;
    applyChanges(copy, changes);
    await run(request);
  };
  // An unhandled rejection would not reach the pool, but `reportError` does.
  addEventListener("message", ({ data }) => take(data).catch(reportError));
}
