import { type ErrorCode, SkillrigError } from "../base/errors.js";

const STATUSES = {
  BAD_INPUT: 400,
  UNKNOWN_EVENT: 400,
  INVALID_PAYLOAD: 400,
  HOOK_VALIDATION_FAILED: 400,
  HOOK_SECRET_INPUT_FORBIDDEN: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  SKILL_UNAUTHORIZED: 403,
  HOOK_APPROVAL_REQUIRED: 403,
  NOT_FOUND: 404,
  HOOK_NOT_FOUND: 404,
  SKILL_NOT_FOUND: 404,
  RESOURCE_NOT_FOUND: 404,
  METHOD_NOT_ALLOWED: 405,
  HOOK_SOURCE_IMMUTABLE: 409,
  SKILL_DISABLED: 409,
  SKILL_EXISTS: 409,
  INVALID_CONFIG: 409,
  TOO_LARGE: 413,
  TOO_MANY_DISPATCHES: 429,
  INTERNAL: 500,
  NOT_CONFIGURED: 503,
  RUNTIME_CLOSED: 503,
  STORE_FAILED: 503,
  DISPATCH_DEPTH_EXCEEDED: 508,
} satisfies Record<ErrorCode, number> & Record<string, number>;

/** The body of every error response. */
export interface ErrorBody {
  error: string;
  code: keyof typeof STATUSES;
  hint?: string;
}

/** An error that rejects a request. Its code decides the HTTP status. */
export class HttpError extends Error {
  constructor(
    readonly code: ErrorBody["code"],
    message: string,
    readonly hint?: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

/**
 * Converts a thrown value to an error response. The message of an unexpected error is left out; only the log has it.
 */
export function describeError(thrown: unknown): { status: number; body: ErrorBody } {
  const known = thrown instanceof HttpError || thrown instanceof SkillrigError;
  const body: ErrorBody = known
    ? { error: thrown.message, code: thrown.code, hint: thrown.hint }
    : { error: "The gateway failed. Its log has the cause.", code: "INTERNAL" };
  return { status: STATUSES[body.code], body };
}
