import { asText, isObject, type JsonObject } from "../../base/json.js";
import { valueAt } from "../../files/document.js";
import type { DelegatedHandler, Handler } from "../../hooks/declaration.js";
import { embeddedObjects, excerpt } from "../../protocols/answer.js";
import type { HookOutput } from "../../protocols/protocol.js";
import { answered, type HandlerContext, type HookCall, unanswered } from "./call.js";
import { withinDeadline } from "./deadline.js";

/** Replaces each `${tool_input.path}` in a value. If it is the whole text, the value keeps its JSON type. */
function fillIn(value: unknown, event: JsonObject): unknown {
  if (Array.isArray(value)) return value.map((item) => fillIn(item, event));
  if (isObject(value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, fillIn(item, event)]));
  if (typeof value !== "string") return value;
  const named = (path: string) => valueAt(event, path.split(".")) ?? "";
  const whole = /^\$\{([\w.]+)\}$/.exec(value)?.[1];
  return whole ? named(whole) : value.replace(/\$\{([\w.]+)\}/g, (_typed, path: string) => asText(named(path)));
}

function withEvent(declared: DelegatedHandler, event: JsonObject): DelegatedHandler {
  if (declared.type === "mcp_tool") return { ...declared, input: fillIn(declared.input, event) as JsonObject };
  const prompt = declared.prompt.includes("$ARGUMENTS") ? declared.prompt : `${declared.prompt}\n\n$ARGUMENTS`;
  return { ...declared, prompt: prompt.replaceAll("$ARGUMENTS", () => JSON.stringify(event)) };
}

/** Hands a `prompt`, `agent` or `mcp_tool` handler to the host. */
export function runDelegated(
  { declared }: Handler & { kind: "delegated" },
  call: HookCall,
  { delegate, nest }: HandlerContext,
): Promise<HookOutput> {
  const { type } = declared;
  return withinDeadline(type, call, async (signal) => {
    if (!delegate) return unanswered(type, `cannot start: this host supplies no function for ${type} handlers`);
    const event = JSON.parse(JSON.stringify(call.input));
    const reply = await nest(() => delegate(withEvent(declared, event), { hook: call.hook.name, event, signal }));
    const text = typeof reply === "string" ? reply : (JSON.stringify(reply) ?? "");
    if (type === "mcp_tool") return answered(type, text);
    const { ok, reason } = embeddedObjects(text).findLast((each) => "ok" in each) ?? {};
    if (typeof ok !== "boolean") return unanswered(type, `got no { ok, reason } from the model: ${excerpt(text)}`);
    return ok
      ? answered(type, "")
      : { ...answered(type, ""), exitCode: 2, stderr: typeof reason === "string" ? reason : "" };
  });
}
