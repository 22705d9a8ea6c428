import type { Diagnostic } from "../../base/diagnostic.js";
import { everywhere, inClaude, type Severities } from "./rule.js";

/**
 * The severity, in each profile, of a problem that skillrig's loader tolerated. `undefined` means that it is unchanged.
 */
export function severitiesOfLoad({ code, severity }: Diagnostic): Severities | undefined {
  switch (code) {
    case "encoding":
      return severity === "info" ? undefined : everywhere("error");
    case "file-name":
      return { ...everywhere("error"), agentskills: "warning" };
    case "repaired-yaml":
    case "invalid-field":
    case "missing-name":
      return everywhere("error");
    case "missing-description":
      return { agentskills: "error", skillkit: "error", ...inClaude("error") };
    default:
      return undefined;
  }
}
