export * from "../src/index.js";
export { createDiskFileSystem } from "./disk.js";
export { createSubprocessExecutor } from "./subprocess.js";
