import type { Diagnostic } from "../../../src/base/diagnostic.js";
import type { SkillReport } from "../../../src/check/check.js";
import { readCases, TEST_FILE } from "../../../src/check/hook-tests/cases.js";
import { hookNeeds } from "../../../src/check/sandbox-gaps.js";
import { EVENTS, type EventId } from "../../../src/events/table.js";
import { readDocument } from "../../../src/files/read-document.js";
import type { HookDeclaration, ProtocolName } from "../../../src/hooks/declaration.js";
import { readTemplate } from "../../../src/skills/render/tokens.js";
import type { Skill } from "../../../src/skills/skill.js";
import type { Mounted } from "./mount.js";

/** A hook, as the page shows it. */
export interface HookSummary {
  name: string;
  event: EventId;
  /** The event's name in the hook's own dialect. */
  eventName: string;
  path: string;
  line: number | undefined;
  isHttp: boolean;
  live: boolean;
  once: boolean;
  needsActive: string | undefined;
  usesPython: boolean;
  /** The reason why the hook cannot run normally in the playground, if there is one. */
  obstacle: string | undefined;
}

/** A skill, as the page shows it. */
export interface SkillSummary
  extends Pick<Skill, "name" | "description" | "dialect" | "source" | "path" | "enabled" | "findings" | "mcpServers">,
    Pick<Skill, "provenance" | "hooksBlocked" | "mcpBlocked">,
    Pick<SkillReport, "breaks" | "grade"> {
  /** The plugin or kit that contains the skill. */
  within: string | undefined;
  shadowedBy: string | undefined;
  shadows: string[];
  argumentHint: string | undefined;
  requiredScope: string[];
  /** The `$VARIABLES` in its body. */
  variables: string[];
}

/** What was loaded, and what is wrong with it. Paths are those of the file tree. */
export interface Overview {
  skills: SkillSummary[];
  hooks: HookSummary[];
  diagnostics: Diagnostic[];
  /** The event that is selected at first. */
  event: string;
  /** Set if a hook needs Python and this site has none. */
  lacksPython: boolean;
}

const SEVERITIES = ["error", "warning", "info"];

function eventNameIn(event: EventId, protocol: ProtocolName): string {
  const { claude, skillkit } = EVENTS[event];
  if (protocol === "agh") return event;
  return (protocol === "skillkit" ? skillkit : claude)?.name ?? claude?.name ?? skillkit?.name ?? event;
}

function summarizeHook(hook: HookDeclaration, { snapshot, shown }: Mounted): HookSummary {
  const { name, event, protocol, handler, origin, dormant, once = false, needsActive } = hook;
  const { settings } = snapshot;
  const offline = { ...settings.sandbox, grants: settings.sandbox.grants.map((grant) => ({ ...grant, urls: [] })) };
  const { interpreters, gaps } = hookNeeds(hook, { ...snapshot, settings: { ...settings, sandbox: offline } });
  const lacking = [...new Set(gaps.map((gap) => (gap.kind === "network" ? "the network" : gap.name)))].join(", ");
  let obstacle = lacking ? `It uses ${lacking}, which the sandbox lacks.` : undefined;
  if (handler.kind === "http") obstacle = `It posts to ${handler.url}, and the playground sends no requests.`;
  if (handler.kind === "delegated") {
    obstacle = `It needs ${handler.declared.type === "mcp_tool" ? "an MCP server" : "a model"}, and there is none here.`;
  }
  return {
    name,
    event,
    once,
    needsActive,
    obstacle,
    path: shown(origin.path),
    line: origin.line,
    eventName: eventNameIn(event, protocol),
    isHttp: handler.kind === "http",
    live: !dormant,
    usesPython: interpreters.includes("python"),
  };
}

function summarizeSkill(skill: Skill, report: SkillReport, { snapshot, shown }: Mounted): SkillSummary {
  const { name, description, dialect, source, enabled, findings, mcpServers, fields } = skill;
  const losers = snapshot.skills.shadowed.filter((each) => each.name === name);
  const winner = losers.includes(skill) ? snapshot.skills.skills.find((each) => each.name === name) : undefined;
  const tokens = readTemplate(skill).regions.flatMap((region) => region.tokens);
  return {
    name,
    description,
    dialect,
    source,
    enabled,
    findings,
    mcpServers,
    path: shown(skill.path),
    provenance: skill.provenance,
    hooksBlocked: skill.hooksBlocked,
    mcpBlocked: skill.mcpBlocked,
    breaks: report.breaks,
    grade: report.grade,
    argumentHint: fields.argumentHint,
    requiredScope: fields.requiredScope,
    within: skill.plugin ? `plugin ${skill.plugin.name}` : skill.kit && `kit ${skill.kit}`,
    shadowedBy: winner && shown(winner.path),
    shadows: winner ? [] : losers.map(({ path }) => shown(path)),
    variables: [...new Set(tokens.flatMap((token) => (token.kind === "variable" ? token.name : [])))],
  };
}

/** The folder that `skillrig test` would run a hook from. */
export const homeOf = ({ origin }: HookDeclaration): string =>
  origin.kind === "skill" ? origin.dir : (origin.root ?? origin.dir);

/** The cases in the test files next to the hooks. */
export function testsOf({ snapshot: { fs, hooks } }: Mounted) {
  const paths = new Set(hooks.all.map((hook) => `${homeOf(hook)}/${TEST_FILE}`));
  return [...paths]
    .filter((path) => fs.stat(path))
    .map((path) => {
      const { value, diagnostics } = readDocument(fs, path);
      const read = value && readCases(value);
      return { cases: read?.value ?? [], diagnostics: [...diagnostics, ...(read?.diagnostics ?? [])] };
    });
}

/** The event with the most hooks that can run. In a tie, an event that can be denied wins, because it shows more. */
function busiestEvent(hooks: readonly HookSummary[]): string {
  const weights = new Map<EventId, number>();
  const live = hooks.some((hook) => hook.live) ? hooks.filter((hook) => hook.live) : hooks;
  for (const { event } of live) {
    const head = event === "tool.pre_call" ? 0.6 : EVENTS[event].denial === "block" ? 0.3 : 0;
    weights.set(event, (weights.get(event) ?? head) + 1);
  }
  const [busiest] = [...weights].sort((a, b) => b[1] - a[1]);
  return live.find(({ event }) => event === busiest?.[0])?.eventName ?? "PreToolUse";
}

/** Checks the work, and describes it for the page. */
export async function overviewOf(mounted: Mounted, hasPython: () => Promise<boolean>): Promise<Overview> {
  const { rig, snapshot, shown } = mounted;
  const checked = await rig.check();
  const reports = new Map(checked.skills.map((report) => [report.path, report]));
  const skills = [...snapshot.skills.skills, ...snapshot.skills.shadowed].flatMap((skill) => {
    const report = reports.get(skill.path);
    return report ? summarizeSkill(skill, report, mounted) : [];
  });
  const hooks = snapshot.hooks.all.map((hook) => summarizeHook(hook, mounted));
  const lacksPython = hooks.some(({ usesPython }) => usesPython) && !(await hasPython());
  for (const hook of hooks) {
    if (lacksPython && hook.usesPython) hook.obstacle = "It needs Python, which this copy of the playground lacks.";
  }
  const diagnostics = [...checked.diagnostics, ...testsOf(mounted).flatMap((file) => file.diagnostics)]
    // The Skills tab shows these, without their command-line advice.
    .filter(({ code, severity }) => code !== "no-skills" && !(code === "portability" && severity === "info"))
    .map(({ severity, code, message, path, line, hint }) => ({
      severity,
      code,
      line,
      message: shown(message),
      path: shown(path),
      hint: hint && shown(hint),
    }))
    .sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
  skills.sort((a, b) => a.name.localeCompare(b.name));
  return { skills, hooks, diagnostics, event: busiestEvent(hooks), lacksPython };
}
