// What skillrig processes agree on. The command-line client loads nothing else, so that it starts quickly.

/** Carries the depth of a dispatch to a gateway that one of its hooks calls. */
export const DEPTH_HEADER = "x-skillrig-depth";

/** Carries the same to a hook that runs `skillrig` again. */
export const DEPTH_VARIABLE = "SKILLRIG_DEPTH";

/** Set on an agent's answer that only exit code 2 can deliver. The reason is its `systemMessage`. */
export const EXIT_HEADER = "x-skillrig-exit";

/** The variables that hold the two standard tokens. */
export const TOKEN_VARIABLES = { caller: "SKILLRIG_TOKEN", admin: "SKILLRIG_ADMIN_TOKEN" };

/** The URL of an agent's route, given the gateway's own or the route's. */
export function agentUrl(gateway: string, agent: string): URL {
  const url = new URL(gateway);
  url.pathname = `${url.pathname.replace(/(\/hooks\/(claude-code|codex))?\/*$/, "")}/hooks/${agent}`;
  return url;
}

/** Whether a hook's URL or command line is one that hands the event to skillrig. */
export function callsSkillrig(target: string): boolean {
  return /^https?:\/\/\S+\/hooks\/(claude-code|codex)$|(^|[\s/])skillrig(@\S+)?["']?\s+hook\b|\shook --agent (claude-code|codex)\b/.test(
    target,
  );
}
