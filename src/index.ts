export type { Settings, SettingsInput } from "./config/settings.js";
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
export { createGateway, type Gateway, type GatewayOptions } from "./gateway/app.js";
export type { RunFilter } from "./history/history.js";
export { createMemoryStore } from "./history/memory-store.js";
export type { Retention, RunPage, RunQuery, Store } from "./history/store.js";
export * from "./hooks/index.js";
export type { RuntimeOptions } from "./options.js";
export { type ClaudeCodeAnswer, toClaudeCode } from "./protocols/claude-code/write-answer.js";
export type { Decision } from "./protocols/protocol.js";
export { createRuntime, type Runtime } from "./runtime.js";
export * from "./sandbox/index.js";
export * from "./skills/index.js";
