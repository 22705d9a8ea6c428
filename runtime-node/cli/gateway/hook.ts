import { formatDiagnostic } from "../../../src/base/diagnostic.js";
import { messageOf } from "../../../src/base/errors.js";
import { decodeText } from "../../../src/files/text.js";
import { answerAgent } from "../../../src/gateway/agent-answer.js";
import { deliver, forwardHook, type HookFlags, readStdin } from "../hook-client.js";
import { reportUnjudged } from "../hook-failure.js";
import { interruptible } from "../interrupt.js";
import { agentStarted, type LoadFlags, loadProblems, printLoadProblems, withRuntime } from "../loading.js";

/** How many problems the user is shown when a session starts. */
const SHOWN = 5;

async function answerHere(flags: HookFlags & LoadFlags): Promise<number> {
  const input = await readStdin();
  let { failClosed } = flags;
  // Claude Code runs the hooks of the plugins that it has installed itself.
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
        // An agent hides the stderr of a hook that exits 0, so the user hears of these once, as a session starts.
        const problems = result?.event === "session.post_create" ? loadProblems(rig).slice(0, SHOWN) : [];
        const notes = [
          answer.body.systemMessage ?? [],
          problems.map((each) => `skillrig: ${formatDiagnostic(each)}`),
        ].flat();
        return deliver(
          notes.length > 0 ? { ...answer, body: { ...answer.body, systemMessage: notes.join("\n") } } : answer,
        );
      },
      { ...agentStarted(flags), settings },
    );
  } catch (error) {
    return reportUnjudged({ ...flags, failClosed }, input, messageOf(error));
  }
}

/** `hook`. */
export async function hook(flags: HookFlags & LoadFlags): Promise<void> {
  process.exitCode = await (flags.url === undefined ? answerHere(flags) : forwardHook(flags));
}
