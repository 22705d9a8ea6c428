// The headers, variables and URLs that skillrig processes use to talk to each other. The command-line client loads only
// this module of the core, so that it starts quickly.

/** The header that passes the depth of a dispatch to a gateway that one of its hooks calls. */
export const DEPTH_HEADER = "x-skillrig-depth";

/** The variable that passes the depth of a dispatch to a hook that runs `skillrig` again. */
export const DEPTH_VARIABLE = "SKILLRIG_DEPTH";

/** The header that marks a response whose denial needs exit code 2. The reason is in its `systemMessage`. */
export const EXIT_HEADER = "x-skillrig-exit";

/** The variables that hold the two standard tokens. */
export const TOKEN_VARIABLES = { caller: "SKILLRIG_TOKEN", admin: "SKILLRIG_ADMIN_TOKEN" };

/** The agents that skillrig can be connected to. */
export const AGENT_NAMES = ["claude-code", "codex", "gemini", "copilot", "opencode", "cursor"] as const;

/** The name of a supported agent. */
export type AgentName = (typeof AGENT_NAMES)[number];

/** Whether a text is the name of a supported agent. */
export const isAgentName = (name: unknown): name is AgentName => AGENT_NAMES.some((each) => each === name);

const ANY_AGENT = `(${AGENT_NAMES.join("|")})`;

/**
 * The agent that sent a payload to the hook of the agent `connected`. Copilot CLI and Cursor also run the hooks in
 * Claude Code's settings, with payloads of their own.
 */
export function senderOf(connected: AgentName, payload: Readonly<Record<string, unknown>>): AgentName {
  if (connected !== "claude-code") return connected;
  if (payload.cursor_version !== undefined) return "cursor";
  // Claude Code sends no time, and it sends the path of its transcript with every event.
  const isStamped = payload.timestamp !== undefined && (!payload.transcript_path || payload.stop_reason !== undefined);
  return isStamped || payload.hookName !== undefined ? "copilot" : connected;
}

/** The URL of an agent's route. `gateway` is the gateway's base URL, or the URL of any agent's route. */
export function agentUrl(gateway: string, agent: string): URL {
  const url = new URL(gateway);
  url.pathname = `${url.pathname.replace(new RegExp(`(/hooks/${ANY_AGENT})?/*$`), "")}/hooks/${agent}`;
  return url;
}

/** Whether a hook's URL or command line forwards the event to skillrig. */
export function callsSkillrig(target: string): boolean {
  return (
    /(^|[\s/])skillrig(@\S+)?["']?\s+hook\b/.test(target) ||
    new RegExp(`^https?://\\S+/hooks/${ANY_AGENT}$|\\shook --agent ${ANY_AGENT}\\b`).test(target)
  );
}
