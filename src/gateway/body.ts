import { messageOf } from "../base/errors.js";
import { nestsDeeperThan } from "../base/json.js";
import { MAX_PAYLOAD_DEPTH } from "../events/hook-event.js";
import { MIB } from "../execution/executor.js";
import { HttpError } from "./errors.js";

/** The limits on size and time for reading and discarding the body of a rejected request. */
const MAX_DISCARDED_BYTES = 128 * MIB;
const MAX_DISCARD_MS = 2000;

/** How much of the start of an unreadable body is kept. */
const START_LENGTH = 16 * 1024;

/** A body that is too large or is not JSON. */
export class BodyError extends HttpError {
  /** The first part of its text. */
  readonly start: string;

  constructor(code: "TOO_LARGE" | "BAD_INPUT", message: string, hint: string, text: string) {
    super(code, message, hint);
    this.start = text.slice(0, START_LENGTH);
  }
}

/** Discards what is left of a body, and returns the start of that. */
async function discardRest(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<string> {
  let start = "";
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, MAX_DISCARD_MS);
  });
  const drain = async () => {
    for (let size = 0; size <= MAX_DISCARDED_BYTES; ) {
      const { value } = await reader.read();
      if (!value) return;
      if (size < START_LENGTH) start += new TextDecoder().decode(value.subarray(0, START_LENGTH));
      size += value.length;
    }
  };
  // The read fails if the caller has disconnected. The error does not matter, because nobody receives the response.
  await Promise.race([drain().catch(() => {}), late]);
  clearTimeout(timer);
  return start;
}

/**
 * Reads and discards the body of a rejected request. Closing a connection that has unread bytes resets it, and a caller
 * that is still sending then sees a network error instead of the 401 or 413.
 */
export async function discardBody(request: Request): Promise<void> {
  if (request.bodyUsed || Number(request.headers.get("content-length")) > MAX_DISCARDED_BYTES) return;
  if (request.body) await discardRest(request.body.getReader());
}

const tooLarge = (maxMib: number, start: string) =>
  new BodyError("TOO_LARGE", `The body is over ${maxMib} MiB.`, "Raise gateway.max_body_mib.", start);

/** Reads a body of unknown length. */
async function readCounted({ body }: Request, maxMib: number): Promise<string> {
  if (!body) return "";
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let [text, size] = ["", 0];
  for (let chunk = await reader.read(); chunk.value; chunk = await reader.read()) {
    size += chunk.value.length;
    text += decoder.decode(chunk.value, { stream: true });
    if (size > maxMib * MIB) {
      await discardRest(reader);
      throw tooLarge(maxMib, text);
    }
  }
  return text + decoder.decode();
}

/** Reads a request's JSON body, within the limits on size and depth. An empty body is read as `{}`. */
export async function readJson(request: Request, maxMib: number): Promise<unknown> {
  const contentLength = request.headers.has("transfer-encoding") ? null : request.headers.get("content-length");
  if (Number(contentLength) > maxMib * MIB)
    throw tooLarge(maxMib, request.body ? await discardRest(request.body.getReader()) : "");
  const text = await (contentLength === null ? readCounted(request, maxMib) : request.text());
  let value: unknown;
  try {
    value = text === "" ? {} : JSON.parse(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text);
  } catch (error) {
    throw new BodyError(
      "BAD_INPUT",
      `The body is not JSON: ${messageOf(error)}.`,
      "Send one JSON object, in UTF-8.",
      text,
    );
  }
  if (nestsDeeperThan(value, MAX_PAYLOAD_DEPTH))
    throw new BodyError(
      "BAD_INPUT",
      `The body is nested more than ${MAX_PAYLOAD_DEPTH} levels deep.`,
      "Send flatter JSON.",
      text,
    );
  return value;
}
