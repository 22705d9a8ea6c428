import { messageOf } from "../base/errors.js";
import { own } from "../base/json.js";
import type { HookOutput } from "../protocols/protocol.js";
import { answered, type HandlerContext, type HookCall, unanswered } from "./handlers/call.js";
import { runDelegated } from "./handlers/delegate.js";
import { runHttp } from "./handlers/http.js";
import { runNative } from "./handlers/native.js";
import { runProcess } from "./handlers/process.js";

function callHandler(call: HookCall, context: HandlerContext): Promise<HookOutput> | HookOutput {
  const { handler, name } = call.hook;
  const mock = own(context.replies ?? {}, name);
  if (mock)
    return {
      ...answered("mock", mock.stdout ?? ""),
      stderr: mock.stderr ?? "",
      exitCode: mock.exit_code ?? 0,
      status: mock.status,
    };
  switch (handler.kind) {
    case "process":
      return runProcess(handler, call, context);
    case "http":
      return runHttp(handler, call, context);
    case "delegated":
      return runDelegated(handler, call, context);
    case "native":
      return runNative(handler, call, context);
    case "invalid":
      return unanswered("none", `cannot start, because its declaration is invalid: ${handler.why}`);
  }
}

/** Calls a hook's handler and returns its raw output. It never rejects. */
export async function runHook(call: HookCall, context: HandlerContext): Promise<HookOutput> {
  try {
    return await callHandler(call, context);
  } catch (error) {
    return unanswered("none", `cannot start: ${messageOf(error)}`);
  }
}
