export { type Diagnostic, type DiagnosticCode, formatDiagnostic } from "./diagnostic.js";
export { type ErrorCode, SkillrigError } from "./errors.js";
export type {
  Access,
  ExecFailure,
  ExecRequest,
  ExecResult,
  Executor,
  Executors,
  Program,
} from "./execution/executor.js";
export type { FileKind, FileStat, FileSystem, FolderEntry } from "./files/file-system.js";
export { createMemoryFileSystem } from "./files/memory.js";
export type { FileTree, TreeEntry } from "./files/tree.js";
export { createSandboxExecutor } from "./sandbox/executor.js";
