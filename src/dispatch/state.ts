import { type Decision, stronger } from "../events/decision.js";
import { type HookEvent, writeFields } from "../events/hook-event.js";
import { formatLapse } from "../events/lapse.js";
import type { Step } from "../history/run-record.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import type { FoundLapse } from "./lapses.js";
import { settleLapse } from "./lapses.js";
import { permissionDecision } from "./patch-limits.js";
import type { HookRun } from "./record.js";
import type { DispatchResult } from "./types.js";

/** After a tool has run, a Claude Code hook's denial is only feedback. Later hooks, such as masks, must still run. */
function isFeedback({ protocol }: HookDeclaration, { id }: HookEvent): boolean {
  const isAfterCall = id === "tool.post_call" || id === "tool.post_error" || id === "PostToolBatch";
  return isAfterCall && (protocol === "claude-code" || protocol === "marketplace");
}

/** A dispatch in progress: the event as patched so far, the strongest decision, and the sync hooks that have run. */
export class DispatchState {
  decision: Decision = "none";
  reason: string | undefined;
  readonly runs: HookRun[] = [];
  readonly lapses: FoundLapse[] = [];
  /** The hook or rule that ended the dispatch early. Only adopted hooks run after that. */
  endedBy: string | undefined;

  constructor(public event: HookEvent) {
    // A permission request that arrives denied stays denied, but its hooks still run.
    if (event.id !== "permission.request" || permissionDecision(event.payload.decision) !== "deny") return;
    this.decision = "deny";
    this.reason = "The permission was already denied.";
  }

  /** Takes in a sync hook's patch and decision. */
  add(run: HookRun): void {
    this.#warnOfOverwrite(run);
    this.runs.push(run);
    const { hook, result } = run;
    // An adopted hook did not see the patches of the hooks that ran beside it, and must not undo them.
    this.event = hook.adopted ? writeFields(this.event, result.patch) : run.patched;
    if (result.lapse) this.lapses.push(result.lapse);
    const addsReason = isFeedback(hook, this.event) || (hook.adopted && this.endedBy && this.decision === "deny");
    if (result.decision === "deny" && addsReason) {
      this.reason = this.decision === "deny" ? `${this.reason}\n${result.reason}` : result.reason;
      this.decision = "deny";
    } else this.decide(`"${hook.name}"`, result);
    if (result.halt !== undefined) this.endedBy = `"${hook.name}"`;
  }

  /** Takes in the lapse of a guard that did not run. If the call is denied already, the user is only told. */
  addLapse(found: FoundLapse, failClosed: boolean): void {
    const lapse = this.endedBy ? found : settleLapse(found, failClosed, this.event);
    this.lapses.push(lapse);
    if (lapse.denied) this.decide(`the lapse of "${lapse.guard}"`, { decision: "deny", reason: formatLapse(lapse) });
  }

  /** Takes in one more decision. The reason is that of the first to give the strongest decision. */
  decide(by: string, { decision, reason }: { decision: Decision; reason?: string }): void {
    if (decision === "deny" || stronger(this.decision, decision) !== this.decision) {
      this.decision = decision;
      this.reason = reason;
    } else if (decision === this.decision && decision !== "none") this.reason ??= reason;
    if (decision !== "deny") return;
    this.endedBy = by;
    const { id, row, payload } = this.event;
    if ("denied" in row.fields) this.event = writeFields(this.event, { denied: true, deny_reason: reason });
    if (id === "permission.request" && permissionDecision(payload.decision) !== "deny") {
      this.event = writeFields(this.event, { decision: "deny" });
    }
  }

  /** The result for the caller. `steps` are those of the sync hooks, and of any async hooks that it waited for. */
  toResult(steps: readonly Step[]): DispatchResult {
    const result: DispatchResult = {
      event: this.event.id,
      decision: this.decision,
      reason: this.reason ?? "",
      payload: { ...this.event.payload },
      context: [],
      runs: steps.map(({ run }) => run),
    };
    for (const { context = [], message, output = {}, halt } of this.runs.map((run) => run.result)) {
      result.context.push(...context);
      if (message !== undefined) result.messages = [...(result.messages ?? []), message];
      if (Object.keys(output).length > 0) result.output = { ...result.output, ...output };
      if (halt !== undefined) result.halt = halt;
    }
    return result;
  }

  /** A hook that replaces a whole input may not know that an earlier hook changed it, so its run gets a warning. */
  #warnOfOverwrite({ step }: HookRun): void {
    for (const field of ["tool_input", "tool_result"].filter((each) => each in step.patch)) {
      const earlier = this.runs.findLast((each) => field in each.step.patch)?.step;
      if (!earlier || JSON.stringify(earlier.patch[field]) === JSON.stringify(step.patch[field])) continue;
      const warning = `It replaced the ${field} that "${earlier.run.hook_name}" had written.`;
      step.run.warnings = [...(step.run.warnings ?? []), warning];
    }
  }
}
