/** Problems in hook declarations. */
export type HookCode =
  | "invalid-hook"
  | "unknown-event"
  | "unknown-hook-field"
  | "duplicate-hook"
  | "dead-matcher"
  | "suspect-timeout"
  | "missing-script"
  | "missing-handler"
  | "hooks-left-out"
  | "invalid-test";
