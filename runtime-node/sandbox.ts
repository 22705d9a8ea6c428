import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import type { Executor } from "../src/execution/executor.js";
import type { FileSystem } from "../src/files/file-system.js";
import type { Thread, ThreadEvents } from "../src/sandbox/pool/messages.js";
import { Pool } from "../src/sandbox/pool/pool.js";
import { shareFiles } from "./sandbox/shared-files.js";

/**
 * The heap limit of a worker. It bounds the shell, whose strings are on the heap. The interpreters' WebAssembly memory
 * does not count towards it.
 */
const HEAP_MIB = 512;

function startThread(fs: FileSystem | undefined, { report, fail }: ThreadEvents): Thread {
  // Required here, because most commands start no worker and the module takes time to load.
  const require = createRequire(import.meta.url);
  const { Worker, MessageChannel }: typeof import("node:worker_threads") = require("node:worker_threads");
  const link = fs && shareFiles(fs, new MessageChannel());
  const worker = new Worker(require.resolve("#sandbox/worker"), {
    workerData: link,
    transferList: link ? [link.port] : [],
    env: {},
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MIB },
  });
  worker
    .on("message", report)
    .on("error", fail)
    .on("exit", () => fail("it exited"));
  // An idle worker must not keep the process alive. During a run, the run's deadline timer does that.
  worker.unref();
  return { run: (request) => worker.postMessage(request), end: () => worker.terminate() };
}

/**
 * The sandbox on a pool of worker threads. With no `fs` the workers read the disk themselves, which is quicker than
 * asking this thread for each file.
 */
export function createNodeSandbox(fs?: FileSystem): Executor {
  return new Pool((events) => startThread(fs, events), Math.min(8, Math.max(2, availableParallelism())));
}
