import type { AgentName } from "../../src/base/wire.js";

/**
 * Something that `doctor` found.
 * - `connection`: an agent does not reach skillrig;
 * - `asleep`: a guard is declared and does not run;
 * - `twice`: a hook runs twice for one event;
 * - `lapsed`: a guard did not judge a recent call.
 */
export interface Finding {
  kind: "connection" | "asleep" | "twice" | "lapsed";
  agent?: AgentName;
  hook?: string;
  message: string;
  fix: string;
}
