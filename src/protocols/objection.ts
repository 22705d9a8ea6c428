// Hooks are copied between agents, and every agent has its own keys for a decision. An objection counts in all of them.
import { isObject, type JsonObject } from "../base/json.js";
import { isNearMiss } from "../base/near-miss.js";
import type { HookAnswer } from "./protocol.js";

const DECISION_KEYS = ["permissiondecision", "decision", "behavior", "permission", "action"];
const DENIAL_FLAGS = ["deny", "block", "cancel"];
const REASON_KEYS = ["permissiondecisionreason", "reason", "message", "denyreason", "agentmessage", "usermessage"];
const DENIES = /^\s*(deny|denied|block|blocked|reject|rejected)\s*$/i;
const ASKS = /^\s*(ask|defer|suspend)\s*$/i;

/** Keys that no agent reads, but that authors make up for a decision. */
const MADE_UP_APPROVAL = /^(is|should|can)?(approved?|allow(ed)?|permit(ted)?|ok|safe|valid|pass(ed)?|proceed)$/;
const MADE_UP_DENIAL = /^(is|should)?(deny|denied|block(ed)?|reject(ed)?|refused?|forbid(den)?|veto|abort)$/;
const AGREES = /^\s*(|none|allow(ed)?|approved?|accept(ed)?|ok|pass|continue|proceed)\s*$/i;

const normal = (key: string) => key.toLowerCase().replace(/[_-]/g, "");

/** The objects of an answer in which hooks put a decision, with their keys in one spelling. The most specific is first. */
function levelsOf(answer: JsonObject): Map<string, unknown>[] {
  const level = (value: unknown) =>
    new Map(Object.entries(isObject(value) ? value : {}).map(([key, item]) => [normal(key), item]));
  const top = level(answer);
  const specific = level(top.get("hookspecificoutput"));
  return [level(specific.get("decision")), specific, level(top.get("decision")), top];
}

function valuesAt(answer: JsonObject, keys: readonly string[]): unknown[] {
  return levelsOf(answer).flatMap((level) => keys.map((key) => level.get(key)));
}

/** Finds the reason in an answer, under any of the keys that hooks use. */
export function reasonIn(answer: JsonObject): string | undefined {
  return valuesAt(answer, REASON_KEYS).find((value): value is string => typeof value === "string" && !!value.trim());
}

/** The objection that an answer states in the keys of any agent. */
export function objectionIn(answer: JsonObject): "deny" | "ask" | undefined {
  const words = valuesAt(answer, DECISION_KEYS).filter((value) => typeof value === "string");
  if (valuesAt(answer, DENIAL_FLAGS).includes(true) || words.some((word) => DENIES.test(word))) return "deny";
  return words.some((word) => ASKS.test(word)) ? "ask" : undefined;
}

function triesToObject(key: string, value: unknown, depth = 0): boolean {
  if (isObject(value)) return depth < 2 && Object.entries(value).some((entry) => triesToObject(...entry, depth + 1));
  const name = normal(key);
  if (typeof value === "string" && DENIES.test(value)) return true;
  if (MADE_UP_APPROVAL.test(name)) return /^(false|no|0)$/i.test(String(value));
  if (MADE_UP_DENIAL.test(name) || isNearMiss(name, "deny")) return /^(true|yes|1)$/i.test(String(value));
  const isDecision = name === "verdict" || DECISION_KEYS.slice(0, 4).some((known) => isNearMiss(name, known));
  return isDecision && (value === false || (typeof value === "string" && !AGREES.test(value)));
}

/** What a protocol knows about the answers to one event. */
export interface AnswerFormat {
  /** Whether the protocol reads this top-level key. */
  knows(key: string): boolean;
  /** How a hook denies, as JSON. It is absent if the event cannot be denied. */
  denial: string | undefined;
  /** What the hook was sent. Some hooks print it back. */
  payload: JsonObject;
}

/** Adds a warning if no key of an answer is known, and a lapse if an unknown key looks like an objection. */
export function withUnknownKeys(
  read: HookAnswer,
  raw: JsonObject,
  { knows, denial, payload }: AnswerFormat,
): HookAnswer {
  if (read.failure || (read.decision && read.decision !== "none" && read.decision !== "allow")) return read;
  const isEcho = (key: string) =>
    key in payload || /^(session_id|transcript_path|cwd|hook_event_name|tool_\w+)$/.test(key);
  const unknown = Object.entries(raw).filter(([key]) => !knows(key) && !isEcho(key));
  const specific = Object.entries(isObject(raw.hookSpecificOutput) ? raw.hookSpecificOutput : {}).filter(
    ([key]) => !/^(updated\w+|content|decision|permissionDecision(Reason)?|additionalContext)$/.test(key),
  );
  const attempt = denial && [...unknown, ...specific].find((entry) => triesToObject(...entry));
  const quoted = (key: string) => JSON.stringify(key.slice(0, 80));
  if (attempt) {
    const cause = `answered with the key ${quoted(attempt[0])}, which looks like a decision but has no meaning`;
    return { ...read, lapse: { cause, fix: `To deny, print ${denial}.` } };
  }
  if (unknown.length === 0 || unknown.length < Object.keys(raw).length || read.warnings?.length) return read;
  const keys = unknown.slice(0, 5).map(([key]) => quoted(key));
  return { ...read, warnings: [`Its answer was ignored, because no key of it has a meaning: ${keys.join(", ")}.`] };
}
