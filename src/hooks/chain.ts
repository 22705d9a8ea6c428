import { SkillrigError } from "../errors.js";
import type { Decision } from "../protocols/protocol.js";
import type { Course } from "./course.js";
import type { HookDeclaration } from "./declaration.js";
import { MAX_DEPTH } from "./dispatch.js";
import { type Occurrence, write } from "./events/occurrence.js";
import { permissionDecision } from "./guards.js";
import { stronger } from "./judge.js";
import { blankRecord } from "./run-record.js";
import { type Taken, takeStep } from "./step.js";

/** Where the sync hooks of a dispatch have brought it. */
export interface Chain {
  occurrence: Occurrence;
  decision: Decision;
  reason: string | undefined;
  taken: Taken[];
  /** Who ended the chain, if anyone did. Nothing more runs then, async hooks included. */
  endedBy: string | undefined;
}

/** A chain that no hook has run in. A permission that comes denied stays so, though its hooks still hear of it. */
export function startChain(occurrence: Occurrence): Chain {
  const isDenied =
    occurrence.event === "permission.request" && permissionDecision(occurrence.payload.decision) === "deny";
  const [decision, reason] = isDenied
    ? (["deny", "The permission was already denied."] as const)
    : (["none", undefined] as const);
  return { occurrence, decision, reason, taken: [], endedBy: undefined };
}

/** Weighs one more decision. The reason is that of the first to give the strongest. */
export function weigh(chain: Chain, by: string, { decision, reason }: { decision: Decision; reason?: string }): void {
  if (decision === "deny" || stronger(chain.decision, decision) !== chain.decision)
    Object.assign(chain, { decision, reason });
  else if (decision === chain.decision && decision !== "none") chain.reason ??= reason;
  if (decision !== "deny") return;
  chain.endedBy = by;
  const { event, row, payload } = chain.occurrence;
  if ("denied" in row.fields) chain.occurrence = write(chain.occurrence, { denied: true, deny_reason: reason });
  if (event === "permission.request" && permissionDecision(payload.decision) !== "deny") {
    chain.occurrence = write(chain.occurrence, { decision: "deny" });
  }
}

/** A hook that replaces a whole input may not know of the one before it, so the later run says that it won. */
function noteOverwrite(earlier: readonly Taken[], { step }: Taken): void {
  for (const field of ["tool_input", "tool_result"].filter((each) => each in step.patch)) {
    const rival = earlier.findLast((each) => field in each.step.patch)?.step;
    if (!rival || JSON.stringify(rival.patch[field]) === JSON.stringify(step.patch[field])) continue;
    step.run.warnings = [
      ...(step.run.warnings ?? []),
      `It replaced the ${field} that "${rival.run.hook_name}" had written.`,
    ];
  }
}

/** Runs sync hooks one after another, each on the payload that the earlier ones left, until one denies or halts. */
export async function runChain(
  chain: Chain,
  hooks: readonly HookDeclaration[],
  course: Course,
  signal: AbortSignal,
): Promise<void> {
  const { event, sessionId } = chain.occurrence;
  const { depth } = course.surroundings;
  if (depth > MAX_DEPTH) {
    const message = `Dispatch depth exceeded: hooks may dispatch ${MAX_DEPTH} levels deep, and ${event} would be level ${depth}.`;
    throw new SkillrigError("DISPATCH_DEPTH_EXCEEDED", message, "Look for a hook that dispatches its own event.");
  }
  for (const hook of hooks) {
    if (chain.endedBy || signal.aborted) break;
    const taken = await takeStep(hook, blankRecord(hook, sessionId, depth), chain.occurrence, course, signal);
    if (!taken) continue;
    noteOverwrite(chain.taken, taken);
    chain.taken.push(taken);
    chain.occurrence = taken.after;
    weigh(chain, `"${hook.name}"`, taken.ruling);
    if (taken.ruling.halt !== undefined) chain.endedBy = `"${hook.name}"`;
  }
  await course.record(chain.taken.map(({ step }) => step.run));
  signal.throwIfAborted();
}
