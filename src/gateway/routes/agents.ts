import * as z from "zod";
import { messageOf } from "../../base/errors.js";
import { EXIT_HEADER } from "../../base/wire.js";
import { AGENTS, type Agent, type AgentAnswer, answerAgent, denyUnchecked } from "../agent-answer.js";
import { describeError } from "../errors.js";
import { type Route, route } from "../route.js";
import { object } from "../schemas.js";

/** One route for each agent, in that agent's own hook format. */
export const agentRoutes: Route[] = (Object.keys(AGENTS) as Agent[]).map((agent) =>
  route({
    method: "POST",
    path: `/hooks/${agent}`,
    summary: `Handle a hook event in ${agent}'s own format. A denial has status 200. The body is {} if no hook objects`,
    dispatches: true,
    body: z.looseObject({ hook_event_name: z.string() }),
    response: object,
    async handle({ rig, body, identity, dispatchOptions, logFields, headers }) {
      let answer: AgentAnswer;
      try {
        answer = await answerAgent(rig, body, { ...dispatchOptions, agent, scopes: identity.scopes });
      } catch (error) {
        // These agents let the action continue on any status other than 2xx, so failing closed needs a 200 with a
        // denial.
        if (!rig.settings.hooks.fail_closed) throw error;
        logFields.error = messageOf(error);
        answer = denyUnchecked(agent, body, `skillrig could not check this event: ${describeError(error).body.error}`);
      }
      Object.assign(logFields, {
        event: answer.result?.event,
        session: answer.result?.payload.session_id,
        decision: answer.result?.decision,
      });
      if (answer.exitReason !== undefined) headers[EXIT_HEADER] = "2";
      return answer.body;
    },
  }),
);
