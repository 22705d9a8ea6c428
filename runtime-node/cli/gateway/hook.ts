import { formatDiagnostic } from "../../../src/base/diagnostic.js";
import { messageOf } from "../../../src/base/errors.js";
import { decodeText } from "../../../src/files/text.js";
import { answerAgent } from "../../../src/gateway/agent-answer.js";
import { deliver, forwardHook, type HookFlags, readStdin } from "../hook-client.js";
import { reportUnchecked } from "../hook-failure.js";
import { interruptible } from "../interrupt.js";
import type { LoadFlags } from "../load-flags.js";
import { loadProblems, printLoadProblems } from "../load-problems.js";
import { withRuntime } from "../open-runtime.js";
import { agentWorkspaceOptions } from "./agent-workspace.js";

/** How many problems the user is shown when a session starts. */
const MAX_SHOWN_PROBLEMS = 5;

async function answerLocally(flags: HookFlags & LoadFlags): Promise<number> {
  const input = await readStdin();
  let { failClosed } = flags;
  // Claude Code already runs the hooks of its installed plugins, so they must not run here too.
  const settings = {
    hooks: { fail_closed: failClosed || undefined },
    skills: { installed_plugins: flags.agent === "claude-code" ? false : undefined },
  };
  try {
    return await withRuntime(
      flags,
      async (rig) => {
        failClosed ||= rig.settings.hooks.fail_closed;
        printLoadProblems(rig);
        const payload = JSON.parse(decodeText(input).text);
        const { result, ...answer } = await interruptible((signal) =>
          answerAgent(rig, payload, { agent: flags.agent, signal }),
        );
        // An agent hides the stderr of a hook that exits 0, so load problems are sent as a message, once, at session
        // start.
        const problems = result?.event === "session.post_create" ? loadProblems(rig).slice(0, MAX_SHOWN_PROBLEMS) : [];
        const notes = [
          answer.body.systemMessage ?? [],
          problems.map((each) => `skillrig: ${formatDiagnostic(each)}`),
        ].flat();
        return deliver(
          notes.length > 0 ? { ...answer, body: { ...answer.body, systemMessage: notes.join("\n") } } : answer,
        );
      },
      { ...agentWorkspaceOptions(flags), settings },
    );
  } catch (error) {
    return reportUnchecked({ ...flags, failClosed }, input, messageOf(error));
  }
}

/** Runs the `hook` command. */
export async function hook(flags: HookFlags & LoadFlags): Promise<void> {
  process.exitCode = await (flags.url === undefined ? answerLocally(flags) : forwardHook(flags));
}
