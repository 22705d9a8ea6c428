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

/** The URL of an agent's route. `gateway` is the gateway's base URL, or the URL of any agent's route. */
export function agentUrl(gateway: string, agent: string): URL {
  const url = new URL(gateway);
  url.pathname = `${url.pathname.replace(/(\/hooks\/(claude-code|codex))?\/*$/, "")}/hooks/${agent}`;
  return url;
}

/** Whether a hook's URL or command line forwards the event to skillrig. */
export function callsSkillrig(target: string): boolean {
  return /^https?:\/\/\S+\/hooks\/(claude-code|codex)$|(^|[\s/])skillrig(@\S+)?["']?\s+hook\b|\shook --agent (claude-code|codex)\b/.test(
    target,
  );
}
