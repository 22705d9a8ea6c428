// `skillrig hook --url` runs before every tool call, so this file loads as little of skillrig and of Node as possible.
import type { IncomingMessage } from "node:http";
import { agentUrl, DEPTH_HEADER, DEPTH_VARIABLE, EXIT_HEADER, TOKEN_VARIABLES } from "../../src/base/wire.js";
import type { HookFlags } from "./hook-flags.js";
import { deliver } from "./hook-stdio.js";

/** How long to wait for the gateway: the longest default timeout of a hook, plus a margin. */
export const DEFAULT_TIMEOUT_SECONDS = 65;

async function post(url: URL, input: Buffer, seconds: number): Promise<{ response: IncomingMessage; text: string }> {
  const { request } = url.protocol === "https:" ? await import("node:https") : await import("node:http");
  const { [TOKEN_VARIABLES.caller]: token, [DEPTH_VARIABLE]: depth } = process.env;
  const headers = {
    "content-type": "application/json",
    ...(token && { authorization: `Bearer ${token.trim()}` }),
    ...(depth && { [DEPTH_HEADER]: depth }),
  };
  return new Promise((resolve, reject) => {
    const sent = request(url, { method: "POST", headers, agent: false }, (response) => {
      let text = "";
      response.setEncoding("utf8").on("data", (part) => (text += part));
      response.on("error", reject).on("end", () => resolve({ response, text }));
    });
    setTimeout(() => sent.destroy(new Error(`no answer in ${seconds} s`)), seconds * 1000).unref();
    sent.on("error", reject).end(input);
  });
}

async function askGateway(gateway: string, { agent, timeout = DEFAULT_TIMEOUT_SECONDS }: HookFlags, input: Buffer) {
  const { response, text } = await post(agentUrl(gateway, agent), input, timeout);
  const body = text.trimStart().startsWith("{") ? JSON.parse(text) : undefined;
  if (response.statusCode !== 200 || !body)
    throw new Error(`HTTP ${response.statusCode}, ${body?.error ?? "and the body is not JSON"}`);
  return { body, exitReason: response.headers[EXIT_HEADER] ? String(body.systemMessage) : undefined };
}

/** Sends an event to a gateway, and writes the gateway's answer to stdout. Returns the exit code. */
export async function forwardHook(flags: HookFlags, input: Buffer): Promise<number> {
  try {
    return deliver(await askGateway(flags.url ?? "", flags, input), { agent: flags.agent, input });
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    const { reportUnchecked } = await import("./hook-failure.js");
    return reportUnchecked(flags, input, `the gateway at ${flags.url} gave no answer (${message || code})`);
  }
}
