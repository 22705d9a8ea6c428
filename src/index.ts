export { type ClaudeCodeAnswer, toClaudeCode } from "./agents/claude-code.js";
export { type Diagnostic, formatDiagnostic } from "./base/diagnostic.js";
export type { DiagnosticCode } from "./base/diagnostic-codes.js";
export { type ErrorCode, SkillrigError } from "./base/errors.js";
export type { CheckDiagnostic, CheckOptions, CheckReport, SkillReport } from "./check/check.js";
export type { Grade } from "./check/skills/grade.js";
export type { HookChanges, HookFields, ManageOptions } from "./config/manage/manage.js";
export type { Settings, SettingsInput } from "./config/settings.js";
export type { Rewake } from "./dispatch/context.js";
export type { Delegate } from "./dispatch/handlers/call.js";
export type { NativeContext } from "./dispatch/handlers/native.js";
export type { NotRun } from "./dispatch/match.js";
export type { Dispatch, DispatchOptions, DispatchResult, Explanation, MockReply } from "./dispatch/types.js";
export type { Decision } from "./events/decision.js";
export { type EventDescription, type EventFilter, listEvents } from "./events/describe.js";
export type { Lapse, LapseKind } from "./events/lapse.js";
export type { EventId, EventName, Patch, Payload } from "./events/table.js";
export type { ToolInputs } from "./events/tool-inputs.js";
export type {
  Access,
  ExecFailure,
  ExecRequest,
  ExecResult,
  Executor,
  Executors,
  Program,
} from "./execution/executor.js";
export type { SkillSource } from "./execution/sources.js";
export type { FileKind, FileStat, FileSystem, FolderEntry } from "./files/file-system.js";
export { createMemoryFileSystem } from "./files/memory.js";
export type { FileTree, TreeEntry } from "./files/tree.js";
export { createGateway, type Gateway, type GatewayOptions } from "./gateway/app.js";
export type { RunFilter } from "./history/history.js";
export { createMemoryStore } from "./history/memory-store.js";
export type { Outcome, RunRecord, Step } from "./history/run-record.js";
export type { Retention, RunPage, RunQuery, Store } from "./history/store.js";
export type { CatalogEntry, HookFilter } from "./hooks/catalog.js";
export type { DelegatedHandler, HookDeclaration, HookSource } from "./hooks/declaration.js";
export type { Matcher } from "./hooks/forms/agh-schema.js";
export type { ToolCall, ToolRule } from "./permissions/rule.js";
export type { Health } from "./runtime/health.js";
export type { HookApi, HookEdit } from "./runtime/hook-api.js";
export type { NativeHook } from "./runtime/hook-sources/native.js";
export type { ReloadOptions } from "./runtime/last-good.js";
export type { RuntimeOptions } from "./runtime/options.js";
export { createRuntime, type Runtime } from "./runtime/runtime.js";
export type { SkillApi } from "./runtime/skill-api.js";
export * from "./sandbox/index.js";
export type { ActivateOptions, Activation, ContextChange, SkillMessage } from "./skills/activate/activation.js";
export type { Catalog, CatalogOptions } from "./skills/activate/catalog.js";
export type { SkillView } from "./skills/activate/resources.js";
export type { SkillTool } from "./skills/activate/skill-tool.js";
export type { Dialect } from "./skills/dialects.js";
export type { HostSkill, VariableResolver } from "./skills/options.js";
export { FIELDS, type FieldInfo, PROFILES, type Profile } from "./skills/read/field-table.js";
export type { SkillFields } from "./skills/read/typed-fields.js";
export type { Caller } from "./skills/registry/access.js";
export type { SkillFilter, SkillPlaces } from "./skills/registry/listing.js";
export type { RenderedSpan, RenderOptions } from "./skills/render/render.js";
export type { McpServer, Plugin, Skill } from "./skills/skill.js";
export type { ToolMode, ToolVerdict } from "./skills/tool-gate.js";
export type { Installation, InstallOptions } from "./skills/trust/install.js";
export type { Provenance } from "./skills/trust/provenance.js";
export { type Finding, scanText } from "./skills/trust/scanner.js";
