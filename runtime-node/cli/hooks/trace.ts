import type { JsonObject } from "../../../src/base/json.js";
import { changedFields } from "../../../src/base/json.js";
import type { DispatchResult } from "../../../src/dispatch/types.js";
import type { Decision } from "../../../src/events/decision.js";
import { lapseMessage } from "../../../src/events/lapse.js";
import type { Outcome, RunRecord, Step } from "../../../src/history/run-record.js";
import { type Cell, colour, safe, table } from "../style.js";

const { bold, dim, red, green, yellow, cyan } = colour;

/** The colour of each outcome. */
export const OUTCOME_COLOURS: Record<Outcome, typeof red> = {
  applied: green,
  denied: red,
  failed: yellow,
  rejected: yellow,
  skipped: dim,
  dropped: dim,
};

const DECISION_COLOURS: Record<Decision, typeof red> = {
  none: green,
  allow: green,
  ask: yellow,
  defer: yellow,
  deny: red,
};

/** Formats a user's text after a label. Further lines are indented to align with the first. */
export function labelled(indent: number, label: string, text: string, paint = dim): string[] {
  const [first, ...rest] = safe(text.trimEnd()).split("\n");
  const margin = " ".repeat(indent);
  return [`${margin}${paint(label)} ${first}`, ...rest.map((line) => `${margin}${" ".repeat(label.length)} ${line}`)];
}

function notesOf({ outcome, decision, error, warnings = [] }: RunRecord): string[] {
  const label = outcome === "failed" && decision !== "deny" ? "failed, did not block:" : `${outcome}:`;
  return [
    ...(error ? labelled(5, label, error, yellow) : []),
    ...warnings.flatMap((warning) => labelled(5, "warning:", warning, yellow)),
  ];
}

function detailsOf({ input, exit_code, stdout, stderr, patch }: Step): string[] {
  const details = {
    "input ": input && JSON.stringify(input),
    "exit  ": exit_code?.toString(),
    stdout: stdout.trim(),
    stderr: stderr.trim(),
    "patch ": Object.keys(patch).length > 0 && JSON.stringify(patch),
  };
  return Object.entries(details).flatMap(([label, text]) => (text ? labelled(5, label, text) : []));
}

function changeLines(before: JsonObject, after: JsonObject): string[] {
  const changed = Object.entries(changedFields(before, after));
  return changed.flatMap(([key, value]) => labelled(0, "patched ", `${key} = ${JSON.stringify(value)}`, cyan));
}

/** Formats a dispatch result for the terminal: each hook in order, the changes to the payload, and the decision. */
export function traceLines(result: DispatchResult, given: JsonObject): string[] {
  const { event, decision, reason, runs, context, payload, messages = [], halt, explanation } = result;
  const rows = runs.map((run, at): Cell[] => [
    [`${at + 1}.`, dim],
    [run.hook_name, bold],
    [run.outcome, OUTCOME_COLOURS[run.outcome]],
    [`${run.duration_ms} ms`, dim],
    [[run.source, run.mode, run.executor, run.required && "required"].filter(Boolean).join(", "), dim],
  ]);
  const ofRuns = result.lapses?.filter(({ guard }) => runs.some((run) => run.hook_name === guard)) ?? [];
  const shownWithRuns = ofRuns.map(lapseMessage);
  const decisionText = DECISION_COLOURS[decision](bold(decision));
  return [
    bold(event),
    ...(runs.length === 0 ? [dim(explanation ? "  No hook ran." : "  No hook ran. Add --explain to see why.")] : []),
    ...table(rows).flatMap((line, at) => [
      `  ${line}`,
      ...notesOf(runs[at] as RunRecord),
      ...(explanation ? detailsOf(explanation.steps[at] as Step) : []),
    ]),
    ...table((explanation?.not_run ?? []).map((each) => [["not run", dim], each.hook_name, each.message])).map(
      (line) => `  ${line}`,
    ),
    ...changeLines(given, payload),
    ...context.flatMap((text) => labelled(0, "context ", text, cyan)),
    ...messages.filter((text) => !shownWithRuns.includes(text)).flatMap((text) => labelled(0, "message ", text, cyan)),
    ...(halt === undefined ? [] : labelled(0, "halt    ", halt || "The agent is asked to stop.", red)),
    `decision ${decisionText}${reason ? `: ${safe(reason)}` : decision === "none" ? dim(" (no objection)") : ""}`,
  ];
}
