export { createSandboxExecutor, type SandboxOptions } from "./executor.js";
export type { InterpreterLoader, InterpreterName, ModuleSources } from "./interpreters.js";
export { createWorkerSandbox, serveSandbox, type WorkerSandboxOptions } from "./pool/web.js";
