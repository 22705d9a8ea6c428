import { messageOf } from "../../base/errors.js";
import { DEPTH_HEADER } from "../../base/wire.js";
import { Capture } from "../../execution/capture.js";
import type { Handler } from "../../hooks/declaration.js";
import { inputText } from "../../protocols/input-text.js";
import type { HookOutput } from "../../protocols/protocol.js";
import { answered, type HandlerContext, type HookCall, unanswered } from "./call.js";
import { withinDeadline } from "./deadline.js";

const MAX_RESPONSE_BYTES = 1024 * 1024;

/** A variable in the value of a header: `$NAME` or `${NAME}`. */
export const HEADER_VARIABLE = /\$(?:\{(\w+)\}|([A-Za-z_]\w*))/g;

async function readBody({ body }: Response): Promise<Capture> {
  const capture = new Capture(MAX_RESPONSE_BYTES);
  const reader = body?.getReader();
  for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
    capture.write(chunk.value);
    if (capture.truncated) await reader?.cancel();
  }
  return capture;
}

/** Posts the event to a URL. A redirect is never followed, because it could lead to a URL that the operator has not allowed. */
export function runHttp(
  handler: Handler & { kind: "http" },
  call: HookCall,
  { depth, fetch }: HandlerContext,
): Promise<HookOutput> {
  return withinDeadline("http", call, async (signal) => {
    if (handler.refusal) return unanswered("http", `cannot start: ${handler.refusal}`);
    try {
      const headers = new Headers({ "content-type": "application/json" });
      for (const [name, value] of Object.entries(handler.headers)) headers.set(name, value);
      headers.set(DEPTH_HEADER, String(depth));
      const body = inputText(call.input);
      const response = await fetch(handler.url, { method: "POST", headers, body, redirect: "manual", signal });
      const capture = await readBody(response);
      const { truncated } = capture;
      return { ...answered("http", capture.text()), status: response.status, truncated, stdoutEnd: capture.end() };
    } catch (error) {
      signal.throwIfAborted();
      const cause = error instanceof Error && error.cause ? error.cause : error;
      return unanswered(
        "http",
        `got no answer from ${new URL(handler.url).origin}: ${messageOf(cause) || messageOf(error)}`,
      );
    }
  });
}
