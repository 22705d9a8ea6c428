import type { Diagnostic } from "./diagnostic.js";

/** The code of every error that a call can throw. */
export type ErrorCode =
  | "BAD_INPUT"
  | "UNKNOWN_EVENT"
  | "INVALID_PAYLOAD"
  | "INVALID_CONFIG"
  | "DISPATCH_DEPTH_EXCEEDED"
  | "RUNTIME_CLOSED"
  | "STORE_FAILED"
  | "HOOK_NOT_FOUND"
  | "HOOK_SOURCE_IMMUTABLE"
  | "HOOK_VALIDATION_FAILED"
  | "HOOK_SECRET_INPUT_FORBIDDEN"
  | "HOOK_APPROVAL_REQUIRED"
  | "SKILL_NOT_FOUND"
  | "SKILL_DISABLED"
  | "SKILL_UNAUTHORIZED"
  | "SKILL_EXISTS"
  | "RESOURCE_NOT_FOUND";

/** A caller's mistake. Problems in files are `Diagnostic` values instead, and a hook's failure is a run record. */
export class SkillrigError extends Error {
  override readonly name = "SkillrigError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** The suggested fix. */
    readonly hint?: string,
    /** The problems in files that caused this error. */
    readonly diagnostics: readonly Diagnostic[] = [],
  ) {
    super(message);
  }
}

/** The text of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
