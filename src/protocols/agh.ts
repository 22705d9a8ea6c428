import { isObject, type JsonObject, own } from "../base/json.js";
import { timestamp } from "../base/timestamp.js";
import { type ContextBlock, type Fields, schemaOf } from "../events/field-kinds.js";
import { type HookEvent, readField, translate } from "../events/hook-event.js";
import type { EventRow } from "../events/row.js";
import { check, formatFaults } from "../files/validate.js";
import { embeddedObjection, parseObject } from "./answer.js";
import type { HookAnswer, Protocol } from "./protocol.js";

const answerFieldsByRow = new WeakMap<EventRow, Fields>();

/** Every key that an answer to this event may have. */
function answerFields(row: EventRow): Fields {
  let fields = answerFieldsByRow.get(row);
  if (!fields) {
    const denial: Fields = row.denial && !row.patch?.cancel ? { deny: "flag", deny_reason: "text" } : {};
    fields = { ...denial, ...row.inert, ...row.patch };
    answerFieldsByRow.set(row, fields);
  }
  return fields;
}

function input(event: HookEvent): JsonObject {
  const view = translate(event, "agh");
  const { fields } = event.row;
  if ("timestamp" in fields) {
    view.event ??= event.id;
    view.timestamp ??= timestamp();
  }
  if ("tool_call" in fields) view.tool_call ??= { kind: view.tool_name };
  return view;
}

function addedContext(event: HookEvent, patch: JsonObject): string[] {
  const textsOf = (blocks: unknown) => ((blocks ?? []) as ContextBlock[]).map((block) => block.text ?? "");
  if (!patch.context_blocks) return [];
  const before = new Set(textsOf(readField(event, "context_blocks")));
  return textsOf(patch.context_blocks).filter((text) => text && !before.has(text));
}

function readPatch(raw: JsonObject, event: HookEvent): HookAnswer {
  const { row, id } = event;
  const fields = answerFields(row);
  const lowered = Object.entries(raw).map(([key, value]) => [key.toLowerCase(), value] as const);
  const answer = Object.fromEntries(lowered.filter(([key]) => own(fields, key)));
  const denies = (answer.deny ?? answer.cancel) === true;
  const reason = [answer.deny_reason, answer.reason].find((text) => typeof text === "string");

  const { faults } = check(schemaOf(fields), answer);
  if (faults.length > 0) {
    const problem = formatFaults(faults);
    if (denies) return { decision: "deny", reason, warnings: [`Only the denial in its answer was used. ${problem}`] };
    return { failure: `returned a patch that is not valid. ${problem}` };
  }

  const applies = ([key, value]: [string, unknown]) =>
    key !== "cancel" && row.patch?.[key] && (value !== null || row.patch[key] === "json");
  const patch = Object.fromEntries(Object.entries(answer).filter(applies));
  const warnings: string[] = [];
  if (raw.deny === true && !denies) {
    warnings.push(row.patch?.cancel ? `To deny ${id}, use "cancel", not "deny".` : `${id} cannot be denied.`);
  } else if (isObject(raw.hookSpecificOutput) || (!fields.decision && typeof raw.decision === "string")) {
    warnings.push(
      'Its answer uses the format of another protocol, and was ignored. To deny, an AGH hook prints {"deny": true}.',
    );
  }
  return { decision: denies ? "deny" : "none", reason, patch, context: addedContext(event, patch), warnings };
}

/** AGH's protocol: the hook reads the payload on stdin and prints a patch on stdout. Only `deny: true` denies. */
export const agh: Protocol = {
  input,
  interpret({ exitCode, stdout, truncated }, event) {
    if (exitCode !== 0) return { failure: `exited with code ${exitCode}` };
    const text = stdout.trim();
    if (text === "" || text === "null") return {};
    const answer = parseObject(text);
    if (answer) return readPatch(answer, event);
    const objection = embeddedObjection(text, (each) => readPatch(each, event));
    if (objection) return objection;
    if (truncated) return { failure: "printed more than the output cap (hooks.output_cap), so its patch was cut" };
    return { failure: "printed something that is not one JSON object", evidence: text };
  },
};
