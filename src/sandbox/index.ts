export { createSandboxExecutor } from "./executor.js";
