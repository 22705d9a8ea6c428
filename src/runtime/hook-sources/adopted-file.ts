// The files into which `skillrig adopt` moves an agent's hooks.

import { join } from "pathe";
import * as z from "zod";
import type { AgentName } from "../../base/wire.js";
import type { Locations } from "../../files/locations.js";
import { closedObject } from "../../files/validate.js";

/** The folder of a workspace's adopted files. */
export const ADOPTED_FOLDER = ".skillrig/hooks";

/** The scopes of an agent's settings, from the widest to the most personal. */
export const ADOPTED_SCOPES = ["user", "project", "local"] as const;

/** The scope that a hook had in its agent's settings, and keeps. */
export type AdoptedScope = (typeof ADOPTED_SCOPES)[number];

/** One hook in an adopted file. */
export const adoptedHookSchema = closedObject({
  name: z.string().min(1),
  /** Claude Code's name for the event. */
  event: z.string(),
  matcher: z.string().optional(),
  /** A command handler in Claude Code's format. */
  handler: z.looseObject({}),
  /** The folder that the hook runs in. By default it is the current folder of the agent's session. */
  cwd: z.string().optional(),
  /** Present if the hook runs in the sandbox. `read` lists the folders that it may read. */
  sandbox: closedObject({ read: z.array(z.string()).default([]) }).optional(),
});

/** One hook in an adopted file. Relative paths start at the workspace, and `~` is the home folder. */
export type AdoptedHook = z.output<typeof adoptedHookSchema>;

/** An adopted file. Each hook is validated separately, so that one invalid hook does not disable the others. */
export const adoptedFileSchema = closedObject({
  version: z.number().refine((version) => version === 1, {
    message: "This version of skillrig reads only version 1 of this file.",
    params: { hint: "Upgrade skillrig." },
  }),
  hooks: z.array(z.unknown()),
});

/** The file that holds the hooks of one scope of one agent. */
export function adoptedPath(
  { workspace, stateDir }: Pick<Locations, "workspace" | "stateDir">,
  agent: AgentName,
  scope: AdoptedScope,
): string {
  if (scope === "user") return join(stateDir, "hooks", `${agent}.json`);
  return join(workspace, ADOPTED_FOLDER, `${agent}${scope === "local" ? ".local" : ""}.json`);
}
