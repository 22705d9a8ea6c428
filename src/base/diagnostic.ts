import type { DiagnosticCode } from "./diagnostic-codes.js";

/** A problem in something that a user wrote: where it is, and how to mend it. */
export interface Diagnostic {
  severity: "error" | "warning" | "info";
  code: DiagnosticCode;
  message: string;
  path: string;
  /** Counts from 1. */
  line?: number;
  /** The mend. */
  hint?: string;
}

/** A value, where one could be made, and what was wrong on the way. */
export interface Reading<T> {
  value: T | undefined;
  diagnostics: Diagnostic[];
}

/** Whether any of the diagnostics is an error. */
export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((each) => each.severity === "error");
}

/** One line: `path:line: message hint`. */
export function formatDiagnostic({ path, line, message, hint }: Diagnostic): string {
  return `${path}${line ? `:${line}` : ""}: ${message}${hint ? ` ${hint}` : ""}`;
}
