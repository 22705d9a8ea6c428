import type { Diagnostic } from "../../base/diagnostic.js";
import { everywhere, type Gravity, inClaude } from "./rule.js";

/** How grave it is elsewhere, what the loader forgave in a skill's own file. `undefined` where it is the same. */
export function gravityOfLoad({ code, severity }: Diagnostic): Gravity | undefined {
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
