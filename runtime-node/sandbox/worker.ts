// The script of each worker thread in the pool. The build makes `#sandbox/worker` from it.
import { appendFileSync } from "node:fs";
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { HostFiles } from "../../src/sandbox/files/entry.js";
import { forwardedFiles } from "../../src/sandbox/pool/file-calls.js";
import { serve } from "../../src/sandbox/pool/serve.js";
import { createDiskFileSystem } from "../disk.js";
import type { FileAnswer, FileLink } from "./shared-files.js";

/** Sandboxed code cannot await a promise, so the whole thread blocks until each answer arrives. */
function linkedFiles({ port, answered }: FileLink): HostFiles {
  return forwardedFiles((call) => {
    Atomics.store(answered, 0, 0);
    port.postMessage(call);
    // This is a loop because the notification for an earlier answer can arrive late.
    while (Atomics.load(answered, 0) === 0) Atomics.wait(answered, 0, 0);
    const answer: FileAnswer = receiveMessageOnPort(port)?.message;
    if ("code" in answer) throw Object.assign(new Error("a file call failed"), answer);
    return answer.value;
  });
}

const fs = workerData ? linkedFiles(workerData) : { ...createDiskFileSystem(), appendFile: appendFileSync };
parentPort?.on(
  "message",
  serve(fs, {}, (report) => parentPort?.postMessage(report)),
);
