import { SkillrigError } from "../base/errors.js";
import type { JsonObject } from "../base/json.js";
import { assertOneOf, didYouMean } from "../base/suggest.js";
import { EVENT_IDS, type EventId, requireEvents } from "../events/table.js";
import {
  HOOK_SOURCES,
  type HookDeclaration,
  type HookSource,
  type ProtocolName,
  type SkillTier,
} from "./declaration.js";
import type { HookIndex } from "./hook-index.js";
import { compileGlob } from "./matchers/glob.js";
import { matchedMapping } from "./matchers/subject-matcher.js";
import { type Redact, redactor, secretsOf } from "./redact.js";

/** One hook, as `hooks list` shows it. The values of its `env` are never part of it. */
export interface CatalogEntry {
  /** The position among the event's hooks after filtering. The first is 1. */
  order: number;
  name: string;
  event: EventId;
  source: HookSource;
  skill_source?: SkillTier;
  mode: "sync" | "async";
  required: boolean;
  priority: number;
  timeout_ms: number;
  executor_kind: string;
  matcher: JsonObject;
  metadata: Record<string, string>;
  protocol: ProtocolName;
  /** A readable description of what the hook runs. */
  runs: string;
  /** The names of the variables that it declares. */
  env: string[];
  once?: boolean;
  /** The skill that must be active in the session for it to run. */
  needs_active?: string;
  enabled: boolean;
  /** Why the hook is inactive. Absent for an active hook. */
  dormant?: string;
  skill?: string;
  path: string;
  line?: number;
}

/** Which hooks to list. */
export interface HookFilter {
  event?: string;
  source?: string;
  mode?: string;
  /** Leaves out hooks that are scoped to another agent. */
  agent?: string;
  /** Lists disabled, shadowed and untrusted hooks too. */
  all?: boolean;
}

function describeHandler({ handler }: HookDeclaration, redact: Redact): [kind: string, runs: string] {
  if (handler.kind === "http") return ["http", handler.url];
  if (handler.kind === "delegated") {
    const { declared } = handler;
    return [declared.type, declared.type === "mcp_tool" ? `${declared.server} ${declared.tool}` : declared.prompt];
  }
  if (handler.kind !== "process")
    return [handler.kind, handler.kind === "invalid" ? handler.why : "a function of the host"];
  const { program, sandboxed } = handler;
  const quoted = (word: string) => (/^[^\s"']+$/.test(word) ? word : JSON.stringify(word));
  const runs =
    "script" in program
      ? program.script
      : redact([program.command, ...program.args])
          .map(quoted)
          .join(" ");
  return [sandboxed || /^\S+\.wasm"?(\s|$)/i.test(runs) ? "wasm" : "subprocess", runs];
}

function nestMatcher({ event, protocol, matcher, subjectMatcher, rule }: HookDeclaration): JsonObject {
  const { subject } = matchedMapping(event, protocol);
  const nested: JsonObject = {
    ...(subjectMatcher && subject && { [subject]: subjectMatcher }),
    ...(rule && { if: rule.text }),
  };
  for (const [field, wanted] of Object.entries(matcher)) {
    const [outer = "", inner] = field.split(".");
    nested[outer] = inner ? { ...(nested[outer] as object), [inner]: wanted } : wanted;
  }
  return nested;
}

function toEntry(hook: HookDeclaration, order: number): CatalogEntry {
  const { name, event, source, tier, mode, required, priority, protocol, origin, dormant } = hook;
  const redact = redactor(secretsOf([hook]));
  const [kind, runs] = describeHandler(hook, redact);
  return {
    order,
    name,
    event,
    source,
    skill_source: tier,
    mode,
    required,
    priority,
    timeout_ms: hook.timeoutMs,
    executor_kind: kind,
    matcher: nestMatcher(hook),
    metadata: { ...hook.metadata },
    protocol,
    runs: redact(runs),
    env: Object.keys(hook.env),
    once: hook.once,
    needs_active: hook.needsActive,
    enabled: !dormant,
    dormant: dormant?.message,
    skill: origin.skill,
    path: origin.path,
    line: origin.line,
  };
}

function appliesToAgent({ matcher }: HookDeclaration, agent: string): boolean {
  const pattern = compileGlob(String(matcher.agent_name ?? ""));
  return pattern.fault === undefined && pattern.test(agent);
}

/** Lists the hooks grouped by event, in the order in which they run. */
export function listHooks(index: HookIndex, { event, source, mode, agent, all }: HookFilter = {}): CatalogEntry[] {
  if (source) assertOneOf("source", source, HOOK_SOURCES);
  if (mode) assertOneOf("mode", mode, ["sync", "async"]);
  const wanted = (hook: HookDeclaration) =>
    (all || (!hook.dormant && hook.handler.kind !== "invalid")) &&
    (!source || hook.source === source) &&
    (!mode || hook.mode === mode) &&
    (!agent || appliesToAgent(hook, agent));
  return (event ? requireEvents(event) : EVENT_IDS).flatMap((id) =>
    index
      .declaredFor(id)
      .filter(wanted)
      .map((hook, at) => toEntry(hook, at + 1)),
  );
}

/** The error for a name that no hook has. */
export function hookNotFound(index: HookIndex, name: string): SkillrigError {
  const names = index.all.map((hook) => hook.name);
  const hint = didYouMean(name, names) ?? "`skillrig hooks list --all` lists them.";
  return new SkillrigError("HOOK_NOT_FOUND", `There is no hook ${JSON.stringify(name)}.`, hint);
}

/** Returns the hooks with this name, or else the hooks of the skill with this name. Inactive hooks are included. */
export function hookInfo(index: HookIndex, name: string): CatalogEntry[] {
  const entries = listHooks(index, { all: true });
  const named = entries.filter((entry) => entry.name === name);
  const found = named.length > 0 ? named : entries.filter((entry) => entry.skill === name);
  if (found.length === 0) throw hookNotFound(index, name);
  return found;
}
