type FileCode =
  | "unreadable"
  | "encoding"
  | "syntax"
  | "repaired"
  | "too-large"
  | "invalid-config"
  | "untrusted-workspace"
  | "store-failed"
  | "bundle";

type LoadCode =
  | "frontmatter"
  | "repaired-yaml"
  | "file-name"
  | "invalid-field"
  | "unknown-field"
  | "ignored-field"
  | "missing-name"
  | "missing-description"
  | "invalid-mcp"
  | "shadowed"
  | "scan-limit"
  | "broken-link"
  | "outside-skill"
  | "last-good";

type TrustCode = "scanner" | "provenance" | "untrusted-skill";

type RenderCode = "inline-command";

type CheckCode =
  | "no-skills"
  | "name"
  | "description"
  | "field"
  | "tool-name"
  | "unused-tool"
  | "arguments"
  | "body"
  | "dead-link"
  | "missing-file"
  | "portability";

/** Problems in finding, reading, rendering and checking skills. */
type SkillCode = LoadCode | TrustCode | RenderCode | CheckCode;

/** Problems in hook declarations. */
type HookCode =
  | "invalid-hook"
  | "unknown-event"
  | "unknown-hook-field"
  | "duplicate-hook"
  | "dead-matcher"
  | "suspect-timeout"
  | "missing-script"
  | "missing-handler"
  | "hooks-left-out"
  | "guard-not-loaded"
  | "dead-setting"
  | "inactive-hook"
  | "developer-files"
  | "invalid-test";

/** Problems with what a hook needs from the sandbox. */
type SandboxCode = "sandbox-gap";

/** Every kind of problem that skillrig reports. */
export type DiagnosticCode = FileCode | SkillCode | HookCode | SandboxCode;
