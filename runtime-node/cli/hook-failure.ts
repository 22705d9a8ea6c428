import type { AgentName } from "../../src/base/wire.js";
import { decodeText } from "../../src/files/text.js";
import { answerUnchecked } from "../../src/gateway/agent-answer.js";
import { parseObject } from "../../src/protocols/answer.js";
import { deliver } from "./hook-stdio.js";
import { senderOfInput } from "./other-agents.js";

/** These agents report a hook that exits 1, and go on. Copilot CLI would refuse the call. */
const GOES_ON_AFTER_EXIT_1: AgentName[] = ["claude-code", "codex"];

/**
 * Reports to the agent and its user that an event was not checked, and denies the event if `--fail-closed` is set.
 * Returns the exit code.
 */
export function reportUnchecked(
  { agent, failClosed }: { agent: AgentName; failClosed?: boolean },
  input: Uint8Array,
  cause: string,
): number {
  const message = `skillrig could not check this event: ${cause}.`;
  const answer = answerUnchecked(agent, parseObject(decodeText(input).text), message, Boolean(failClosed));
  if (answer.exitReason === undefined) process.stderr.write(`${message}\n`);
  const sender = senderOfInput(agent, input);
  const code = deliver(answer, sender === "claude-code" ? undefined : { agent, input: Buffer.from(input) });
  return code || (!failClosed && GOES_ON_AFTER_EXIT_1.includes(sender) ? 1 : 0);
}
