import type { HookDeclaration } from "../../hooks/declaration.js";
import { type Occurrence, translate } from "../../hooks/events/occurrence.js";
import { isObject, type JsonObject } from "../../json.js";
import { embeddedObjection, parseObject } from "../answer.js";
import type { Protocol, Reply, Verdict } from "../protocol.js";
import { claudeFaceOf } from "./face.js";
import { readAnswer, reasonIn } from "./read-answer.js";

function input(occurrence: Occurrence, workspace: string): JsonObject {
  const filled = { session_id: "", transcript_path: "", cwd: workspace };
  return { ...filled, ...translate(occurrence, "claude"), hook_event_name: claudeFaceOf(occurrence).name };
}

function variables({ session_id, tool_name, tool_input, effort }: JsonObject): Record<string, string | undefined> {
  const text = (value: unknown) => (typeof value === "string" ? value : undefined);
  return {
    CLAUDECODE: "1",
    SESSION_ID: text(session_id),
    CLAUDE_SESSION_ID: text(session_id),
    CLAUDE_CODE_SESSION_ID: text(session_id),
    CLAUDE_EFFORT: text(isObject(effort) ? effort.level : effort),
    TOOL_NAME: text(tool_name),
    TOOL_INPUT: text(tool_input) ?? JSON.stringify(tool_input),
  };
}

function verdict(
  { exitCode, status, stdout, stderr, truncated }: Reply,
  occurrence: Occurrence,
  hook: HookDeclaration,
): Verdict {
  if (status !== undefined && (status < 200 || status > 299)) return { failure: `answered with HTTP status ${status}` };
  const { name, refuses, context, passes } = claudeFaceOf(occurrence);
  const text = stdout.trim();
  const answer = parseObject(text);
  const anyCodeDenies = hook.protocol === "marketplace" || refuses?.includes("nonzero");
  const exited = `exited with code ${exitCode}`;

  if (exitCode === 2 || (exitCode !== 0 && anyCodeDenies)) {
    if (!refuses) return { failure: `${exited}, but ${name} cannot be denied` };
    const said = answer && readAnswer(answer, occurrence);
    const reason = (answer && reasonIn(answer)) || stderr.trim() || (answer ? undefined : text);
    return { decision: "deny", reason, context: said?.context, message: said?.message };
  }
  if (exitCode !== 0 && hook.required) return { failure: exited };
  if (answer) {
    const said = readAnswer(answer, occurrence);
    if (exitCode === 0) return said;
    return said.failure
      ? { failure: exited }
      : { ...said, warnings: [`It ${exited}; its JSON was used.`, ...(said.warnings ?? [])] };
  }

  const objection = embeddedObjection(text, (each) => readAnswer(each, occurrence));
  if (objection) return objection;
  if (exitCode !== 0) return { failure: exited };
  if (truncated) return { failure: "gave more than 1 MiB of output" };
  if (text === "") return {};
  if (status !== undefined || (text.startsWith("{") && text.endsWith("}"))) {
    return { failure: "answered with something that is not one JSON object", evidence: text };
  }
  if (passes?.includes("worktreePath")) return { output: { worktreePath: text.slice(text.lastIndexOf("\n") + 1) } };
  return context === "text" ? { context: [text] } : {};
}

/** Claude Code's protocol: its JSON on stdin, and an exit code or its JSON in return. */
export const claudeCode = {
  timeoutMs: 60_000,
  maxOutputBytes: 1024 * 1024,
  input,
  variables,
  verdict,
} satisfies Protocol;
