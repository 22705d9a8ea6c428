import type { Executor } from "../src/execution/executor.js";
import type { FileSystem } from "../src/files/file-system.js";
import { createSandboxExecutor } from "../src/sandbox/executor.js";

/** The sandbox as Node runs it, over the disk or over `fs`. */
export function createNodeSandbox(fs: FileSystem): Executor {
  return createSandboxExecutor({ fs });
}
