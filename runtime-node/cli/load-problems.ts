import type { Diagnostic } from "../../src/base/diagnostic.js";
import type { DiagnosticCode } from "../../src/base/diagnostic-codes.js";
import type { Runtime } from "../../src/runtime/runtime.js";
import { printDiagnostics } from "./output.js";

/** The warnings that mean that a hook may not work as it was written. */
const HOOK_WARNINGS: DiagnosticCode[] = [
  "unknown-event",
  "unknown-hook-field",
  "duplicate-hook",
  "dead-matcher",
  "suspect-timeout",
  "missing-script",
  "missing-handler",
  "hooks-left-out",
  "untrusted-workspace",
  "invalid-config",
  "scan-limit",
  "guard-not-loaded",
  "dead-setting",
  "last-good",
];

/** Returns what a user must know before trusting a result: files that failed to load, and hooks that cannot work. */
export function loadProblems({ diagnostics }: Pick<Runtime, "diagnostics">): Diagnostic[] {
  // Only `check` reports a repaired skill file. A repair of a config or hooks file is reported here, because it may
  // have changed a guard.
  const affectsHooks = ({ code, path }: Diagnostic) =>
    HOOK_WARNINGS.includes(code) || (["encoding", "repaired"].includes(code) && !/\.md$/i.test(path));
  return diagnostics.filter((each) => each.severity === "error" || (each.severity === "warning" && affectsHooks(each)));
}

/** Prints the load problems on stderr. */
export function printLoadProblems(loaded: Pick<Runtime, "diagnostics">): void {
  printDiagnostics(loadProblems(loaded));
}
