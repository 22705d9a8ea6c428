// Answers an agent's event from this machine's hooks. The daemon and `skillrig hook --no-daemon` both use this.
import { formatDiagnostic } from "../../../src/base/diagnostic.js";
import { messageOf, SkillrigError } from "../../../src/base/errors.js";
import { isObject } from "../../../src/base/json.js";
import type { DispatchResult } from "../../../src/dispatch/types.js";
import { type Executor, failedRun } from "../../../src/execution/executor.js";
import { decodeText } from "../../../src/files/text.js";
import { answerAgent, answerUndelivered, denyUnchecked } from "../../../src/gateway/agent-answer.js";
import type { Runtime } from "../../../src/runtime/runtime.js";
import type { Skill } from "../../../src/skills/skill.js";
import { createNodeRuntime, inheritedDepth, type NodeRuntimeOptions, nodeLocations } from "../../runtime.js";
import type { HookContext, HookReply } from "../hook-flags.js";
import { loadProblems } from "../load-problems.js";
import { agentWorkspaceOptions } from "./agent-workspace.js";

/** How many problems the user is shown when a session starts. */
const MAX_SHOWN_PROBLEMS = 5;

/** A broken config may have confined or disabled any hook, so none is run. Each guard that matches is then a lapse. */
const runsNothing: Executor = {
  run: async () => failedRun("none", "start", "was not run, because the config is not valid"),
};

/** An event as JSON, or why it is not JSON. */
export interface ReadEvent {
  payload?: unknown;
  error?: unknown;
}

/** Parses the bytes that an agent sent. */
export function readEvent(input: Uint8Array): ReadEvent {
  try {
    return { payload: JSON.parse(decodeText(input).text) };
  } catch (error) {
    return { error };
  }
}

/** What to load for a call, as plain data with absolute paths. */
export function hookOptions(context: HookContext): NodeRuntimeOptions {
  const { dir, workspace, config, executor, failClosed, agent } = context.flags;
  const chosen = { dirs: dir, workspace, config, ...agentWorkspaceOptions(context.flags, context) };
  // Claude Code already runs the hooks of its installed plugins, so they must not run here too.
  const settings = {
    hooks: { fail_closed: failClosed || undefined },
    skills: { installed_plugins: agent === "claude-code" ? false : undefined },
  };
  return { ...chosen, ...nodeLocations(chosen, context), executor, settings };
}

/** Loads again after a load failed with `error`. A broken config or a missing folder is then a lapse. */
export function loadDespite(error: unknown, options: NodeRuntimeOptions): Promise<Runtime> {
  const { settings } = options;
  const isConfig = error instanceof SkillrigError && error.code === "INVALID_CONFIG";
  const confined = isConfig && {
    executors: { subprocess: runsNothing, sandbox: runsNothing },
    settings: { ...settings, hooks: { ...settings?.hooks, allowed_urls: [] } },
  };
  return createNodeRuntime({ ...options, ...confined, tolerateBadConfig: true });
}

/** Adds lines for the user to an answer. */
export function withMessages(reply: HookReply, lines: readonly string[]): HookReply {
  if (lines.length === 0 || !("answer" in reply)) return reply;
  const { body } = reply.answer;
  const systemMessage = [body.systemMessage ?? [], lines].flat().join("\n");
  return { ...reply, answer: { ...reply.answer, body: { ...body, systemMessage } } };
}

/** Refuses the event if it would start one of Claude Code's turns. */
export function refuseTurn({ payload }: ReadEvent, reason: string): HookReply | undefined {
  const name = isObject(payload) ? payload.hook_event_name : undefined;
  const startsTurn = name === "UserPromptSubmit" || name === "UserPromptExpansion";
  return startsTurn ? { answer: denyUnchecked("claude-code", payload, reason) } : undefined;
}

/** An agent hides the stderr of a hook that exits 0, so load problems that are not lapses are shown at session start. */
function untoldProblems(rig: Runtime): string[] {
  const { missing, notices } = rig.health();
  const told = new Set([...missing, ...notices].map(({ guard }) => guard));
  const problems = loadProblems(rig).filter(({ path }) => !told.has(path));
  return problems.slice(0, MAX_SHOWN_PROBLEMS).map((each) => `skillrig: ${formatDiagnostic(each)}`);
}

/** Dispatches an event. One that cannot be read or run is a lapse of each guard that may match it. */
export async function answerEvent(
  rig: Runtime,
  context: HookContext,
  { payload, error: unreadable }: ReadEvent,
  signal: AbortSignal,
): Promise<{ reply: HookReply; result?: DispatchResult }> {
  const { agent } = context.flags;
  const runsHooksOf = async (skill: Skill) =>
    agent === "claude-code" &&
    (await import("./claude-skills.js")).claudeRunsHooksOf(skill, rig, { ...hookOptions(context), dirs: undefined });
  try {
    if (unreadable) throw unreadable;
    const call = { agent, signal, runsHooksOf, parentDepth: inheritedDepth(context.env) };
    const { result, ...answer } = await answerAgent(rig, payload, call);
    return {
      reply: withMessages({ answer }, result?.event === "session.post_create" ? untoldProblems(rig) : []),
      result,
    };
  } catch (error) {
    const undelivered = { cause: `the event could not be read or run (${messageOf(error)})`, hint: "" };
    const { result, ...answer } = await answerUndelivered(rig, payload, { agent }, undelivered).catch(() => ({
      body: {},
      result: undefined,
    }));
    const isDenied = result?.decision === "deny";
    if (isDenied && isObject(payload) && payload.hook_event_name) return { reply: { answer }, result };
    return { reply: { unchecked: messageOf(error), failClosed: isDenied || rig.settings.hooks.fail_closed }, result };
  }
}
