import type { JsonObject } from "../base/json.js";
import { type HookEvent, translate } from "../events/hook-event.js";
import { excerpt, parseObject } from "./answer.js";
import { claudeCode } from "./claude-code/protocol.js";
import { readAnswer } from "./claude-code/read-answer.js";
import { inputText } from "./input-text.js";
import { objectionInOutput, unreadAnswer } from "./mixed-output.js";
import { reasonIn } from "./objection.js";
import type { HookAnswer, HookOutput, Protocol } from "./protocol.js";

const nameOf = ({ id, row }: HookEvent) => row.skillkit?.name ?? id;

function readJson(answer: JsonObject, event: HookEvent): HookAnswer {
  const reason = reasonIn(answer);
  if (answer.decision === "deny") return { decision: "deny", reason };
  if (answer.decision === "suspend") return { decision: "defer", reason };
  // In SkillKit, "allow" only means that the hook has no objection. Any other answer is read in Claude Code's format.
  if (answer.decision !== "allow") return readAnswer(answer, event);
  const rest = readAnswer({ ...answer, decision: undefined }, event);
  return rest.decision === "deny" ? rest : {};
}

function readOutput(output: HookOutput, event: HookEvent): HookAnswer {
  const { exitCode, status, stdout, stderr, truncated } = output;
  const text = stdout.trim();
  const answer = parseObject(text);
  const reason = answer && reasonIn(answer);
  if (status !== undefined && (status < 200 || status > 299)) {
    return { decision: "deny", reason: reason ?? `HTTP status ${status}${text && `: ${excerpt(text)}`}` };
  }
  if (exitCode === 2) return { decision: "deny", reason: reason ?? [text, stderr.trim()].filter(Boolean).join("\n") };
  const read = (each: JsonObject) => readJson(each, event);
  const parsed = answer ? read(answer) : objectionInOutput(output, read);
  if (exitCode !== 0 && parsed?.decision !== "deny") return { failure: `exited with code ${exitCode}` };
  return (
    parsed ?? (truncated ? { failure: "produced more than 1 MiB of output" } : { lapse: unreadAnswer(text, read) })
  );
}

function interpret(output: HookOutput, event: HookEvent): HookAnswer {
  const parsed = readOutput(output, event);
  if (parsed.decision !== "deny" || !nameOf(event).startsWith("Post")) return parsed;
  if ((output.status ?? 200) > 299) return { failure: `answered with HTTP status ${output.status}` };
  return {
    warnings: [
      `It denied, but SkillKit ignores the decision of ${nameOf(event)} hooks: ${excerpt(parsed.reason ?? "")}`,
    ],
  };
}

/** SkillKit's protocol: the hook gets Claude Code's input plus SkillKit's field names, on stdin and in `HOOK_INPUT`. */
export const skillkit: Protocol = {
  maxOutputBytes: claudeCode.maxOutputBytes,
  input: (event, workspace) => ({
    ...claudeCode.input(event, workspace),
    ...translate(event, "skillkit"),
    hook_event_name: nameOf(event),
  }),
  variables: (input) => ({ ...claudeCode.variables(input), HOOK_INPUT: inputText(input) }),
  interpret,
};
