// Copilot CLI and Cursor also run the hooks in Claude Code's settings. This file is part of the thin client, so it
// loads nothing of the core.
import { type AgentName, senderOf } from "../../src/base/wire.js";

/** The agent that sent this input to the hook of the agent `connected`. */
export function senderOfInput(connected: AgentName, input: Uint8Array): AgentName {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  // The search avoids parsing Claude Code's own events, which can be large.
  if (connected !== "claude-code" || !(bytes.includes('"timestamp"') || bytes.includes('"cursor_version"')))
    return connected;
  try {
    return senderOf(connected, JSON.parse(bytes.toString().trimStart()));
  } catch {
    return connected;
  }
}

/**
 * Whether the event reached Claude Code's hook from another agent whose own connection sends it to the same place. It
 * must then be left to that connection, or every hook would run twice.
 */
export async function isSentTwice(connected: AgentName, input: Uint8Array, args: readonly string[]): Promise<boolean> {
  const sender = senderOfInput(connected, input);
  if (sender === connected) return false;
  return (await import("./own-connection.js")).hasOwnConnection(sender, input, args);
}
