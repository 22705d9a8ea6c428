// Reduces a dispatch result to the few things that most agents can be told. What an agent cannot do becomes a denial.

import { asText, type JsonObject } from "../base/json.js";
import { restoreInput } from "../events/translated-call.js";
import { CONTEXT_SEPARATOR } from "./claude-code.js";
import type { Judged } from "./definition.js";

/** What an agent is told about one event. Each part is absent if there is nothing to say. */
export interface Outcome {
  /** Why the action must not happen. On a stop event, why the agent must continue. */
  denial?: string;
  /** Why the user must be asked first. */
  question?: string;
  /** The rewritten input, in the agent's own form. */
  input?: unknown;
  /** The text that replaces the tool's output. */
  output?: string;
  /** Text for the model. */
  context?: string;
  /** Text for the user. */
  message?: string;
}

/** What an agent can do with a tool call besides denying it. */
interface Limits {
  title: string;
  canAsk?: boolean;
}

const differs = (a: unknown, b: unknown) => a !== b && JSON.stringify(a) !== JSON.stringify(b);

/** Joins the texts that are not empty. */
export const joined = (texts: readonly (string | undefined | false)[], separator = CONTEXT_SEPARATOR) =>
  texts.filter(Boolean).join(separator) || undefined;

/** Removes the keys whose value is `undefined`. */
export function defined(fields: JsonObject): JsonObject {
  const kept: JsonObject = {};
  for (const key in fields) if (fields[key] !== undefined) kept[key] = fields[key];
  return kept;
}

function denialOf({ decision, reason, halt }: Judged["result"]): string | undefined {
  if (decision === "deny") return reason || "A hook denied this.";
  return halt === undefined ? undefined : `A hook stopped the agent. ${halt}`.trim();
}

function beforeCall({ given, result, translation }: Judged, { title, canAsk }: Limits): Outcome {
  const { decision, reason, payload } = result;
  const denial = denialOf(result);
  if (denial) return { denial };
  if (decision === "defer" || (decision === "ask" && !canAsk)) {
    const advice = "Do not try another way. Tell the user what you want to do, so that they can do it or allow it.";
    const why = `This call needs the user's approval, and a hook cannot ask for that in ${title}.`;
    return { denial: joined([why, reason, advice], " ") };
  }
  const question = decision === "ask" ? reason || "A hook asks for your approval." : undefined;
  const isSameTool = payload.tool_name === given.tool_name;
  if (isSameTool && !differs(given.tool_input, payload.tool_input)) return { question };
  const input = translation ? restoreInput(payload.tool_input, translation) : payload.tool_input;
  if (isSameTool && input !== undefined) return { question, input };
  const wanted = `${payload.tool_name} ${JSON.stringify(payload.tool_input)}`;
  return { denial: `A hook changed this call in a way that ${title} cannot apply. Make this call instead: ${wanted}` };
}

/** After a call, a denial is only feedback for the model. */
function afterCall({ given, result: { decision, reason, payload } }: Judged): Outcome {
  const field = "tool_response" in payload ? "tool_response" : "error";
  return {
    output: differs(given[field], payload[field]) ? asText(payload[field]) : undefined,
    context: decision === "deny" ? reason : undefined,
  };
}

function decide(judged: Judged, limits: Limits): Outcome {
  const { given, result } = judged;
  switch (result.event) {
    case "tool.pre_call":
      return beforeCall(judged, limits);
    case "tool.post_call":
    case "tool.post_error":
      return afterCall(judged);
    case "input.pre_submit": {
      const { prompt } = result.payload;
      const context = prompt === given.prompt ? undefined : `A hook rewrote the user's prompt to:\n${prompt}`;
      return { denial: denialOf(result), context };
    }
    case "permission.request":
      return { denial: denialOf(result) };
    case "turn.end":
    case "SubagentStop":
      return result.decision === "deny" && result.halt === undefined ? { denial: denialOf(result) } : {};
    default:
      return { message: result.decision === "deny" ? result.reason : undefined };
  }
}

/** What to tell an agent. An approval is never part of it, because the agent's own permissions must still decide. */
export function outcomeOf(judged: Judged, limits: Limits): Outcome {
  const { context, messages } = judged.result;
  const outcome = decide(judged, limits);
  if (context.length > 0) outcome.context = joined([outcome.context, ...context]);
  if (messages) outcome.message = joined([...messages, outcome.message], "\n");
  return outcome;
}
