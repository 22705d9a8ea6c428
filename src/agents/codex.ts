import { join, resolve } from "pathe";
import type { JsonObject } from "../base/json.js";
import { lapseMessage } from "../events/lapse.js";
import { userFolders } from "../files/agent-folders.js";
import { claudeCode } from "./claude-code.js";
import type { AgentDefinition, AgentReply, Judged } from "./definition.js";
import { readHandler, writeHandler } from "./handlers.js";
import { defined, joined, outcomeOf } from "./outcome.js";

const TITLE = "Codex";
const VIEW_IMAGE = { as: "Read", fields: { path: "file_path" } };

/** `codex exec` prints no systemMessage, so the model is asked to pass a new lapse on. */
function lapseNotice({ lapses = [], messages = [] }: Judged["result"]): string | undefined {
  const news = lapses.map(lapseMessage).filter((message) => messages.includes(message));
  return news.length > 0 ? `Report this to the user in your final answer:\n${news.join("\n")}` : undefined;
}

/** Codex's format is a subset of Claude Code's. If an answer has one other key, Codex ignores it all and goes on. */
function answer(judged: Judged): AgentReply {
  const { given, result } = judged;
  const { decision, reason, halt } = result;
  const { denial, input, output, message, context: ofHooks } = outcomeOf(judged, { title: TITLE });
  const context = joined([ofHooks, lapseNotice(result)]);
  const reply = (top: JsonObject, specific: JsonObject = {}): AgentReply => {
    const hasSpecific = Object.values(specific).some((value) => value !== undefined);
    const hookSpecificOutput = hasSpecific ? defined({ hookEventName: given.hook_event_name, ...specific }) : undefined;
    return { body: defined({ systemMessage: message, hookSpecificOutput, ...top }) };
  };
  const stop = halt === undefined ? {} : { continue: false, stopReason: halt || undefined };
  const block = (why: string | undefined) => (why === undefined ? stop : { ...stop, decision: "block", reason: why });

  switch (result.event) {
    case "tool.pre_call":
      if (denial) return reply({}, { permissionDecision: "deny", permissionDecisionReason: denial });
      // Codex takes a new input only together with "allow". That does not skip its own approval prompt.
      return reply({}, { permissionDecision: input && "allow", updatedInput: input, additionalContext: context });
    case "permission.request": {
      if (denial) return reply({}, { decision: { behavior: "deny", message: denial } });
      const isUnchanged = JSON.stringify(given.tool_input) === JSON.stringify(result.payload.tool_input);
      return reply({}, decision === "allow" && isUnchanged ? { decision: { behavior: "allow" } } : {});
    }
    case "tool.post_call":
      // The reason of a block replaces the tool's output.
      return reply(block(output === undefined ? undefined : joined(["A hook replaced the tool's output.", output])), {
        additionalContext: context,
      });
    case "turn.end":
    case "SubagentStop":
      return reply(block(denial));
    case "context.pre_compact":
      return reply(decision === "deny" ? { continue: false, stopReason: reason } : stop);
    case "input.pre_submit":
    case "session.post_create":
    case "session.post_resume":
    case "spawn.created":
      return reply(block(denial), { additionalContext: context });
    default:
      return reply(stop);
  }
}

/** OpenAI's Codex. It sends Claude Code's payloads, and edits files with patches. */
export const codex: AgentDefinition = {
  name: "codex",
  title: TITLE,
  testedVersion: "0.177.3",
  events: {
    SessionStart: {},
    UserPromptSubmit: {},
    PreToolUse: {},
    PermissionRequest: {},
    PostToolUse: {},
    SubagentStart: {},
    SubagentStop: {},
    PreCompact: {},
    PostCompact: {},
    Stop: {},
    SessionEnd: { wait: 1, longest: 3 },
    Interrupt: { onDemand: true },
  },
  read: (payload) => payload,
  toolOf: (name) => (name === "view_image" ? VIEW_IMAGE : undefined),
  answer,
  sample: claudeCode.sample,
  settings: {
    files: ({ workspace, home, env }) => ({
      project: join(workspace, ".codex/hooks.json"),
      user: resolve(userFolders(home, env).codex, "hooks.json"),
    }),
    layout: "groups",
    wait: 600,
    handler: writeHandler,
    readHandler,
    nextSteps: [
      "Start `codex` in this project, trust the project, and review the new hooks when Codex asks. Until then, `codex exec` skips them and prints no warning.",
      "Review the hooks again whenever `connect` changes them.",
    ],
  },
  abilities: {
    deny: true,
    ask: false,
    approve: "on PermissionRequest",
    rewrite: true,
    maskOutput: true,
    context: true,
    keepWorking: true,
    failClosed: true,
    tellUser: "in `codex exec`, only through the model",
  },
  unseen: [
    "`write_stdin` types into a shell that is already running, and raises no event.",
    "Codex has no tool that reads a text file. It reads through the shell, so a guard on `Read` sees only images.",
    "The model loads a skill by reading its file, so a skill's own hooks and tool rules start only if it is in `skills.always_active`.",
  ],
};
