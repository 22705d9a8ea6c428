// The hook that stays in a project's settings. It tells a teammate whose agent is not connected that the adopted hooks
// do not run. It needs only a shell and grep, and it never runs for a tool call.

import { AGENTS } from "../../src/agents/agents.js";
import type { JsonObject } from "../../src/base/json.js";
import type { AgentName } from "../../src/base/wire.js";
import { quoteForShell } from "../../src/execution/shell-syntax.js";
import { ADOPTED_FOLDER } from "../../src/runtime/hook-sources/adopted-file.js";
import { addHandler, type FoundHandler, handlersIn, removeHandlers } from "../gateway/agent-settings.js";
import { ownEventName } from "./convert.js";

const MARK = ": skillrig-reminder;";

/** The user's settings file of each agent, as a shell finds it on any machine. */
const USER_FILES: Partial<Record<AgentName, string>> = {
  "claude-code": "${CLAUDE_CONFIG_DIR:-$HOME/.claude}/settings.json",
  codex: "${CODEX_HOME:-$HOME/.codex}/hooks.json",
  gemini: "${GEMINI_CLI_HOME:-$HOME}/.gemini/settings.json",
  copilot: "${COPILOT_HOME:-$HOME/.copilot}/hooks/skillrig.json",
  cursor: "$HOME/.cursor/hooks.json",
};

/** Whether a handler is the reminder. */
export const isReminder = ({ hook }: FoundHandler): boolean => hook?.command.startsWith(MARK) ?? false;

/** A command that succeeds if the agent is connected to the standard roots, and the command `skillrig` exists. */
function connectionTest(agent: AgentName): string {
  const { project, local } = AGENTS[agent].settings.files({ workspace: "$p", home: "/", env: {} });
  const files = [project, local, USER_FILES[agent]].flatMap((path) => (path ? `"${path}"` : []));
  const connection = `--agent ${agent}( --(config|executor|http) [^ ]+| --fail-closed)*"`;
  return [
    // The agent may have been started in a subfolder.
    `p=.; [ -d ${ADOPTED_FOLDER} ] || p=\${CLAUDE_PROJECT_DIR:-$(git rev-parse --show-toplevel 2>/dev/null)}`,
    `c=$(grep -hsE -e ${quoteForShell(connection)} ${files.join(" ")})`,
    `case $c in *'"skillrig '*) command -v skillrig >/dev/null;; *) [ -n "$c" ];; esac`,
  ].join("; ");
}

function answerOf(agent: AgentName, message: string): JsonObject {
  if (agent === "copilot") return { type: "progress", message };
  return agent === "cursor" ? { user_message: message, additional_context: message } : { systemMessage: message };
}

/** The reminder's commands, by event. If a hook is required, the reminder also refuses each prompt. */
function commandsFor(agent: AgentName, hasRequired: boolean): [event: string, command: string][] {
  const message = `The hooks of this project (${ADOPTED_FOLDER}) are not running, so they guard nothing. To turn them on, install skillrig and run: skillrig adopt ${agent} --write`;
  const unless = `${MARK} ${connectionTest(agent)} ||`;
  const tells = `${unless} echo ${quoteForShell(JSON.stringify(answerOf(agent, message)))}`;
  const refuses = `${unless} { echo ${quoteForShell(message)} >&2; exit 2; }`;
  const commands: [string, string][] = [["SessionStart", tells]];
  return hasRequired ? [...commands, ["UserPromptSubmit", refuses]] : commands;
}

/** Puts the reminder into the text of a project's settings file. */
export function withReminder(agent: AgentName, text: string, path: string, hasRequired: boolean): string {
  const wanted = commandsFor(agent, hasRequired);
  const present = handlersIn(agent, text, path).filter(isReminder);
  const has = (command: string) => present.some(({ hook }) => hook?.command === command);
  if (present.length === wanted.length && wanted.every(([, command]) => has(command))) return text;
  return wanted.reduce(
    (edited, [event, command]) =>
      addHandler(agent, edited, path, {
        event: ownEventName(agent, event),
        handler: AGENTS[agent].settings.handler({ command }),
      }),
    removeHandlers(agent, text, path, isReminder),
  );
}
