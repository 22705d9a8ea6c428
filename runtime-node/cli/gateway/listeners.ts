// Finds out which hooks skillrig will run for an agent, so that `connect` can send their events.

import * as z from "zod";
import { messageOf } from "../../../src/base/errors.js";
import { agentUrl, TOKEN_VARIABLES } from "../../../src/base/wire.js";
import type { Agent } from "../../../src/gateway/agent-answer.js";
import type { Listener } from "../../gateway/agent-hooks.js";
import type { LoadFlags } from "../load-flags.js";
import { withRuntime } from "../open-runtime.js";

type Source = LoadFlags & { url?: string; event?: string[] };

const CATALOG_TIMEOUT_MS = 5000;

/** A hook on these events replaces git's own work, so the agent fails whenever no hook is there to do it. */
const REPLACING = ["WorktreeCreate", "WorktreeRemove"];

const catalogSchema = z.object({
  hooks: z.array(
    z.object({
      event: z.string(),
      mode: z.enum(["sync", "async"]),
      timeout_ms: z.number(),
      matcher: z.looseObject({}),
      needs_active: z.string().optional(),
    }),
  ),
});

async function askGateway(url: string, agent: Agent): Promise<Listener[]> {
  const token = process.env[TOKEN_VARIABLES.caller]?.trim();
  const response = await fetch(new URL("../api/hooks/catalog", agentUrl(url, agent)), {
    headers: token ? { authorization: `Bearer ${token}` } : {},
    redirect: "error",
    signal: AbortSignal.timeout(CATALOG_TIMEOUT_MS),
  });
  const { data } = catalogSchema.safeParse(await response.json().catch(() => undefined));
  if (data) return data.hooks;
  const hint = response.status === 401 ? `, so check ${TOKEN_VARIABLES.caller}` : "";
  throw new Error(response.ok ? "the answer is not a list of hooks" : `HTTP ${response.status}${hint}`);
}

/** The loaded hooks, and whether the config denies every lapse. A gateway's config is not known. */
interface Loaded {
  listeners: Listener[];
  failClosed?: boolean;
}

function loadLocally(flags: Source, agent: Agent): Promise<Loaded> {
  // Claude Code runs the hooks of its installed plugins itself.
  const settings = { skills: { installed_plugins: agent === "claude-code" ? false : undefined } };
  return withRuntime(flags, (rig) => ({ listeners: rig.listHooks(), failClosed: rig.settings.hooks.fail_closed }), {
    settings,
  });
}

/** The hooks of the gateway or of this machine, and notes on the events that are not connected. */
export async function listenersOf(agent: Agent, flags: Source): Promise<Loaded & { notes: string[] }> {
  let loaded: Loaded;
  try {
    loaded = flags.url ? { listeners: await askGateway(flags.url, agent) } : await loadLocally(flags, agent);
  } catch (error) {
    const cause = messageOf((error as Error).cause ?? error);
    const note = `The hooks could not be listed (${cause}). Only the usual events are connected. Fix that, and run connect again.`;
    return { listeners: [], notes: [note] };
  }
  const hooks = loaded.listeners;
  // The hooks of the standard roots depend on the folder that the agent is in, and on whether it is trusted.
  const isAlwaysThere = ({ needs_active }: Listener) => !needs_active && Boolean(flags.url ?? flags.dir);
  const listeners = hooks.filter(
    (hook) => !REPLACING.includes(hook.event) || isAlwaysThere(hook) || flags.event?.includes(hook.event),
  );
  const has = (list: Listener[], name: string) => list.some(({ event }) => event === name);
  const notes = REPLACING.filter((name) => has(hooks, name) && !has(listeners, name)).map(
    (name) => `${name} is not connected, because its hooks are not always active. To connect it, add --event ${name}.`,
  );
  return { ...loaded, listeners, notes };
}
