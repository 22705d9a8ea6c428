// Answers the events that arrive on the socket and over HTTP.
import { join } from "node:path";
import { messageOf } from "../../src/base/errors.js";
import { isObject, type JsonObject } from "../../src/base/json.js";
import { formatLapse } from "../../src/events/lapse.js";
import { locate } from "../../src/files/locations.js";
import { denyUnchecked } from "../../src/gateway/agent-answer.js";
import type { Runtime } from "../../src/runtime/runtime.js";
import {
  answerEvent,
  hookOptions,
  type ReadEvent,
  readEvent,
  refuseTurn,
  withMessages,
} from "../cli/gateway/hook-answer.js";
import type { HookContext, HookReply } from "../cli/hook-flags.js";
import { loadProblems } from "../cli/load-problems.js";
import { diagnosticLines } from "../cli/output.js";
import { log } from "./log.js";
import type { Port } from "./port.js";
import { TEST_END } from "./protocol.js";
import type { Session, Sessions } from "./sessions.js";
import type { Workspaces } from "./workspaces.js";

/** After these events, tool calls are likely to follow. */
const BEFORE_WORK = ["session.post_create", "session.post_resume", "input.pre_submit"];

const RESTARTED =
  "skillrig: The daemon restarted during this session. If a hook error was shown, that call was not checked.";

/** The parts of a daemon that answer an event. */
export interface Parts {
  workspaces: Workspaces;
  sessions: Sessions;
  port: Port;
}

function fieldsOf({ payload }: ReadEvent) {
  const { hook_event_name: name, session_id: id = "", cwd = "" } = isObject(payload) ? payload : {};
  return { name, id: String(id), cwd: String(cwd) };
}

/** What `skillrig hook` prints on stderr without a daemon. */
function problemsOf(rig: Runtime): string {
  const ofStore = rig.diagnostics.filter(({ code }) => code === "store-failed" && rig.health().store !== undefined);
  const lines = [...loadProblems(rig), ...ofStore].flatMap((each) => diagnosticLines(each, process.stderr));
  return lines.map((line) => `${line}\n`).join("");
}

async function judge(
  { workspaces }: Parts,
  caller: Pick<Session, "context"> & Partial<Session>,
  event: ReadEvent,
  signal: AbortSignal,
): Promise<HookReply> {
  const { context } = caller;
  try {
    return await workspaces.with(caller, async (rig) => {
      const { reply, result } = await answerEvent(rig, context, event, signal);
      if (result && BEFORE_WORK.includes(result.event)) workspaces.warm(rig);
      for (const lapse of result?.lapses ?? []) log(`Lapse in ${context.cwd}: ${formatLapse(lapse)}`);
      return { ...reply, problems: problemsOf(rig) };
    });
  } catch (error) {
    return { unchecked: messageOf(error), failClosed: context.flags.failClosed };
  }
}

/** Answers `skillrig hook`. If the session also has HTTP hooks, it is registered, and its port is checked. */
export async function answerCommand(
  parts: Parts,
  context: HookContext,
  input: Buffer,
  signal: AbortSignal,
): Promise<HookReply> {
  const event = readEvent(input);
  const [endpoint, connection] = context.flags.http?.split(".") ?? [];
  if (!endpoint || !connection) return judge(parts, { context }, event, signal);

  const { name, id } = fieldsOf(event);
  if (name === "SessionEnd" || name === TEST_END) {
    parts.sessions.end(connection, id);
    return judge(parts, { context }, event, signal);
  }
  const { workspace, claudeHome = "" } = locate(hookOptions(context));
  const before = parts.sessions.register({ id, connection, workspace, context });
  const found = await parts.port.check(endpoint, {
    user: join(claudeHome, "settings.json"),
    local: join(context.env.CLAUDE_PROJECT_DIR || workspace, ".claude/settings.local.json"),
  });
  const problem = found && `skillrig: ${found}`;
  const refusal = problem && refuseTurn(event, problem);
  if (refusal) return refusal;
  const reply = await judge(parts, { context }, event, signal);
  const isNews = before?.isRestored && name === "UserPromptSubmit";
  return withMessages(reply, [...(isNews ? [RESTARTED] : []), ...(problem ? [problem] : [])]);
}

/** Answers one of Claude Code's HTTP hooks. It rejects if the session is unknown, and the agent then shows an error. */
export async function answerHttp(
  parts: Parts,
  connection: string,
  input: Buffer,
  signal: AbortSignal,
): Promise<JsonObject> {
  const event = readEvent(input);
  const { id, cwd } = fieldsOf(event);
  const session = parts.sessions.find(connection, id, cwd);
  // Only the agent's settings know whether this must be denied. They say so with `onFailure`.
  if (!session) throw new Error("skillrig does not know this session, so no guard checked the call. Send a prompt.");
  const news = session.isRestored ? [RESTARTED] : [];
  session.isRestored = false;
  const reply = withMessages(await judge(parts, session, event, signal), news);
  if ("answer" in reply) return reply.answer.body;
  const message = `skillrig could not check this event: ${reply.unchecked}.`;
  log(message);
  return reply.failClosed ? denyUnchecked("claude-code", event.payload, message).body : { systemMessage: message };
}
