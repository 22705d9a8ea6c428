// A scripted model that speaks OpenAI's Responses and Chat Completions APIs, and Google's Gemini API.

import { withModelServer } from "./model-server.js";

/** A tool call in a script. An input that is text goes to a free-form tool. */
export const call = (name, input) => ({ name, input });

/** The text of a patch with these lines. */
export const patchOf = (...lines) => `*** Begin Patch\n${lines.join("\n")}\n*** End Patch\n`;

const LAST_WORDS = "Finished.";

function responsesEvents(calls, turn) {
  const items = calls.map(({ name, input, namespace }, index) => ({
    call_id: `call_${turn}_${index}`,
    name,
    namespace,
    ...(typeof input === "string"
      ? { type: "custom_tool_call", input }
      : { type: "function_call", arguments: JSON.stringify(input) }),
  }));
  const words = { type: "message", role: "assistant", content: [{ type: "output_text", text: LAST_WORDS }] };
  const output = (items.length > 0 ? items : [words]).map((item, index) => ({
    ...item,
    id: `item_${turn}_${index}`,
    status: "completed",
  }));
  const usage = { input_tokens: 10, output_tokens: 10, total_tokens: 20 };
  return [
    { type: "response.created", response: { id: `turn_${turn}` } },
    ...output.map((item, output_index) => ({ type: "response.output_item.done", output_index, item })),
    { type: "response.completed", response: { id: `turn_${turn}`, status: "completed", output, usage } },
  ].map((event) => [event.type, event]);
}

function completionEvents(calls, turn) {
  const tool_calls = calls.map(({ name, input }, index) => ({
    index,
    id: `call_${turn}_${index}`,
    type: "function",
    function: { name, arguments: JSON.stringify(input) },
  }));
  const [message, finish_reason] =
    calls.length > 0 ? [{ tool_calls }, "tool_calls"] : [{ content: LAST_WORDS }, "stop"];
  const chunk = (choice) => ["", { id: `turn_${turn}`, choices: [{ index: 0, ...choice }] }];
  return [chunk({ delta: { role: "assistant", ...message } }), chunk({ delta: {}, finish_reason })];
}

function geminiEvents(calls) {
  const parts = calls.map(({ name, input }) => ({ functionCall: { name, args: input } }));
  const content = { role: "model", parts: parts.length > 0 ? parts : [{ text: LAST_WORDS }] };
  return [["", { candidates: [{ content, finishReason: "STOP" }] }]];
}

const APIS = [
  [/\/responses$/, responsesEvents],
  [/\/chat\/completions$/, completionEvents],
  [/:streamGenerateContent$/, geminiEvents],
];

/**
 * Runs a client against a model that takes `steps`, and then stops. A step is a call, a list of parallel calls, or a
 * function that returns one of these. `start(url)` runs the client.
 */
export async function runScript(steps, start) {
  const requests = [];
  const answer = async (path, body) => {
    const [, eventsOf] = APIS.find(([pattern]) => pattern.test(path)) ?? [];
    if (!eventsOf || !body) return undefined;
    // A request without tools is the client's own, for example for a title.
    if (!/"tools":\[\{/.test(JSON.stringify(body))) return eventsOf([], "aside");
    const step = steps[requests.push(body) - 1] ?? [];
    return eventsOf([typeof step === "function" ? await step() : step].flat(), requests.length);
  };
  const { status, stdout, stderr } = await withModelServer(answer, start);
  return {
    status,
    /** The client's output, which is what the user sees. */
    shown: stdout + stderr,
    requests,
    turns: requests.length,
    /** The last request to the model, as JSON. */
    sent: JSON.stringify(requests.at(-1) ?? {}),
  };
}
