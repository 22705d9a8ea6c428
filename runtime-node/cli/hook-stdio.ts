// Reads an agent's event from stdin, and writes the answer to stdout.
import { readSync, writeSync } from "node:fs";
import type { ClaudeCodeAnswer } from "../../src/agents/claude-code.js";
import type { Agent } from "../../src/gateway/agent-answer.js";
import { senderOfInput } from "./other-agents.js";

/** Reads all of stdin. `process.stdin` is slow to load, so it is used only if stdin is a non-blocking pipe. */
export async function readStdin(): Promise<Buffer> {
  const chunks: Buffer[] = [];
  try {
    for (let size = 1; size > 0; ) {
      const chunk = Buffer.allocUnsafe(65536);
      size = readSync(0, chunk);
      chunks.push(chunk.subarray(0, size));
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EAGAIN") for await (const chunk of process.stdin) chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function write(descriptor: 1 | 2, text: string): void {
  let rest = Buffer.from(`${text}\n`);
  try {
    while (rest.length > 0) rest = rest.subarray(writeSync(descriptor, rest));
  } catch {
    (descriptor === 1 ? process.stdout : process.stderr).on("error", () => {}).write(rest);
  }
}

/** The event that an answer is for. */
interface Asked {
  agent: Agent;
  input: Buffer;
}

/** Claude Code uses all that a PreCompact hook prints, even `{}`, as instructions for the summary. */
function summaryInstructions(body: ClaudeCodeAnswer["body"], { agent, input }: Asked): string | undefined {
  const { systemMessage = "", ...decisions } = body;
  // The search avoids parsing the input of other events, which can be large.
  if (agent !== "claude-code" || Object.keys(decisions).length > 0 || !input.includes('"PreCompact"')) return undefined;
  return JSON.parse(input.toString().trimStart()).hook_event_name === "PreCompact" ? String(systemMessage) : undefined;
}

/**
 * Two agents show no `systemMessage`. Cursor has another key for it. Copilot CLI shows a progress line, and takes the
 * rest of the output as the answer.
 */
function withOwnMessage(body: ClaudeCodeAnswer["body"], { agent, input }: Asked): string | undefined {
  const { systemMessage, ...rest } = body;
  const sender = systemMessage !== undefined && senderOfInput(agent, input);
  if (sender === "cursor")
    return JSON.stringify({ ...rest, user_message: [rest.user_message ?? [], systemMessage].flat().join("\n") });
  if (sender !== "copilot") return undefined;
  const lines = [{ type: "progress", message: systemMessage }, ...(Object.keys(rest).length > 0 ? [rest] : [])];
  return lines.map((line) => JSON.stringify(line)).join("\n");
}

/** Writes the answer for the agent, and returns the matching exit code. */
export function deliver({ body, exitReason }: ClaudeCodeAnswer, asked?: Asked): number {
  const { worktreePath } = (body.hookSpecificOutput ?? {}) as { worktreePath?: string };
  write(
    1,
    worktreePath ??
      (asked && (withOwnMessage(body, asked) ?? summaryInstructions(body, asked))) ??
      JSON.stringify(body),
  );
  if (exitReason === undefined) return 0;
  write(2, exitReason);
  return 2;
}
