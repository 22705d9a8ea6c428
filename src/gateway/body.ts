import { messageOf } from "../base/errors.js";
import { nestsDeeperThan } from "../base/json.js";
import { MAX_PAYLOAD_DEPTH } from "../events/hook-event.js";
import { HttpError } from "./errors.js";

/** The largest body that a request may have. */
const MAX_BODY_BYTES = 4 * 1024 * 1024;

/** The limits on size and time for reading and discarding the body of a rejected request. */
const MAX_DISCARDED_BYTES = 64 * 1024 * 1024;
const MAX_DISCARD_MS = 2000;

const tooLarge = () => new HttpError("TOO_LARGE", "The body is over 4 MiB.");

async function discardRest(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, MAX_DISCARD_MS);
  });
  const drain = async () => {
    for (let size = 0; size <= MAX_DISCARDED_BYTES; ) {
      const { value } = await reader.read();
      if (!value) return;
      size += value.length;
    }
  };
  // The read fails if the caller has disconnected. The error does not matter, because nobody receives the response.
  await Promise.race([drain().catch(() => {}), late]);
  clearTimeout(timer);
}

/**
 * Reads and discards the body of a rejected request. Closing a connection that has unread bytes resets it, and a caller
 * that is still sending then sees a network error instead of the 401 or 413.
 */
export async function discardBody(request: Request): Promise<void> {
  if (request.bodyUsed || Number(request.headers.get("content-length")) > MAX_DISCARDED_BYTES) return;
  if (request.body) await discardRest(request.body.getReader());
}

async function readCounted({ body }: Request): Promise<string> {
  if (!body) return "";
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let [text, size] = ["", 0];
  for (let chunk = await reader.read(); chunk.value; chunk = await reader.read()) {
    size += chunk.value.length;
    if (size > MAX_BODY_BYTES) {
      await discardRest(reader);
      throw tooLarge();
    }
    text += decoder.decode(chunk.value, { stream: true });
  }
  return text + decoder.decode();
}

/** Reads a request's JSON body, within the limits on size and depth. An empty body is read as `{}`. */
export async function readJson(request: Request): Promise<unknown> {
  const contentLength = request.headers.has("transfer-encoding") ? null : request.headers.get("content-length");
  if (Number(contentLength) > MAX_BODY_BYTES) throw tooLarge();
  const text = await (contentLength === null ? readCounted(request) : request.text());
  let value: unknown;
  try {
    value = text === "" ? {} : JSON.parse(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text);
  } catch (error) {
    throw new HttpError("BAD_INPUT", `The body is not JSON: ${messageOf(error)}.`, "Send one JSON object, in UTF-8.");
  }
  if (nestsDeeperThan(value, MAX_PAYLOAD_DEPTH))
    throw new HttpError("BAD_INPUT", `The body is nested more than ${MAX_PAYLOAD_DEPTH} levels deep.`);
  return value;
}
