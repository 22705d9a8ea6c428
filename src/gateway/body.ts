import { messageOf } from "../errors.js";
import { MAX_PAYLOAD_DEPTH } from "../hooks/events/occurrence.js";
import { nestsDeeperThan } from "../json.js";
import { Refusal } from "./errors.js";

/** The largest body that a request may have. */
const MAX_BODY_BYTES = 4 * 1024 * 1024;

const tooLarge = () => new Refusal("TOO_LARGE", "The body is over 4 MiB.");

async function readCounted({ body }: Request): Promise<string> {
  const reader = body?.getReader();
  const decoder = new TextDecoder();
  let [text, size] = ["", 0];
  for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
    size += chunk.value.length;
    if (size > MAX_BODY_BYTES) {
      reader?.releaseLock();
      throw tooLarge();
    }
    text += decoder.decode(chunk.value, { stream: true });
  }
  return text + decoder.decode();
}

/** Reads a request's JSON within the limits. No body at all is `{}`. */
export async function readJson(request: Request): Promise<unknown> {
  const stated = request.headers.has("transfer-encoding") ? null : request.headers.get("content-length");
  if (Number(stated) > MAX_BODY_BYTES) throw tooLarge();
  const text = await (stated === null ? readCounted(request) : request.text());
  let value: unknown;
  try {
    value = text === "" ? {} : JSON.parse(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text);
  } catch (error) {
    throw new Refusal("BAD_INPUT", `The body is not JSON: ${messageOf(error)}.`, "Send one JSON object, in UTF-8.");
  }
  if (nestsDeeperThan(value, MAX_PAYLOAD_DEPTH))
    throw new Refusal("BAD_INPUT", `The body nests more than ${MAX_PAYLOAD_DEPTH} deep.`);
  return value;
}
