import * as z from "zod";
import { messageOf } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import { isObject } from "../../base/json.js";
import { AGENT_NAMES, EXIT_HEADER } from "../../base/wire.js";
import { type AgentAnswer, answerAgent, answerUndelivered, denyUnchecked, IDENTIFYING } from "../agent-answer.js";
import { BodyError } from "../body.js";
import { describeError } from "../errors.js";
import type { Exchange } from "../route.js";
import { logDispatch, type Route, route } from "../route.js";
import { object } from "../schemas.js";

/** The identifying fields at the start of a body that cannot be parsed. */
function identifyingFields(start: string): JsonObject {
  // A tool's input may have keys of the same names.
  const [head = ""] = start.split(/"tool_(?:input|response)"/, 1);
  const textOf = (key: string) => new RegExp(`"${key}"\\s*:\\s*"([^"\\\\]*)"`).exec(head)?.[1];
  const keys = [...IDENTIFYING, "conversation_id", "cursor_version", "timestamp", "transcript_path"];
  return Object.fromEntries(keys.map((key) => [key, textOf(key)]));
}

function send({ logFields, headers }: Exchange, { result, body, exitReason }: AgentAnswer): JsonObject {
  if (result) logDispatch(logFields, result);
  if (exitReason !== undefined) headers[EXIT_HEADER] = "2";
  return body;
}

/** One route for each agent, in that agent's own hook format. */
export const agentRoutes: Route[] = AGENT_NAMES.map((agent) =>
  route({
    method: "POST",
    path: `/hooks/${agent}`,
    summary: `Handle a hook event in ${agent}'s own format. A denial has status 200. The body is {} if no hook objects`,
    dispatches: true,
    // Copilot CLI names a permission request in `hookName`. It also calls the hooks in Claude Code's settings.
    body: z.looseObject({ hook_event_name: z.string().optional(), hookName: z.string().optional() }),
    response: object,
    async handle(exchange) {
      const { rig, body, identity, dispatchOptions } = exchange;
      return send(exchange, await answerAgent(rig, body, { ...dispatchOptions, agent, scopes: identity.scopes }));
    },
    // These agents let the action continue on any status other than 2xx, so a lapse needs a 200.
    async recover(exchange, error) {
      const { rig, body, dispatchOptions, logFields } = exchange;
      const known = error instanceof BodyError ? identifyingFields(error.start) : body;
      const isNamed = isObject(known) && typeof known.hook_event_name === "string";
      const { error: cause, code, hint = "The gateway's log has more." } = describeError(error).body;
      const call = { ...dispatchOptions, agent };
      const undelivered = { cause: `the gateway did not accept it. ${cause}`, hint };
      const answer = await answerUndelivered(rig, known, call, undelivered).catch(() => undefined);
      logFields.error = messageOf(error);
      const isRefusal = code === "TOO_LARGE" || code === "TOO_MANY_DISPATCHES";
      if (answer?.result?.lapses && (isNamed || isRefusal)) return send(exchange, answer);
      if (!isNamed || !rig.settings.hooks.fail_closed) throw error;
      // With no guard to miss the call, there is nothing to deny, and an error status would make the agent deny it.
      return send(exchange, answer ?? denyUnchecked(agent, known, `skillrig could not check this event: ${cause}`));
    },
  }),
);
