// A scripted model that speaks Anthropic's Messages API.

import { randomUUID } from "node:crypto";

/** A tool call in a script. */
export const call = (name, input) => ({ name, input });
export const bash = (command) => call("Bash", { command });
/** Unlike `echo`, `touch` needs permission, and it leaves evidence that it ran. */
export const touch = (file) => bash(`touch ${file}`);
/** Starts a subagent, which follows the script of this name. */
export const subagent = (script) =>
  call("Agent", { description: "a task", prompt: script, subagent_type: "general-purpose", run_in_background: false });

function flatten(content) {
  if (!Array.isArray(content)) return content ?? "";
  return content.map((block) => block.text ?? flatten(block.content)).join("\n");
}

/** What a request shows the model, without the model's own turns. */
function readRequest({ messages }) {
  const sent = messages.filter(({ role }) => role !== "assistant");
  const results = sent.flatMap(({ content }) => content).filter(({ type }) => type === "tool_result");
  return {
    turn: messages.length - sent.length,
    text: sent.map(({ content }) => flatten(content)).join("\n"),
    results: results.map(({ content, is_error }) => ({ text: flatten(content), failed: is_error === true })),
  };
}

function* eventsOf(parts, model) {
  // The client drops a message whose id it has seen, also in an earlier run of the same session.
  const id = (prefix) => `${prefix}_${randomUUID().slice(-12)}`;
  const usage = { input_tokens: 10, output_tokens: 10 };
  yield {
    type: "message_start",
    message: { id: id("msg"), type: "message", role: "assistant", model, content: [], usage },
  };
  for (const [index, part] of parts.entries()) {
    const [content_block, delta] = part.name
      ? [
          { type: "tool_use", id: id("toolu"), name: part.name, input: {} },
          { type: "input_json_delta", partial_json: JSON.stringify(part.input) },
        ]
      : [
          { type: "text", text: "" },
          { type: "text_delta", text: part },
        ];
    yield { type: "content_block_start", index, content_block };
    yield { type: "content_block_delta", index, delta };
    yield { type: "content_block_stop", index };
  }
  yield {
    type: "message_delta",
    delta: { stop_reason: parts.some(({ name }) => name) ? "tool_use" : "end_turn" },
    usage,
  };
  yield { type: "message_stop" };
}

/**
 * A model that follows `scripts`. A conversation whose first message holds a script's name follows that script, and any
 * other follows `main`. A step is a text, a call, a list of parallel calls, or a function that returns one of these.
 */
export function scriptedModel(scripts) {
  const requests = [];
  const answer = async (path, body) => {
    if (path !== "/v1/messages") return undefined;
    const opening = flatten(body.messages[0].content);
    const script = Object.keys(scripts).find((name) => name !== "main" && opening.includes(name)) ?? "main";
    const request = { script, tools: body.tools ?? [], ...readRequest(body) };
    requests.push(request);
    const step = scripts[script][request.turn] ?? "Finished.";
    const parts = [typeof step === "function" ? await step(request) : step].flat();
    return [...eventsOf(parts, body.model)].map((event) => [event.type, event]);
  };
  return { requests, answer };
}
