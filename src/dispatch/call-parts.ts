// Judges a call in parts: first the hooks for the whole call, then the pipeline once for each part. Any denial wins.

import { basename } from "pathe";
import { type HookEvent, readField, writeFields } from "../events/hook-event.js";
import type { CallPart, SplitCall } from "../events/translated-call.js";
import { absentGuards } from "./absent-guards.js";
import { type CallViews, FILE_TOOLS } from "./call-views.js";
import { recheckRewrite, runPipeline } from "./pipeline.js";
import type { Judgement, PipelineInput } from "./pipeline-input.js";
import { hasSameInput } from "./rewrites.js";
import type { DispatchState } from "./state.js";

/**
 * The most characters of the original call that are sent with all the parts together. Without a limit, the time for a
 * patch would grow with the square of its number of files.
 */
const MAX_REPEATED_LENGTH = 256 * 1024;

const NO_OBJECTION = () => ({ decision: "none" }) as const;

/** The agent's own call, which is sent beside each part. Its input is left out if it is too large to repeat. */
function originalCall(whole: HookEvent, { parts }: SplitCall, { translation }: PipelineInput): unknown {
  const call = { tool_name: readField(whole, "tool_name"), tool_input: readField(whole, "tool_input") };
  const original = translation?.original ?? call;
  const repeated = (parts.length - 1) * JSON.stringify(original).length;
  return repeated > MAX_REPEATED_LENGTH ? { tool_name: original.tool_name } : original;
}

/** Takes the result of one part into the whole. `said` holds the texts so far, which are not repeated for each part. */
function absorb(state: DispatchState, part: DispatchState, said: Set<string>): void {
  const isNew = (text: string) => said.size < said.add(text).size;
  for (const run of part.runs) {
    const { context, message, patch } = run.result;
    const { tool_name: _, tool_input: __, ...others } = patch;
    state.event = writeFields(state.event, others);
    const once = { context: context?.filter(isNew), message: message && isNew(message) ? message : undefined };
    state.runs.push({ ...run, result: { ...run.result, ...once } });
  }
  state.lapses.push(...part.lapses.filter(({ message, denied }) => isNew(`${denied} ${message}`)));
}

function takeObjection(state: DispatchState, part: DispatchState, path: string | undefined): void {
  const { decision, endedBy, reason = "" } = part;
  const placed = path && !reason.includes(basename(path)) ? `${reason}\nThis is about ${path}.`.trim() : reason;
  if (decision === "deny" && !endedBy) {
    // After the call, a denial is only feedback, and the other parts are still judged.
    state.reason = state.decision === "deny" ? `${state.reason}\n${placed}` : placed;
    state.decision = "deny";
  } else if (decision !== "none" && decision !== "allow")
    state.decide(endedBy ?? "a hook", { decision, reason: placed });
  state.endedBy ??= endedBy;
}

/** Each guard of a file tool may have missed a file of a patch that could not be read. */
function reportUnread(state: DispatchState, fault: string, input: PipelineInput): void {
  const unread = { cause: `the patch cannot be read, because ${fault}`, hint: "Send a valid patch." };
  const exempt = input.hooks.all.filter((hook) => !input.isChosen?.(hook)).map(({ name }) => name);
  // Tool rules have judged the whole call, as one that may write any file.
  const context = { ...input, hasToolRules: () => false };
  const lapses = FILE_TOOLS.flatMap((tool_name) =>
    absentGuards(writeFields(state.event, { tool_name }), context, [], unread),
  );
  for (const lapse of new Map(lapses.map((each) => [each.guard, each])).values()) {
    if (lapse.kind === "request" && !exempt.includes(lapse.guard))
      state.addLapse({ ...lapse, kind: "input", cause: "unreadable patch" }, input.failClosed);
  }
}

/** Runs the pipeline on each part. Returns the inputs that hooks changed, by the index of their part. */
async function judgeParts(whole: Judgement, split: SplitCall, input: PipelineInput): Promise<Map<number, unknown>> {
  const { state, queued } = whole;
  const original_call = originalCall(state.event, split, input);
  const eventFor = ({ call, operation }: CallPart) =>
    writeFields(state.event, { ...call, original_call, ...(operation && { file_operation: operation }) });
  const [changed, said] = [new Map<number, unknown>(), new Set<string>()];
  const approvals: DispatchState[] = [];
  for (const [index, part] of split.parts.entries()) {
    if (state.endedBy) break;
    const event = eventFor(part);
    const judged = await runPipeline(event, input);
    const { event: final, decision } = judged.state;
    absorb(state, judged.state, said);
    takeObjection(state, judged.state, split.parts.length > 1 ? part.path : undefined);
    queued.push(...judged.queued);
    if (decision === "allow") approvals.push(judged.state);
    const isSameTool = readField(final, "tool_name") === part.call.tool_name;
    if (!hasSameInput(event, final)) changed.set(index, isSameTool ? readField(final, "tool_input") : undefined);
  }
  // An agent that ran these hooks itself would not have shown them the parts, so they cannot approve its call.
  const isApproved = approvals.length === split.parts.length && !split.fault && !input.isFromAgent;
  if (isApproved && approvals[0]) state.decide("a hook", approvals[0]);
  return changed;
}

/** Runs the hooks and tool rules on a call that has two views. */
export async function runInParts(views: CallViews, input: PipelineInput): Promise<Judgement> {
  const { whole, wholeHooks } = views;
  const forWhole: PipelineInput = { ...input, isChosen: (hook) => wholeHooks.has(hook), toolRules: NO_OBJECTION };
  const forParts: PipelineInput = { ...input, isChosen: (hook) => !wholeHooks.has(hook), loadLapses: [] };
  const first = views.split(whole);
  // If the parts are not known, every hook and rule that matches the whole call judges that.
  const judged = await runPipeline(whole, first.fault ? input : forWhole);
  const { state } = judged;

  const split = hasSameInput(whole, state.event) ? first : views.split(state.event);
  const changed = await judgeParts(judged, split, forParts);
  if (split.fault) reportUnread(state, split.fault, forParts);
  if (changed.size > 0 && !state.endedBy) {
    const tool_input = split.join(changed);
    if (tool_input === undefined) {
      const wanted = JSON.stringify([...changed.values()]);
      const reason = `A hook changed this call in a way that its tool cannot express. Use this input instead: ${wanted}`;
      state.decide("a rewrite", { decision: "deny", reason });
    } else {
      state.event = writeFields(state.event, { tool_input });
      if (input.recheckRewrites) await recheckRewrite(state, forWhole);
    }
  }
  state.event = views.toDispatched(state.event);
  if (!state.endedBy) return judged;
  // One part can be denied after the async hooks of the others were chosen.
  const queued = judged.queued.map((each) => ({ ...each, hooks: each.hooks.filter(({ adopted }) => adopted) }));
  return { state, queued: queued.filter(({ hooks }) => hooks.length > 0) };
}
