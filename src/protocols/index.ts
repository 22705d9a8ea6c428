import type { ProtocolName } from "../hooks/declaration.js";
import { agh } from "./agh.js";
import { claudeCode } from "./claude-code/protocol.js";
import type { Protocol } from "./protocol.js";
import { skillkit } from "./skillkit.js";

/** Every protocol. The marketplace protocol differs from Claude Code's only in which exit codes deny. */
export const PROTOCOLS: Record<ProtocolName, Protocol> = {
  agh,
  "claude-code": claudeCode,
  marketplace: claudeCode,
  skillkit,
};
