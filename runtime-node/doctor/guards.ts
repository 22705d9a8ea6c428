// Finds the guards that a connection loads, and that do not run, run twice or failed lately.

import { AGENTS } from "../../src/agents/agents.js";
import type { AgentName } from "../../src/base/wire.js";
import type { Lapse } from "../../src/events/lapse.js";
import { eventsNamed } from "../../src/events/table.js";
import type { CatalogEntry } from "../../src/hooks/catalog.js";
import type { Runtime } from "../../src/runtime/runtime.js";
import type { FoundConnection } from "../adopt/connections.js";
import { commandOf } from "../adopt/convert.js";
import type { SettingsFile } from "../adopt/settings-files.js";
import type { Finding } from "./finding.js";

const LATELY = "24h";
const MAX_RUNS = 1000;

const listensTo = (name: string, { event }: CatalogEntry) => eventsNamed(name).includes(event);

/** The command that writes a connection again. */
export function reconnectCommand({ file: { agent, scope }, flags }: FoundConnection): string {
  const { url, dir = [], config, executor, failClosed } = flags ?? {};
  const pairs = [["--url", url], ...dir.map((each) => ["--dir", each]), ["--config", config], ["--executor", executor]];
  const words = [...pairs.filter(([, value]) => value).flat(), ...(failClosed ? ["--fail-closed"] : [])];
  return ["skillrig connect", agent, "--write --scope", scope, ...words].join(" ");
}

/** The guards that did not load, or whose event the agent does not send. */
export function sleepingGuards(rig: Runtime, connection: FoundConnection): Finding[] {
  const { agent, path } = connection.file;
  const { title, events } = AGENTS[agent];
  const { missing, notices } = rig.health();
  const fromLapse = ({ message, hint }: Lapse): Finding => ({ kind: "asleep", message, fix: hint });
  const unsent = Object.entries(events).flatMap(([name, { as = name }]): Finding[] => {
    const hook = rig.listHooks().find((each) => listensTo(as, each) && !each.needs_active);
    if (!hook || connection.handlers.some(({ event }) => event === name)) return [];
    const message = `The hook "${hook.name}" does not run in ${title}, because ${path} does not send ${name}.`;
    return [{ kind: "asleep", agent, message, fix: `Run \`${reconnectCommand(connection)} --event ${name}\`.` }];
  });
  return [...[...missing, ...notices].map(fromLapse), ...unsent];
}

/** The guards that run only after their skill is invoked. That may be intended. */
export function waitingGuards(rig: Runtime): Finding[] {
  const skills = rig.listHooks().flatMap(({ mode, needs_active }) => (mode === "sync" && needs_active) || []);
  return [...new Set(skills)].map((skill) => ({
    kind: "asleep",
    message: `The hooks of the skill "${skill}" run only after it is invoked in a session.`,
    fix: `To guard every session, add "${skill}" to skills.always_active.`,
  }));
}

/** The hooks that an agent runs itself, and that skillrig runs for it too. */
export function repeatedHooks(rig: Runtime, agent: AgentName, files: readonly SettingsFile[]): Finding[] {
  const loaded = rig.listHooks();
  return files.flatMap(({ path, handlers }) =>
    handlers.flatMap(({ commonEvent, handler, hook, isOurs }): Finding[] => {
      const command = commandOf(handler);
      const same = hook && !isOurs && loaded.find((each) => listensTo(commonEvent, each) && each.runs === command);
      if (!same) return [];
      const message = `The hook "${same.name}" runs twice in ${AGENTS[agent].title}: from ${path}, and through skillrig.`;
      return [
        { kind: "twice", agent, message, fix: `Run \`skillrig adopt ${agent} --write\`, or remove one of them.` },
      ];
    }),
  );
}

/** The guards that lapsed in the last day. It is a problem if a guard's latest run lapsed, and otherwise a note. */
export async function lapsedGuards(rig: Runtime): Promise<{ problems: Finding[]; notes: Finding[] }> {
  const found: Record<"problems" | "notes", Finding[]> = { problems: [], notes: [] };
  for (const { name, event, path, executor_kind: executor } of rig.listHooks().filter(({ mode }) => mode === "sync")) {
    const { runs } = await rig.listRuns({ hook: name, event, since: LATELY, last: MAX_RUNS });
    const lapsed = runs.filter(({ lapse, outcome }) => lapse || outcome === "failed");
    const last = lapsed.at(-1);
    if (!last) continue;
    const cause = last.error ?? last.warnings?.[0] ?? last.lapse;
    const message = `The hook "${name}" (${path}) lapsed in ${lapsed.length} of its last ${runs.length} runs, last at ${last.recorded_at}: ${cause}`;
    const repair = last.missing && executor === "wasm" ? "Run the hook as a subprocess." : "Fix the hook.";
    const fix = `${repair} \`skillrig hooks runs --hook '${name}'\` shows its runs.`;
    found[last === runs.at(-1) ? "problems" : "notes"].push({ kind: "lapsed", hook: name, message, fix });
  }
  return found;
}
