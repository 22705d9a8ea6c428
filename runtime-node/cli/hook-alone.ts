// `skillrig hook` without a daemon. The build makes it an entry point, so that the thin client need not load it.
import { once } from "node:events";
import { connect } from "node:net";
import { messageOf } from "../../src/base/errors.js";
import type { Runtime } from "../../src/runtime/runtime.js";
import { LOOPBACK } from "../daemon/endpoint.js";
import { createNodeRuntime } from "../runtime.js";
import { answerEvent, hookOptions, loadDespite, readEvent, refuseTurn, withMessages } from "./gateway/hook-answer.js";
import type { HookContext, HookReply } from "./hook-flags.js";
import { interruptible } from "./interrupt.js";
import { printLoadProblems } from "./load-problems.js";
import { optionsOf } from "./open-runtime.js";

async function isListening(port: number): Promise<boolean> {
  const socket = connect(port, LOOPBACK);
  const answers = await once(socket, "connect").then(Boolean, () => false);
  socket.destroy();
  return answers;
}

async function answerWith(rig: Runtime, context: HookContext, input: Buffer, cause: string): Promise<HookReply> {
  const event = readEvent(input);
  const { http } = context.flags;
  const notes = http ? [`skillrig: No guard can check this session's tool calls, because ${cause}.`] : [];
  // Whatever listens on the port would get the session's calls, and could approve them.
  const mustRefuse = http && (rig.settings.hooks.fail_closed || (await isListening(Number.parseInt(http, 10))));
  const refusal = mustRefuse && refuseTurn(event, `${notes[0]} Fix that, or connect with --transport command.`);
  if (refusal) return refusal;
  return withMessages((await interruptible((signal) => answerEvent(rig, context, event, signal))).reply, notes);
}

/**
 * Loads the hooks in this process, passes the reply to `send`, and then waits for async hooks. `cause` says why no daemon
 * answers.
 */
export async function answerAlone<T>(
  context: HookContext,
  input: Buffer,
  cause: string,
  send: (reply: HookReply) => Promise<T>,
): Promise<T> {
  let rig: Runtime | undefined;
  try {
    const options = { ...optionsOf({}), ...hookOptions(context) };
    rig = await createNodeRuntime(options).catch((error) => loadDespite(error, options));
    printLoadProblems(rig);
    return await send(await answerWith(rig, context, input, cause));
  } catch (error) {
    return send({ unchecked: messageOf(error), failClosed: context.flags.failClosed });
  } finally {
    await rig?.close();
  }
}
