import { decodeText } from "../../src/files/text.js";
import { type Agent, denyUnchecked } from "../../src/gateway/agent-answer.js";
import { parseObject } from "../../src/protocols/answer.js";
import { deliver } from "./hook-stdio.js";

/**
 * Reports to the agent and its user that an event was not checked, and denies the event if `--fail-closed` is set.
 * Returns the exit code.
 */
export function reportUnchecked(
  { agent, failClosed }: { agent: Agent; failClosed?: boolean },
  input: Uint8Array,
  cause: string,
): number {
  const message = `skillrig could not check this event: ${cause}.`;
  const answer = failClosed
    ? denyUnchecked(agent, parseObject(decodeText(input).text), message)
    : { body: { systemMessage: message } };
  if (answer.exitReason === undefined) process.stderr.write(`${message}\n`);
  return deliver(answer) || (failClosed ? 0 : 1);
}
