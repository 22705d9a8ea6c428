import { formatDiagnostic } from "../../../src/base/diagnostic.js";
import { messageOf, SkillrigError } from "../../../src/base/errors.js";
import { isObject } from "../../../src/base/json.js";
import type { Executor } from "../../../src/execution/executor.js";
import { failedRun } from "../../../src/execution/executor.js";
import { decodeText } from "../../../src/files/text.js";
import type { AgentAnswer } from "../../../src/gateway/agent-answer.js";
import { answerAgent, answerUndelivered } from "../../../src/gateway/agent-answer.js";
import type { Runtime } from "../../../src/runtime/runtime.js";
import type { Skill } from "../../../src/skills/skill.js";
import { createNodeRuntime } from "../../runtime.js";
import { forwardHook, type HookFlags } from "../hook-client.js";
import { reportUnchecked } from "../hook-failure.js";
import { deliver, readStdin } from "../hook-stdio.js";
import { interruptible } from "../interrupt.js";
import type { LoadFlags } from "../load-flags.js";
import { loadProblems, printLoadProblems } from "../load-problems.js";
import { optionsOf } from "../open-runtime.js";
import { agentWorkspaceOptions } from "./agent-workspace.js";

/** How many problems the user is shown when a session starts. */
const MAX_SHOWN_PROBLEMS = 5;

/** A broken config may have confined or disabled any hook, so none is run. Each guard that matches is then a lapse. */
const runsNothing: Executor = {
  run: async () => failedRun("none", "start", "was not run, because the config is not valid"),
};

/** Loads for one event. A broken config or a missing folder is a lapse here, where other commands stop with an error. */
async function load(flags: HookFlags & LoadFlags): Promise<Runtime> {
  // Claude Code already runs the hooks of its installed plugins, so they must not run here too.
  const settings = {
    hooks: { fail_closed: flags.failClosed || undefined },
    skills: { installed_plugins: flags.agent === "claude-code" ? false : undefined },
  };
  const options = { ...optionsOf(flags), ...agentWorkspaceOptions(flags), settings };
  try {
    return await createNodeRuntime(options);
  } catch (error) {
    const isConfig = error instanceof SkillrigError && error.code === "INVALID_CONFIG";
    const confined = isConfig && {
      executors: { subprocess: runsNothing, sandbox: runsNothing },
      settings: { ...settings, hooks: { ...settings.hooks, allowed_urls: [] } },
    };
    return createNodeRuntime({ ...options, ...confined, tolerateBadConfig: true });
  }
}

/** An agent hides the stderr of a hook that exits 0, so load problems that are not lapses are shown at session start. */
function withLoadProblems(rig: Runtime, { result, ...answer }: AgentAnswer): AgentAnswer {
  if (result?.event !== "session.post_create") return answer;
  const { missing, notices } = rig.health();
  const told = new Set([...missing, ...notices].map(({ guard }) => guard));
  const problems = loadProblems(rig).filter(({ path }) => !told.has(path));
  const lines = problems.slice(0, MAX_SHOWN_PROBLEMS).map((each) => `skillrig: ${formatDiagnostic(each)}`);
  if (lines.length === 0) return answer;
  return {
    ...answer,
    body: { ...answer.body, systemMessage: [answer.body.systemMessage ?? [], lines].flat().join("\n") },
  };
}

async function answerLocally(flags: HookFlags & LoadFlags): Promise<number> {
  const input = await readStdin();
  const { agent } = flags;
  let rig: Runtime | undefined;
  let payload: unknown;
  try {
    const loaded = await load(flags);
    rig = loaded;
    printLoadProblems(rig);
    payload = JSON.parse(decodeText(input).text);
    const runsHooksOf = async (skill: Skill) =>
      agent === "claude-code" &&
      (await import("./claude-skills.js")).claudeRunsHooksOf(skill, loaded, {
        workspace: flags.workspace,
        ...agentWorkspaceOptions(flags),
      });
    const answer = await interruptible((signal) => answerAgent(loaded, payload, { agent, signal, runsHooksOf }));
    return deliver(withLoadProblems(rig, answer), { agent, input });
  } catch (error) {
    const undelivered = { cause: `the event could not be read or run (${messageOf(error)})`, hint: "" };
    const answer = rig && (await answerUndelivered(rig, payload, { agent }, undelivered).catch(() => undefined));
    if (answer?.result?.decision === "deny" && isObject(payload) && payload.hook_event_name) return deliver(answer);
    const failClosed = flags.failClosed || rig?.settings.hooks.fail_closed || answer?.result?.decision === "deny";
    return reportUnchecked({ ...flags, failClosed }, input, messageOf(error));
  } finally {
    await rig?.close();
  }
}

/** Runs the `hook` command. */
export async function hook(flags: HookFlags & LoadFlags): Promise<void> {
  process.exitCode = await (flags.url === undefined ? answerLocally(flags) : forwardHook(flags));
}
