import type { Command } from "commander";
import { formatDuration } from "../../../src/base/duration.js";
import { isObject, type JsonObject } from "../../../src/base/json.js";
import { type EventFilter, listEvents } from "../../../src/events/describe.js";
import type { CatalogEntry, HookFilter } from "../../../src/hooks/catalog.js";
import { type LoadFlags, withLoadFlags } from "../load-flags.js";
import { printLoadProblems } from "../load-problems.js";
import { withRuntime } from "../open-runtime.js";
import { print, printsJson, withOutputFlags } from "../output.js";
import { type Cell, colour, count, oneLine, shortPath, table } from "../style.js";

function matcherText(matcher: JsonObject): string {
  const pairs = Object.entries(matcher).map(([field, wanted]) =>
    isObject(wanted) ? matcherText(wanted) : `${field}=${wanted}`,
  );
  return pairs.join(" ") || "*";
}

const modeText = ({ mode, required }: CatalogEntry) => (required ? `${mode}, required` : mode);

function conditionCell({ dormant, needs_active, matcher }: CatalogEntry): Cell {
  if (dormant) return [`cannot run: ${dormant}`, colour.yellow];
  const text = matcherText(matcher);
  return needs_active ? [`${text} (inactive until "${needs_active}" is invoked)`, colour.yellow] : text;
}

function listLines(hooks: CatalogEntry[], hidden: number): string[] {
  const rows = hooks.map((hook): Cell[] => [
    hook.order === 1 ? [hook.event, colour.cyan] : "",
    String(hook.order),
    [hook.name, hook.enabled ? colour.bold : colour.dim],
    hook.source,
    modeText(hook),
    String(hook.priority),
    conditionCell(hook),
  ]);
  const lines =
    rows.length > 0 ? table(rows, ["EVENT", "#", "NAME", "SOURCE", "MODE", "PRIORITY", "MATCHER"]) : ["No hooks."];
  if (hooks.some(({ needs_active, dormant }) => needs_active && !dormant))
    lines.push(colour.dim("To run a skill's hooks in every session, add the skill to skills.always_active."));
  if (hidden > 0) lines.push(colour.dim(`Add --all to see ${count(hidden, "more hook")} that cannot run.`));
  return lines;
}

/** Formats all details of one hook, one per line. */
export function infoLines(hook: CatalogEntry): string[] {
  const facts = {
    event: hook.event,
    source: hook.skill_source ? `${hook.source} (${hook.skill_source})` : hook.source,
    declared: shortPath(hook.path) + (hook.line ? `:${hook.line}` : ""),
    state: hook.dormant
      ? `cannot run: ${hook.dormant}`
      : `can run${hook.needs_active ? " once its skill is activated" : ""}${hook.once ? ", at most once per session" : ""}`,
    protocol: hook.protocol,
    mode: modeText(hook),
    priority: String(hook.priority),
    timeout: formatDuration(hook.timeout_ms),
    matcher: matcherText(hook.matcher),
    [hook.executor_kind]: hook.runs,
    env: hook.env.join(", "),
    ...Object.fromEntries(Object.entries(hook.metadata).map(([key, value]) => [`metadata.${key}`, value])),
  };
  const rows = Object.entries(facts).flatMap(([label, text]): Cell[][] => (text ? [[[label, colour.dim], text]] : []));
  return [colour.bold(oneLine(hook.name)), ...table(rows).map((line) => `  ${line}`)];
}

function list(flags: LoadFlags & HookFilter): Promise<void> {
  return withRuntime(flags, (rig) => {
    const hooks = rig.listHooks(flags);
    const hidden = () => rig.listHooks({ ...flags, all: true }).length - hooks.length;
    print({ hooks, diagnostics: rig.diagnostics }, () => listLines(hooks, hidden()));
    if (!printsJson()) printLoadProblems(rig);
  });
}

function info(name: string, flags: LoadFlags): Promise<void> {
  return withRuntime(flags, (rig) => {
    printLoadProblems(rig);
    const hooks = rig.hookInfo(name);
    print({ hooks }, () => hooks.flatMap(infoLines));
  });
}

function events(filter: EventFilter): void {
  const events = listEvents(filter);
  const rows = events.map((each): Cell[] => [
    [each.event, colour.bold],
    each.family,
    each.sync_eligible ? "yes" : "no",
    each.denial,
    each.aliases.join(", "),
  ]);
  print({ events }, () => table(rows, ["EVENT", "FAMILY", "SYNC", "DENIAL", "ALSO KNOWN AS"]));
}

/** Adds `hooks list`, `hooks info` and `hooks events`. */
export function addCatalogCommands(hooks: Command): void {
  withLoadFlags(hooks.command("list").description("list hooks in the order that they run"))
    .option("--event <event>", "only hooks for this event")
    .option("--source <source>", "only hooks from this source: native, config, agent_definition or skill")
    .option("--mode <mode>", "only hooks with this mode: sync or async")
    .option("--agent <name>", "leave out hooks that are limited to another agent")
    .option("--all", "also list disabled, shadowed and untrusted hooks")
    .action(list);
  withLoadFlags(
    hooks.command("info").argument("<name>", "a hook's or a skill's name").description("show one hook in full"),
  ).action(info);
  withOutputFlags(hooks.command("events").description("list the events, with their names in each dialect"))
    .option("--family <family>", "only events of this family")
    .option("--sync-only", "only events that allow sync hooks")
    .action(events);
}
