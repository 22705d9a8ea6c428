import { isObject, type JsonObject, own } from "../base/json.js";
import { timestamp } from "../base/timestamp.js";
import { type ContextBlock, type Fields, schemaOf } from "../events/field-kinds.js";
import { type HookEvent, readField, translate } from "../events/hook-event.js";
import type { EventRow } from "../events/row.js";
import { check, formatFaults } from "../files/validate.js";
import { parseObject } from "./answer.js";
import { objectionInOutput } from "./mixed-output.js";
import { objectionIn, reasonIn, withUnknownKeys } from "./objection.js";
import type { HookAnswer, Protocol } from "./protocol.js";

const HOW_TO_DENY = 'To deny, an AGH hook prints {"deny": true}.';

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

function readKnownKeys(raw: JsonObject, event: HookEvent): HookAnswer {
  const { row, id } = event;
  const fields = answerFields(row);
  const lowered = Object.entries(raw).map(([key, value]) => [key.toLowerCase(), value] as const);
  const answer = Object.fromEntries(lowered.filter(([key]) => own(fields, key)));
  const denies = (answer.deny ?? answer.cancel) === true;
  const reason =
    [answer.deny_reason, answer.reason].find((text) => typeof text === "string") ??
    (denies ? reasonIn(raw) : undefined);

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
    warnings.push(`Its answer uses the format of another protocol, and was ignored. ${HOW_TO_DENY}`);
  }
  return { decision: denies ? "deny" : "none", reason, patch, context: addedContext(event, patch), warnings };
}

/** An objection in another agent's keys, if the event allows that objection. */
function foreignObjection(raw: JsonObject, { row, id }: HookEvent): "deny" | "ask" | undefined {
  const fields = answerFields(row);
  if (!fields.deny) return undefined;
  if (raw.continue === false && !row.claude?.continues) return "deny";
  // A key of the patch, such as the `decision` of a permission, keeps its own meaning.
  const others = Object.entries(raw).filter(
    ([key, value]) => !own(fields, key) || (key === "decision" && isObject(value)),
  );
  const objection = objectionIn(Object.fromEntries(others));
  return objection === "ask" && id !== "tool.pre_call" ? undefined : objection;
}

function readPatch(raw: JsonObject, event: HookEvent): HookAnswer {
  const fields = answerFields(event.row);
  const read = readKnownKeys(raw, event);
  const decision = read.decision === "deny" ? undefined : foreignObjection(raw, event);
  if (decision) {
    const reason = reasonIn(raw) ?? (typeof raw.stopReason === "string" ? raw.stopReason : undefined);
    const warning = `Its "${decision}" was applied, but it is in the format of another protocol. ${HOW_TO_DENY}`;
    return { decision, reason, patch: read.patch, context: read.context, warnings: [warning] };
  }
  return withUnknownKeys(read, raw, {
    knows: (key) => own(fields, key.toLowerCase()) !== undefined,
    denial: fields.deny ? '{"deny": true}' : fields.cancel && '{"cancel": true}',
    payload: event.payload,
  });
}

/** A native hook can also answer `ask: true` before a tool call, which AGH's protocol has no key for. */
function readNative(raw: JsonObject, event: HookEvent): HookAnswer {
  if (event.id !== "tool.pre_call") return readPatch(raw, event);
  const { ask, ask_reason: reason, ...rest } = raw;
  const read = readPatch(rest, event);
  if (ask !== true || read.decision === "deny") return read;
  const question = { decision: "ask", reason: typeof reason === "string" ? reason : undefined } as const;
  return read.failure ? { ...question, warnings: [`It ${read.failure}`] } : { ...read, ...question };
}

/** AGH's protocol: the hook reads the payload on stdin and prints a patch on stdout. It denies with `deny: true`. */
export const agh: Protocol = {
  input,
  interpret(output, event) {
    const { exitCode, stdout, truncated } = output;
    if (exitCode !== 0) return { failure: `exited with code ${exitCode}` };
    const text = stdout.trim();
    if (text === "" || text === "{}" || text === "null") return {};
    const answer = parseObject(text);
    if (answer) return output.executor === "native" ? readNative(answer, event) : readPatch(answer, event);
    const objection = objectionInOutput(output, (each) => readPatch(each, event));
    if (objection) return objection;
    if (truncated) return { failure: "printed more than the output cap (hooks.output_cap), so its patch was cut" };
    return { failure: "printed something that is not one JSON object", evidence: text };
  },
};
