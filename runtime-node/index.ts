export * from "../src/index.js";
export { createDiskFileSystem } from "./disk.js";
export { type Listening, type ServeOptions, serveGateway } from "./gateway/server.js";
export { createNodeRuntime, type NodeRuntimeOptions } from "./runtime.js";
export { createNodeSandbox } from "./sandbox.js";
export { createSqliteStore } from "./sqlite.js";
export { createSubprocessExecutor } from "./subprocess.js";
