// Runs `skillrig adopt`, and prints its plan.

import { AGENTS } from "../../src/agents/agents.js";
import type { AgentName } from "../../src/base/wire.js";
import { type AdoptFlags, planAdoption } from "../adopt/plan.js";
import type { PlannedHook } from "../adopt/plan-hooks.js";
import { locationsOf } from "../adopt/settings-files.js";
import type { Step } from "../adopt/steps.js";
import { planUndo } from "../adopt/undo.js";
import { adoptionId, UndoRecord } from "../adopt/undo-record.js";
import { print } from "./output.js";
import { colour, count, oneLine, safe, shortPath } from "./style.js";

function placeOf({ runs, reason, adopted }: PlannedHook): string {
  if (runs === "agent") return `${colour.yellow("stays with the agent")}: ${safe(reason ?? "")}`;
  if (runs === "subprocess") return `${colour.cyan("subprocess")}: ${safe(reason ?? "")}`;
  const read = adopted?.entry.sandbox?.read.map((folder) => (folder === "." ? "the workspace" : folder)) ?? [];
  return `${colour.green("sandbox")}: ${read.length > 0 ? `it may read ${safe(read.join(", "))}` : "it needs no grant"}`;
}

function hookLines(hooks: readonly PlannedHook[]): string[] {
  return hooks.flatMap((hook, at) => [
    ...(hooks[at - 1]?.file === hook.file ? [] : [colour.bold(shortPath(hook.file))]),
    `  ${oneLine(hook.matcher ? `${hook.event} (${hook.matcher})` : hook.event)}: ${oneLine(hook.command)}`,
    `    ${placeOf(hook)}`,
    ...(hook.warnings ?? []).map((warning) => `    ${colour.yellow("warning")}: ${safe(warning)}`),
  ]);
}

function changesOf(steps: readonly Step[]) {
  return steps.flatMap(({ path, purpose, ignore }) => [
    ...(ignore ? [{ path: ignore, change: "keeps the connection's secret out of git" }] : []),
    { path, change: purpose },
  ]);
}

function changeLines(steps: readonly Step[], isWritten: boolean): string[] {
  const lines = changesOf(steps).map(({ path, change }) => `  ${shortPath(path)} ${change}`);
  if (lines.length === 0) return ["There is nothing to change."];
  return [
    colour.bold(isWritten ? "These files were changed:" : "Run again with --write to change these files:"),
    ...lines,
  ];
}

const hookJson = ({ adopted, leavesSandbox: _, warnings = [], ...hook }: PlannedHook) => ({
  name: adopted?.entry.name,
  ...hook,
  scope: adopted?.scope,
  grants: adopted?.entry.sandbox,
  warnings,
});

const paragraphs = (...parts: (readonly string[])[]) =>
  parts.filter((lines) => lines.length > 0).flatMap((lines, at) => (at === 0 ? lines : ["", ...lines]));

/** Runs the `adopt` command. */
export async function adopt(agent: AgentName, flags: AdoptFlags): Promise<void> {
  const locations = locationsOf(flags.workspace);
  const [id, record, written] = [adoptionId(agent, locations), new UndoRecord(locations), Boolean(flags.write)];
  if (flags.undo) {
    const { steps, notes } = planUndo(agent, locations, record);
    if (written) await record.undo(id, steps);
    print({ agent, written, changes: changesOf(steps), notes }, () =>
      paragraphs(changeLines(steps, written), notes.map(safe)),
    );
    return;
  }

  const plan = await planAdoption(agent, locations, flags);
  const { hooks, steps, notes } = plan;
  if (written) await record.adopt(id, plan);
  const { title } = AGENTS[agent];
  const running = count(hooks.filter(({ adopted }) => adopted).length, "hook");
  const next = `Start a new session of ${title}, and skillrig will run ${running}. \`skillrig doctor\` tests the connection, and \`skillrig adopt ${agent} --undo --write\` reverses this.`;
  print({ agent, written, hooks: hooks.map(hookJson), changes: changesOf(steps), notes }, () =>
    paragraphs(
      hooks.length > 0 ? hookLines(hooks) : [`The settings of ${title} have no hooks.`],
      changeLines(steps, written),
      notes.map(safe),
      written && steps.length > 0 ? [next] : [],
    ),
  );
}
