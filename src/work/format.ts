// The stored format of work. Share links, saved work, examples and a served folder all use it.

import { isObject, type JsonObject } from "../base/json.js";
import type { MockReply } from "../dispatch/types.js";
import { badInput } from "./bad-input.js";
import { folderName, type Inputs, VIEWS, validateFiles, type Work, type WorkFile } from "./work.js";

/** The version of the format. A change to it needs a new number, and the old ones must still be read. */
const WORK_VERSION = 1;

type StoredContent = { mode: number } & ({ text: string } | { base64: string });

/** Work as plain JSON. */
export interface StoredWork extends Omit<Work, "files"> {
  version: number;
  files: ({ path: string } & StoredContent)[];
}

const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
/** Caches the encoded files, because work is saved while the user types, and only one file changes at a time. */
const stored = new WeakMap<WorkFile, StoredContent>();

/** Encodes bytes as base64. */
export function toBase64(bytes: Uint8Array): string {
  let binary = "";
  for (let at = 0; at < bytes.length; at += 8192) binary += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(binary);
}

/** Decodes base64. Throws if the text is not valid base64. */
export function fromBase64(text: string): Uint8Array {
  const binary = atob(text);
  return new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
}

function storeContent({ content, mode }: WorkFile): StoredContent {
  try {
    return { text: strictUtf8.decode(content), mode };
  } catch {
    return { base64: toBase64(content), mode };
  }
}

/** Converts work to plain JSON. */
export function storeWork({ files, ...rest }: Work): StoredWork {
  const entries = Array.from(files, ([path, file]) => {
    const content = stored.get(file) ?? storeContent(file);
    stored.set(file, content);
    return { path, ...content };
  });
  return { version: WORK_VERSION, ...rest, files: entries };
}

/** The error for work that cannot be read. */
export const damaged = () => badInput("The data is damaged or incomplete.");

/** The error for work in a newer format. */
export const tooNew = () => badInput("The data was saved by a newer playground.", "Upgrade skillrig to open it.");

function readFile(given: unknown): [string, WorkFile] {
  const { path, text, base64, mode = 0o644 } = isObject(given) ? given : ({} as JsonObject);
  if (typeof path !== "string" || typeof mode !== "number") throw damaged();
  const withContent = (content: Uint8Array): [string, WorkFile] => [path, { content, mode: (mode & 0o777) | 0o600 }];
  if (typeof text === "string") return withContent(new TextEncoder().encode(text));
  if (typeof base64 !== "string") throw damaged();
  try {
    return withContent(fromBase64(base64));
  } catch {
    throw damaged();
  }
}

/** Returns the properties that have one of these keys and a value of this type. */
function pick(from: JsonObject, type: "string" | "number" | "boolean", ...keys: string[]): JsonObject {
  return Object.fromEntries(keys.filter((key) => typeof from[key] === type).map((key) => [key, from[key]]));
}

function readReplies(given: JsonObject): Record<string, MockReply> {
  const read = (reply: JsonObject) => ({
    ...pick(reply, "string", "stdout", "stderr"),
    ...pick(reply, "number", "exit_code", "status"),
  });
  return Object.fromEntries(
    Object.entries(given).flatMap(([name, reply]) => (isObject(reply) ? [[name, read(reply)]] : [])),
  );
}

function readInputs(given: JsonObject): Inputs {
  const view = VIEWS.find((each) => each === given.view);
  return {
    ...pick(given, "string", "file", "event", "payload", "skill", "args", "scopes", "variables"),
    ...pick(given, "boolean", "runCommands"),
    ...(view && { view }),
    ...(isObject(given.replies) && { replies: readReplies(given.replies) }),
  };
}

/** Reads the output of `storeWork`. The input is untrusted, because anyone can edit a link. */
export function readWork(given: unknown): Work {
  if (!isObject(given) || typeof given.version !== "number") throw damaged();
  if (given.version > WORK_VERSION) throw tooNew();
  if (given.version !== WORK_VERSION || typeof given.name !== "string" || !Array.isArray(given.files)) throw damaged();
  return {
    name: folderName(given.name),
    files: validateFiles(new Map(given.files.map(readFile))),
    inputs: isObject(given.inputs) ? readInputs(given.inputs) : {},
    ...pick(given, "string", "origin"),
    ...pick(given, "boolean", "untouched"),
  };
}
