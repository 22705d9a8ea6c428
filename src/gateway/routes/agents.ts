import * as z from "zod";
import { messageOf } from "../../base/errors.js";
import { EXIT_HEADER } from "../../base/wire.js";
import { AGENTS, type Agent, type AgentAnswer, answerAgent, denyUnjudged } from "../agent-answer.js";
import { describeError } from "../errors.js";
import { type Route, route } from "../route.js";
import { object } from "../schemas.js";

/** Each agent's own hook format. */
export const agentRoutes: Route[] = (Object.keys(AGENTS) as Agent[]).map((agent) =>
  route({
    method: "POST",
    path: `/hooks/${agent}`,
    summary: `One of ${agent}'s hook events, in its own format. A denial is a 200, and no objection is {}`,
    dispatches: true,
    body: z.looseObject({ hook_event_name: z.string() }),
    response: object,
    async handle({ rig, body, identity, dispatching, noted, headers }) {
      let answer: AgentAnswer;
      try {
        answer = await answerAgent(rig, body, { ...dispatching, agent, scopes: identity.scopes });
      } catch (error) {
        // These agents take any status but 2xx as no objection.
        if (!rig.settings.hooks.fail_closed) throw error;
        noted.error = messageOf(error);
        answer = denyUnjudged(agent, body, `skillrig could not judge this: ${describeError(error).body.error}`);
      }
      Object.assign(noted, {
        event: answer.result?.event,
        session: answer.result?.payload.session_id,
        decision: answer.result?.decision,
      });
      if (answer.exitReason !== undefined) headers[EXIT_HEADER] = "2";
      return answer.body;
    },
  }),
);
