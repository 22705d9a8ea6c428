import { changedFields, isObject, own } from "../../base/json.js";
import type { Dispatch, DispatchResult } from "../../dispatch/types.js";
import type { HookCase } from "./cases.js";

const show = (value: unknown) => JSON.stringify(value) ?? "nothing";

/** Lists how `got` differs from `wanted`. Unless `exact` is set, an object may have extra keys. */
function mismatches(got: unknown, wanted: unknown, at: string, exact = false): string[] {
  if (Array.isArray(wanted) && Array.isArray(got) && got.length === wanted.length) {
    return wanted.flatMap((item, index) => mismatches(got[index], item, `${at}[${index}]`, exact));
  }
  if (isObject(wanted) && isObject(got)) {
    const keys = Object.keys(exact ? { ...got, ...wanted } : wanted);
    return keys.flatMap((key) => mismatches(own(got, key), own(wanted, key), `${at}.${key}`, exact));
  }
  return got === wanted ? [] : [`${at} is ${show(got)}, not ${show(wanted)}`];
}

function faultsOf({ expect, payload }: HookCase, result: DispatchResult): string[] {
  const { decision, reason, patch, context = [], outcomes = {} } = expect;
  const changed = changedFields(payload, result.payload);
  const notRun = result.explanation?.not_run.map(({ hook_name }) => [hook_name, "not-run"]) ?? [];
  const actual = Object.fromEntries([...notRun, ...result.runs.map((run) => [run.hook_name, run.outcome])]);
  // A guard that crashes does not deny, so without this check it would look like a guard that allowed the call.
  const broken = result.runs.filter((run) => run.outcome === "failed" && !own(outcomes, run.hook_name));
  return [
    ...broken.map((run) => `the hook "${run.hook_name}" failed: ${run.error}`),
    ...(decision ? mismatches(result.decision, decision, "decision") : []),
    ...(reason === undefined || result.reason.includes(reason)
      ? []
      : [`reason is ${show(result.reason)}, which lacks ${show(reason)}`]),
    ...(patch ? mismatches(changed, patch, "patch", Object.keys(patch).length === 0) : []),
    ...context
      .filter((text) => !result.context.some((each) => each.includes(text)))
      .map((text) => `context is ${show(result.context)}, which lacks ${show(text)}`),
    ...(expect.context?.length === 0 ? mismatches(result.context, [], "context") : []),
    ...mismatches(actual, outcomes, "outcomes"),
  ];
}

/** Dispatches a case as a simulation, and lists how the result differs from what the case expects. */
export async function verifyCase(rig: { dispatch: Dispatch }, each: HookCase, signal?: AbortSignal) {
  const options = { simulate: true, wait: true, explain: true, replies: each.replies, signal };
  const result = await rig.dispatch(each.event, each.payload, options);
  return { result, faults: faultsOf(each, result) };
}

/** How a dispatch in the sandbox differs from the same one with subprocesses. */
export function differences(sandbox: DispatchResult, subprocess: DispatchResult): string[] {
  const compared = ({ decision, reason, payload, context, runs }: DispatchResult) => ({
    decision,
    payload,
    context,
    // The text of a failure depends on the executor, so it is not compared.
    reason: runs.some(({ outcome }) => outcome === "failed") ? "" : reason,
    outcomes: Object.fromEntries(runs.map((run) => [run.hook_name, run.outcome])),
  });
  const found = mismatches(compared(sandbox), compared(subprocess), "", true).map(
    (text) => `in the sandbox, ${text.slice(1)}`,
  );
  const notes = sandbox.runs.flatMap(
    (run) => run.warnings?.map((warning) => `"${run.hook_name}" in the sandbox: ${warning}`) ?? [],
  );
  return found.length > 0 ? [...found, ...notes] : [];
}
