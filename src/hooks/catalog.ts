import { SkillrigError } from "../errors.js";
import type { JsonObject } from "../json.js";
import { assertOneOf, didYouMean } from "../suggest.js";
import {
  HOOK_SOURCES,
  type HookDeclaration,
  type HookSource,
  type ProtocolName,
  type SkillTier,
} from "./declaration.js";
import { EVENT_IDS, type EventId, requireEvents } from "./events/table.js";
import type { HookIndex } from "./hook-index.js";
import { compilePattern } from "./pattern.js";
import { redactor } from "./redact.js";

/** One hook, as `hooks list` shows it. The values of its `env` are never part of it. */
export interface CatalogEntry {
  /** Counts from 1 for each event, after filtering. */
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
  /** What it runs, for people to read. */
  runs: string;
  /** The names of the variables that it declares. */
  env: string[];
  enabled: boolean;
  /** Why it is not live, where it is not. */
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

function describeHandler({ handler }: HookDeclaration): [kind: string, runs: string] {
  if (handler.kind !== "process")
    return [handler.kind, handler.kind === "invalid" ? handler.why : "a function of the host"];
  const { program, sandboxed } = handler;
  const quoted = (word: string) => (/^[^\s"']+$/.test(word) ? word : JSON.stringify(word));
  const runs = "script" in program ? program.script : [program.command, ...program.args].map(quoted).join(" ");
  return [sandboxed || /^\S+\.wasm"?(\s|$)/i.test(runs) ? "wasm" : "subprocess", runs];
}

function nestMatcher({ matcher }: HookDeclaration): JsonObject {
  const nested: JsonObject = {};
  for (const [field, wanted] of Object.entries(matcher)) {
    const [outer = "", inner] = field.split(".");
    nested[outer] = inner ? { ...(nested[outer] as object), [inner]: wanted } : wanted;
  }
  return nested;
}

function toEntry(hook: HookDeclaration, order: number): CatalogEntry {
  const { name, event, source, tier, mode, required, priority, protocol, origin, dormant } = hook;
  const [kind, runs] = describeHandler(hook);
  return {
    ...{ order, name, event, source, skill_source: tier, mode, required, priority },
    timeout_ms: hook.timeoutMs,
    executor_kind: kind,
    matcher: nestMatcher(hook),
    metadata: { ...hook.metadata },
    protocol,
    runs: redactor(Object.values(hook.env))(runs),
    env: Object.keys(hook.env),
    enabled: !dormant,
    dormant: dormant?.message,
    skill: origin.skill,
    path: origin.path,
    line: origin.line,
  };
}

function servesAgent({ matcher }: HookDeclaration, agent: string): boolean {
  const pattern = compilePattern(String(matcher.agent_name ?? ""));
  return pattern.fault === undefined && pattern.test(agent);
}

/** The hooks by event, each event's in the order that they run. */
export function listHooks(index: HookIndex, { event, source, mode, agent, all }: HookFilter = {}): CatalogEntry[] {
  if (source) assertOneOf("source", source, HOOK_SOURCES);
  if (mode) assertOneOf("mode", mode, ["sync", "async"]);
  const wanted = (hook: HookDeclaration) =>
    (all || (!hook.dormant && hook.handler.kind !== "invalid")) &&
    (!source || hook.source === source) &&
    (!mode || hook.mode === mode) &&
    (!agent || servesAgent(hook, agent));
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

/** Every hook of a name, or else those of the skill of that name, dormant ones too. */
export function hookInfo(index: HookIndex, name: string): CatalogEntry[] {
  const entries = listHooks(index, { all: true });
  const named = entries.filter((entry) => entry.name === name);
  const found = named.length > 0 ? named : entries.filter((entry) => entry.skill === name);
  if (found.length === 0) throw hookNotFound(index, name);
  return found;
}
