import { type Occurrence, translate } from "../hooks/events/occurrence.js";
import type { JsonObject } from "../json.js";
import { embeddedObjection, excerpt, parseObject } from "./answer.js";
import { claudeCode } from "./claude-code/protocol.js";
import { readAnswer, reasonIn } from "./claude-code/read-answer.js";
import type { Protocol, Reply, Verdict } from "./protocol.js";

const nameOf = ({ event, row }: Occurrence) => row.skillkit?.name ?? event;

function interpret(answer: JsonObject, occurrence: Occurrence): Verdict {
  const reason = reasonIn(answer);
  if (answer.decision === "deny") return { decision: "deny", reason };
  if (answer.decision === "suspend") return { decision: "defer", reason };
  // In SkillKit, "allow" is only the lack of an objection. Any other answer is read as Claude Code's.
  return answer.decision === "allow" ? {} : readAnswer(answer, occurrence);
}

function read({ exitCode, status, stdout, stderr, truncated }: Reply, occurrence: Occurrence): Verdict {
  const text = stdout.trim();
  const answer = parseObject(text);
  const reason = answer && reasonIn(answer);
  if (status !== undefined && (status < 200 || status > 299)) {
    return { decision: "deny", reason: reason ?? `HTTP status ${status}${text && `: ${excerpt(text)}`}` };
  }
  if (exitCode === 2) return { decision: "deny", reason: reason ?? [text, stderr.trim()].filter(Boolean).join("\n") };
  const said = answer ? interpret(answer, occurrence) : embeddedObjection(text, (each) => interpret(each, occurrence));
  if (exitCode !== 0 && said?.decision !== "deny") return { failure: `exited with code ${exitCode}` };
  return said ?? (truncated ? { failure: "gave more than 1 MiB of output" } : {});
}

function verdict(reply: Reply, occurrence: Occurrence): Verdict {
  const said = read(reply, occurrence);
  if (said.decision !== "deny" || !nameOf(occurrence).startsWith("Post")) return said;
  if ((reply.status ?? 200) > 299) return { failure: `answered with HTTP status ${reply.status}` };
  return {
    warnings: [`It said no, but SkillKit ignores what ${nameOf(occurrence)} hooks say: ${excerpt(said.reason ?? "")}`],
  };
}

/** SkillKit's protocol: Claude Code's input with its own names added, on stdin and in `HOOK_INPUT`. */
export const skillkit: Protocol = {
  timeoutMs: 30_000,
  maxOutputBytes: claudeCode.maxOutputBytes,
  input: (occurrence, workspace) => ({
    ...claudeCode.input(occurrence, workspace),
    ...translate(occurrence, "skillkit"),
    hook_event_name: nameOf(occurrence),
  }),
  variables: (input) => ({ ...claudeCode.variables(input), HOOK_INPUT: JSON.stringify(input) }),
  verdict,
};
