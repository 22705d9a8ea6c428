// Sends a test event through a connection, in the way that its agent would.

import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { AGENTS } from "../../src/agents/agents.js";
import { messageOf } from "../../src/base/errors.js";
import { isObject, type JsonObject } from "../../src/base/json.js";
import { parseObject } from "../../src/protocols/answer.js";
import type { FoundConnection } from "../adopt/connections.js";
import { TEST_END } from "../daemon/protocol.js";

const TIMEOUT_MS = 60_000;
/** The command of the test call. No tool runs it. */
const TEST_COMMAND = "echo skillrig doctor";

const TEST_SESSION = "skillrig-doctor-";

/** Why the test event was not checked, and the messages that skillrig had for the user. */
export interface ProbeResult {
  failure?: string;
  messages: string[];
}

type Env = Record<string, string | undefined>;

function readAnswer(output: string): ProbeResult {
  const answers = output.split("\n").map(parseObject).filter(isObject);
  if (answers.length === 0) return { failure: "its answer is not JSON", messages: [] };
  const texts = answers.flatMap(({ systemMessage, user_message, hookSpecificOutput: specific, reason }) => [
    systemMessage ?? user_message,
    isObject(specific) ? specific.permissionDecisionReason : reason,
  ]);
  const lines = texts.flatMap((text) => (typeof text === "string" ? text.split("\n") : []));
  const failure = lines.find((line) => line.startsWith("skillrig could not check"));
  return { failure, messages: lines.flatMap((line) => /^skillrig: (.+)/.exec(line)?.[1] ?? []) };
}

function runCommand(command: string, payload: JsonObject, cwd: string, env: Env): ProbeResult {
  const input = JSON.stringify(payload);
  const run = spawnSync(command, { shell: true, cwd, env, input, encoding: "utf8", timeout: TIMEOUT_MS });
  const said = run.stderr?.trim().split("\n").at(-1) ?? "";
  if (run.status === 0) return readAnswer(run.stdout);
  const ended =
    run.status === null ? `did not finish (${messageOf(run.error ?? run.signal)})` : `exited with ${run.status}`;
  return { failure: `its command ${ended}${said && `: ${said}`}`, messages: [] };
}

async function post({ url, headers, allowedEnvVars }: JsonObject, payload: JsonObject, env: Env): Promise<ProbeResult> {
  const allowed = Array.isArray(allowedEnvVars) ? allowedEnvVars : [];
  const fill = (value: unknown) =>
    String(value).replace(/\$\{?(\w+)\}?/g, (_, name: string) => (allowed.includes(name) && env[name]) || "");
  const filled = Object.entries(isObject(headers) ? headers : {}).map(([name, value]) => [name, fill(value)]);
  try {
    const response = await fetch(String(url), {
      method: "POST",
      headers: { "content-type": "application/json", ...Object.fromEntries(filled) },
      body: JSON.stringify(payload),
      redirect: "error",
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const text = await response.text();
    if (response.ok) return readAnswer(text);
    return { failure: `${url} answered with HTTP ${response.status}: ${text.slice(0, 200)}`, messages: [] };
  } catch (error) {
    return { failure: `${url} cannot be reached (${messageOf((error as Error).cause ?? error)})`, messages: [] };
  }
}

/**
 * Sends the event that comes before a shell command, so the hooks for that event run once. `reread` reads the
 * connection again, because a daemon that starts on another port rewrites it.
 */
export async function probe(
  connection: FoundConnection,
  { workspace, env }: { workspace: string; env: Env },
  reread: () => FoundConnection | undefined,
): Promise<ProbeResult> {
  const sessionId = TEST_SESSION + randomUUID();
  const payload = AGENTS[connection.file.agent].sample({ sessionId, cwd: workspace, command: TEST_COMMAND });
  const beforeCall = ({ handlers }: FoundConnection) => handlers.find((each) => each.commonEvent === "PreToolUse");
  const found = beforeCall(connection);
  if (!found) return { failure: "it does not send tool calls", messages: [] };
  if (found.hook) return runCommand(found.hook.command, payload, workspace, env);
  const command = connection.flags?.http && connection.handlers.find(({ hook }) => hook)?.hook?.command;
  if (!command) return post(found.handler, payload, env);

  // The daemon learns of a session from its command hooks. No hook listens to these two events.
  const tell = (name: string) =>
    runCommand(command, { session_id: sessionId, cwd: workspace, hook_event_name: name }, workspace, env);
  const started = tell("SkillrigTestStart");
  if (started.failure) return started;
  const result = await post((beforeCall(reread() ?? connection) ?? found).handler, payload, env);
  tell(TEST_END);
  return { ...result, messages: [...started.messages, ...result.messages] };
}
