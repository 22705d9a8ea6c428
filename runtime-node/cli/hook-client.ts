// `skillrig hook --url` runs before every tool call, so this file loads as little of skillrig and of Node as possible.
import { readSync, writeSync } from "node:fs";
import type { IncomingMessage } from "node:http";
import type { ClaudeCodeAnswer } from "../../src/agents/claude-code.js";
import { agentUrl, DEPTH_HEADER, DEPTH_VARIABLE, EXIT_HEADER, TOKEN_VARIABLES } from "../../src/base/wire.js";
import type { Agent } from "../../src/gateway/agent-answer.js";

/** How long to wait for the gateway: the longest default timeout of a hook, plus a margin. */
export const DEFAULT_TIMEOUT_SECONDS = 65;

/** The flags of `skillrig hook`. */
export interface HookFlags {
  agent: Agent;
  url?: string;
  failClosed?: boolean;
  /** Seconds. */
  timeout?: number;
}

/**
 * Parses `hook --url` with its common flags. Returns `undefined` for any other command line, which needs the full
 * parser.
 */
export function remoteHookFlags([command, ...args]: readonly string[]): HookFlags | undefined {
  const flags: HookFlags = { agent: "claude-code" };
  for (let at = 0; command === "hook" && at < args.length; at++) {
    const [name, value] = [args[at], args[at + 1]];
    if (name === "--fail-closed") flags.failClosed = true;
    else if (name === "--url" && value) flags.url = args[++at];
    else if (name === "--timeout" && /^\d+$/.test(value ?? "")) flags.timeout = Number(args[++at]);
    else if (name === "--agent" && (value === "claude-code" || value === "codex")) [flags.agent, at] = [value, at + 1];
    else return undefined;
  }
  return flags.url ? flags : undefined;
}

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

/** Writes the answer for the agent, and returns the matching exit code. */
export function deliver({ body, exitReason }: ClaudeCodeAnswer, asked?: Asked): number {
  const { worktreePath } = (body.hookSpecificOutput ?? {}) as { worktreePath?: string };
  write(1, worktreePath ?? (asked && summaryInstructions(body, asked)) ?? JSON.stringify(body));
  if (exitReason === undefined) return 0;
  write(2, exitReason);
  return 2;
}

async function post(url: URL, input: Buffer, seconds: number): Promise<{ response: IncomingMessage; text: string }> {
  const { request } = url.protocol === "https:" ? await import("node:https") : await import("node:http");
  const { [TOKEN_VARIABLES.caller]: token, [DEPTH_VARIABLE]: depth } = process.env;
  const headers = {
    "content-type": "application/json",
    ...(token && { authorization: `Bearer ${token.trim()}` }),
    ...(depth && { [DEPTH_HEADER]: depth }),
  };
  return new Promise((resolve, reject) => {
    const sent = request(url, { method: "POST", headers, agent: false }, (response) => {
      let text = "";
      response.setEncoding("utf8").on("data", (part) => (text += part));
      response.on("error", reject).on("end", () => resolve({ response, text }));
    });
    setTimeout(() => sent.destroy(new Error(`no answer in ${seconds} s`)), seconds * 1000).unref();
    sent.on("error", reject).end(input);
  });
}

async function askGateway(gateway: string, { agent, timeout = DEFAULT_TIMEOUT_SECONDS }: HookFlags, input: Buffer) {
  const { response, text } = await post(agentUrl(gateway, agent), input, timeout);
  const body = text.trimStart().startsWith("{") ? JSON.parse(text) : undefined;
  if (response.statusCode !== 200 || !body)
    throw new Error(`HTTP ${response.statusCode}, ${body?.error ?? "and the body is not JSON"}`);
  return { body, exitReason: response.headers[EXIT_HEADER] ? String(body.systemMessage) : undefined };
}

/** Sends the event on stdin to a gateway, and writes the gateway's answer to stdout. Returns the exit code. */
export async function forwardHook(flags: HookFlags): Promise<number> {
  const input = await readStdin();
  try {
    return deliver(await askGateway(flags.url ?? "", flags, input), { agent: flags.agent, input });
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    const { reportUnchecked } = await import("./hook-failure.js");
    return reportUnchecked(flags, input, `the gateway at ${flags.url} gave no answer (${message || code})`);
  }
}
