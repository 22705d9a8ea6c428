import type { DiagnosticCode } from "./diagnostic-codes.js";

/** A problem in something that a user wrote: where it is, and how to fix it. */
export interface Diagnostic {
  severity: "error" | "warning" | "info";
  code: DiagnosticCode;
  message: string;
  path: string;
  /** The line number, counted from 1. */
  line?: number;
  /** The suggested fix. */
  hint?: string;
}

/** The result of reading something: the value, if it could be read, and the problems that were found. */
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
