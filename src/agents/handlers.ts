// Claude Code's form of a command handler. The other agents' forms differ from it in a key or a unit.

import type { JsonObject } from "../base/json.js";
import type { CommandHook } from "./definition.js";

/** Writes a handler in Claude Code's form. */
export function writeHandler({ command, timeout, failClosed }: CommandHook): JsonObject {
  return { type: "command", command, ...(timeout && { timeout }), ...(failClosed && { onFailure: "block" }) };
}

/** Reads a handler in Claude Code's form. Returns `undefined` if it is not a command hook. */
export function readHandler({ type = "command", command, timeout, onFailure }: JsonObject): CommandHook | undefined {
  if (type !== "command" || typeof command !== "string") return undefined;
  return { command, timeout: typeof timeout === "number" ? timeout : undefined, failClosed: onFailure === "block" };
}
