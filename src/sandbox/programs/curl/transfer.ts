import { fromLatin1 } from "../../encoding.js";
import { Stop } from "../../meter.js";
import type { Incoming } from "../../network.js";
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import type { Task } from "../../system/scheduler.js";
import { lack } from "../gnu/messages.js";
import { type CurlCommand, failTransfer } from "./options.js";
import type { Message } from "./request.js";

/** Makes one request. The time limit is that of `--max-time`. */
function* send(context: Context, url: URL, { method, headers, body }: Message, limitMs: number): Task<Incoming> {
  if (body !== undefined && /^(GET|HEAD)$/i.test(method)) lack(`a body in a ${method} request of curl`);
  const request = {
    url: url.href,
    method,
    headers,
    body: body === undefined ? body : fromLatin1(body),
    followRedirects: false,
  };
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timeout = () =>
    new Promise<"timeout">((resolve) => {
      if (limitMs < context.meter.remainingMs) timer = setTimeout(resolve, limitMs, "timeout");
    });
  const outcome = yield* context.await(() =>
    Promise.race([context.run.network(request), timeout()])
      .catch((error: unknown) => (error instanceof Stop ? Promise.reject(error) : "failure"))
      .finally(() => clearTimeout(timer)),
  );
  context.meter.spend(0);
  if (outcome === "timeout") failTransfer(28, `Operation timed out after ${Math.round(limitMs)} milliseconds`);
  return typeof outcome === "string"
    ? failTransfer(7, `Failed to connect to ${url.hostname}: Couldn't connect to server`)
    : outcome;
}

/** Makes a request and follows its redirects if `-L` asks for that. Each response is added to `responses`. */
export function* transfer(
  context: Context,
  { options }: CurlCommand,
  start: URL,
  first: Message,
  responses: Incoming[],
): Task<Incoming> {
  const endMs = context.meter.elapsedMs + (Number(options.maxTime) * 1000 || Infinity);
  const most = Number(options.maxRedirects ?? 50);
  for (let [url, message] = [start, first]; ; ) {
    const response = yield* send(context, url, message, endMs - context.meter.elapsedMs);
    const { status, headers } = response;
    responses.push(response);
    if (!options.follow || !headers.location || status < 300 || status > 399) return response;
    if (most >= 0 && responses.length > most) failTransfer(47, `Maximum (${most}) redirects followed`);
    url = URL.canParse(headers.location, url)
      ? new URL(headers.location, url)
      : failTransfer(3, "The redirect target URL could not be parsed");
    const dropsBody = message.body !== undefined && (status === 303 || (status < 303 && options.upload === undefined));
    const isKept = ([name]: [Bytes, Bytes]) =>
      !(dropsBody && name === "content-type") &&
      (url.origin === start.origin || !/^(authorization|cookie)$/.test(name));
    message = { ...message, headers: message.headers.filter(isKept) };
    if (dropsBody) message = { ...message, method: options.method ?? "GET", body: undefined };
  }
}
