import { check, formatFaults } from "../files/validate.js";
import { type ContextBlock, type Fields, schemaOf } from "../hooks/events/field-kinds.js";
import { type Occurrence, read, translate } from "../hooks/events/occurrence.js";
import type { EventRow } from "../hooks/events/row.js";
import { isObject, type JsonObject, own } from "../json.js";
import { timestamp } from "../timestamp.js";
import { embeddedObjection, parseObject } from "./answer.js";
import type { Protocol, Verdict } from "./protocol.js";

const answers = new WeakMap<EventRow, Fields>();

/** Every key that an answer to this event may have. */
function answerFields(row: EventRow): Fields {
  let fields = answers.get(row);
  if (!fields) {
    const denial: Fields = row.denial && !row.patch?.cancel ? { deny: "flag", deny_reason: "text" } : {};
    fields = { ...denial, ...row.inert, ...row.patch };
    answers.set(row, fields);
  }
  return fields;
}

function input(occurrence: Occurrence): JsonObject {
  const view = translate(occurrence, "agh");
  const { fields } = occurrence.row;
  if ("timestamp" in fields) {
    view.event ??= occurrence.event;
    view.timestamp ??= timestamp();
  }
  if ("tool_call" in fields) view.tool_call ??= { kind: view.tool_name };
  return view;
}

function addedContext(occurrence: Occurrence, patch: JsonObject): string[] {
  const textsOf = (blocks: unknown) => ((blocks ?? []) as ContextBlock[]).map((block) => block.text ?? "");
  if (!patch.context_blocks) return [];
  const before = new Set(textsOf(read(occurrence, "context_blocks")));
  return textsOf(patch.context_blocks).filter((text) => text && !before.has(text));
}

function interpret(raw: JsonObject, occurrence: Occurrence): Verdict {
  const { row, event } = occurrence;
  const fields = answerFields(row);
  const lowered = Object.entries(raw).map(([key, value]) => [key.toLowerCase(), value] as const);
  const answer = Object.fromEntries(lowered.filter(([key]) => own(fields, key)));
  const denies = (answer.deny ?? answer.cancel) === true;
  const reason = [answer.deny_reason, answer.reason].find((text) => typeof text === "string");

  const { faults } = check(schemaOf(fields), answer);
  if (faults.length > 0) {
    const problem = formatFaults(faults);
    if (denies) return { decision: "deny", reason, warnings: [`Only the denial in its answer was used. ${problem}`] };
    return { failure: `gave a patch that is not valid. ${problem}` };
  }

  const applies = ([key, value]: [string, unknown]) =>
    key !== "cancel" && row.patch?.[key] && (value !== null || row.patch[key] === "json");
  const patch = Object.fromEntries(Object.entries(answer).filter(applies));
  const warnings: string[] = [];
  if (raw.deny === true && !denies) {
    warnings.push(row.patch?.cancel ? `${event} is refused with "cancel", not "deny".` : `${event} cannot be denied.`);
  } else if (isObject(raw.hookSpecificOutput) || (!fields.decision && typeof raw.decision === "string")) {
    warnings.push('Its answer is in the shape of another protocol, and was ignored. An AGH hook says {"deny": true}.');
  }
  return { decision: denies ? "deny" : "none", reason, patch, context: addedContext(occurrence, patch), warnings };
}

/** AGH's protocol: the payload on stdin, a patch on stdout. Only `deny: true` denies. */
export const agh: Protocol = {
  timeoutMs: 5000,
  input,
  verdict({ exitCode, stdout, truncated }, occurrence) {
    if (exitCode !== 0) return { failure: `exited with code ${exitCode}` };
    const text = stdout.trim();
    if (text === "" || text === "null") return {};
    const answer = parseObject(text);
    if (answer) return interpret(answer, occurrence);
    const objection = embeddedObjection(text, (each) => interpret(each, occurrence));
    if (objection) return objection;
    if (truncated) return { failure: "printed more than the output cap (hooks.output_cap), so its patch was cut" };
    return { failure: "printed something that is not one JSON object", evidence: text };
  },
};
