import { isSeq, parseDocument } from "yaml";
import { changedFields } from "../../../src/base/json.js";
import { TEST_FILE, TEST_FILE_VERSION } from "../../../src/check/hook-tests/cases.js";
import type { Decision } from "../../../src/events/decision.js";
import { readText } from "../../../src/files/text.js";
import { createRuntime } from "../../../src/runtime/runtime.js";
import { badInput } from "../../../src/work/bad-input.js";
import type { Mounted } from "./mount.js";
import { homeOf } from "./overview.js";
import { type DispatchRequest, type Trace, trace } from "./trace.js";

/** A test file with one more case. */
export interface WrittenCase {
  path: string;
  text: string;
  /** Where the case starts. */
  line: number;
  /** What the hooks of that folder decide without the other hooks. */
  decision: Decision;
  /** The config file that `skillrig test` must be given, if any. */
  config: string | undefined;
}

function caseOf({ request, decision, reason, payload, context, runs, not_run }: Trace, root: string) {
  const mocked = runs.filter(({ executor }) => executor === "mock").map(({ hook_name }) => hook_name);
  // The folder has another path on the user's disk, and the message of a failure depends on the executor.
  const portable = (text: string) => text.split(root)[0] ?? "";
  const said = runs.some(({ outcome }) => outcome === "failed") ? "" : portable(reason);
  const outcomes = [
    ...not_run.map(({ hook_name }) => [hook_name, "not-run"]),
    ...runs.map(({ hook_name, outcome }) => [hook_name, outcome]),
  ];
  return {
    name: `${request.event} results in ${decision}`,
    event: request.event,
    payload: request.payload,
    ...(mocked.length > 0 && { replies: Object.fromEntries(mocked.map((name) => [name, request.replies[name]])) }),
    expect: {
      decision,
      ...(said && { reason: said }),
      patch: changedFields(request.payload, payload),
      ...(context.length > 0 && { context: context.map(portable) }),
      outcomes: Object.fromEntries(outcomes),
    },
  };
}

/** Adds a case to the test file next to a hook. Like `skillrig test`, it runs only the hooks of that folder. */
export async function writeCase(
  mounted: Mounted,
  request: DispatchRequest,
  name: string,
  signal: AbortSignal,
): Promise<WrittenCase> {
  const { snapshot, options, shown, root } = mounted;
  const hook = snapshot.hooks.all.find((each) => each.name === name && !each.dormant);
  if (!hook) throw badInput(`The hook "${name}" no longer exists or cannot run.`, "Dispatch again.");
  if (hook.origin.kind === "settings") {
    throw badInput(
      `\`skillrig test\` does not read ${shown(hook.origin.path)}.`,
      "Move the hook to a skill or plugin.",
    );
  }
  const path = `${homeOf(hook)}/${TEST_FILE}`;
  const before = snapshot.fs.stat(path) ? readText(snapshot.fs, path).value : "";
  const file = parseDocument(before?.trim() ? before : `version: ${TEST_FILE_VERSION}\ncases: []\n`);
  const cases = file.get("cases");
  if (before === undefined || file.errors.length > 0 || !isSeq(cases)) {
    throw badInput(`${shown(path)} has no list of cases to add to.`, "Fix it or delete it, then save again.");
  }

  const config = hook.origin.kind === "config" ? hook.origin.path : undefined;
  const rig = await createRuntime({ ...options, settings: undefined, dirs: [homeOf(hook)], config });
  const alone = await trace({ ...mounted, rig }, request, { simulate: true, signal });
  const print = () => file.toString({ lineWidth: 0 });
  const line = print().split("\n").length;
  cases.flow = false;
  cases.add(file.createNode(caseOf(alone, root), { aliasDuplicateObjects: false }));
  return { path: shown(path), text: print(), line, decision: alone.decision, config: config && shown(config) };
}
