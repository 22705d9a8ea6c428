import { isObject, type JsonObject } from "../../base/json.js";
import { type HookEvent, translate } from "../../events/hook-event.js";
import { startsAsync } from "../../execution/async-line.js";
import type { HookDeclaration } from "../../hooks/declaration.js";
import { parseObject } from "../answer.js";
import { inputText } from "../input-text.js";
import { objectionInOutput, unreadAnswer } from "../mixed-output.js";
import { reasonIn } from "../objection.js";
import type { HookAnswer, HookOutput, Protocol } from "../protocol.js";
import { claudeMappingOf } from "./mapping.js";
import { readAnswer } from "./read-answer.js";

function input(event: HookEvent, workspace: string): JsonObject {
  return {
    session_id: "",
    transcript_path: "",
    cwd: workspace,
    ...translate(event, "claude"),
    hook_event_name: claudeMappingOf(event).name,
  };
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
    TOOL_INPUT: text(tool_input) ?? (tool_input === undefined ? undefined : inputText(tool_input)),
  };
}

function interpret(output: HookOutput, event: HookEvent, hook: HookDeclaration): HookAnswer {
  const { exitCode, status, stdout, stderr, truncated } = output;
  if (status !== undefined && (status < 200 || status > 299)) return { failure: `answered with HTTP status ${status}` };
  if (hook.mode === "sync" && startsAsync(stdout)) {
    return { warnings: hook.required ? ['It printed {"async": true}, so it decides nothing and cannot block.'] : [] };
  }
  const { name, refuses, context, passes } = claudeMappingOf(event);
  const text = stdout.trim();
  const answer = parseObject(text);
  // In Gemini CLI's format, this means that the hook has no objection.
  if (hook.adopted?.agent === "gemini" && answer?.decision === "allow") delete answer.decision;
  const anyCodeDenies = hook.protocol === "marketplace" || refuses?.includes("nonzero");
  const exited = `exited with code ${exitCode}`;

  if (exitCode === 2 || (exitCode !== 0 && anyCodeDenies)) {
    if (!refuses) return { failure: `${exited}, but ${name} cannot be denied` };
    const parsed = answer && readAnswer(answer, event);
    const reason = (answer && reasonIn(answer)) || stderr.trim() || (answer ? undefined : text);
    return { decision: "deny", reason, context: parsed?.context, message: parsed?.message };
  }
  if (exitCode !== 0 && hook.required) return { failure: exited };
  if (answer) {
    const parsed = readAnswer(answer, event);
    if (exitCode === 0) return parsed;
    return parsed.failure
      ? { failure: exited }
      : { ...parsed, warnings: [`It ${exited}; its JSON was used.`, ...(parsed.warnings ?? [])] };
  }

  const read = (each: JsonObject) => readAnswer(each, event);
  const objection = objectionInOutput(output, read);
  if (objection) return objection;
  if (exitCode !== 0) return { failure: exited };
  if (truncated) return { failure: "produced more than 1 MiB of output" };
  if (text === "") return {};
  if (status !== undefined || (text.startsWith("{") && text.endsWith("}"))) {
    return { failure: "answered with something that is not one JSON object", evidence: text };
  }
  if (passes?.includes("worktreePath")) return { output: { worktreePath: text.slice(text.lastIndexOf("\n") + 1) } };
  return { context: context === "text" ? [text] : undefined, lapse: refuses && unreadAnswer(text, read) };
}

/** Claude Code's protocol: the hook reads JSON on stdin, and answers with an exit code or with JSON on stdout. */
export const claudeCode = {
  maxOutputBytes: 1024 * 1024,
  input,
  variables,
  interpret,
} satisfies Protocol;
