import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import type { Task } from "../../system/scheduler.js";
import { fail, lack } from "../gnu/messages.js";
import { baseName } from "../gnu/paths.js";
import { type CurlCommand, failTransfer } from "./options.js";

/** What is sent to each URL. */
export interface Message {
  method: string;
  headers: [name: Bytes, value: Bytes][];
  body: Bytes | undefined;
  /** What `-G` adds to the URL. */
  query: Bytes | undefined;
}

const FILE_TYPES = new Map(
  Object.entries({
    txt: "text/plain",
    html: "text/html",
    png: "image/png",
    jpg: "image/jpeg",
    gif: "image/gif",
    pdf: "application/pdf",
    xml: "application/xml",
  }),
);

function* readFile(context: Context, name: Bytes): Task<Bytes> {
  if (name !== "-" && !context.find(name)) failTransfer(26, `Failed to open/read local data from ${name}`);
  return yield* context.open(name).all();
}

const percent = (byte: Bytes) =>
  byte === " " ? "+" : `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;

/** The value of one of the options `--data…` and `--json`. */
function* dataOf(context: Context, key: string, value: Bytes): Task<Bytes> {
  if (key === "encodedData") {
    const [, name = "", mark, rest = value] = /^([^=]*)(=)(.*)/s.exec(value) ?? /^([^@]*)(@)(.*)/s.exec(value) ?? [];
    return (name && `${name}=`) + (mark === "@" ? yield* readFile(context, rest) : rest).replace(/[^\w.~-]/g, percent);
  }
  if (key === "rawData" || !value.startsWith("@")) return value;
  if (value !== "@-" && !context.find(value.slice(1))) lack("curl with data from a file that does not exist");
  const content = yield* readFile(context, value.slice(1));
  return key === "data" ? content.replace(/[\r\n]/g, "") : content;
}

/** One part of a `multipart/form-data` body. */
function* partOf(context: Context, key: string, field: Bytes): Task<Bytes> {
  const [, name, value = ""] = /^([^="]+)=(.*)/s.exec(field) ?? lack("this form of curl -F");
  const start = `Content-Disposition: form-data; name="${name}"`;
  if (key === "formText") return `${start}\r\n\r\n${value}`;
  const [, mark, text = "", typed] =
    /^([@<]?)(?!["( ])([^;]*)(?<! )(?:;type=([\w./+-]+))?$/s.exec(value) ?? lack("this form of curl -F");
  const type =
    typed ?? (mark === "@" && (FILE_TYPES.get(text.slice(text.lastIndexOf(".") + 1)) ?? "application/octet-stream"));
  const fileName = mark === "@" ? `; filename="${baseName(text)}"` : "";
  return `${start}${fileName}${type ? `\r\nContent-Type: ${type}` : ""}\r\n\r\n${mark ? yield* readFile(context, text) : text}`;
}

/** Builds the request that a command line describes. */
export function* messageOf(context: Context, { options, given }: CurlCommand): Task<Message> {
  const boundary = "-".repeat(24) + Math.random().toString(16).slice(2).padEnd(16, "0");
  const typedHeaders: Bytes[] = [];
  let [data, form]: [Bytes | undefined, Bytes] = [undefined, ""];
  for (const { key, value = "" } of given) {
    if (key === "header")
      typedHeaders.push(
        ...(value.startsWith("@") ? (yield* readFile(context, value.slice(1))).split(/\r?\n/) : [value]),
      );
    else if (key.startsWith("form")) form += `--${boundary}\r\n${yield* partOf(context, key, value)}\r\n`;
    else if (/data|json/i.test(key))
      data = (data ? data + (key === "json" ? "" : "&") : "") + (yield* dataOf(context, key, value));
  }
  const { user, bearer, cookie, upload, json } = options;
  if (user?.includes(":") === false || cookie?.includes("=") === false)
    lack("password prompts and cookie files in curl");
  const sent = options.get ? undefined : data;
  if ([sent, form || undefined, upload, options.head].filter((each) => each !== undefined).length > 1) {
    fail("You can only select one HTTP request method!", 2);
  }
  const body = form ? `${form}--${boundary}--\r\n` : upload === undefined ? sent : yield* readFile(context, upload);
  const defaults = {
    authorization: bearer ? `Bearer ${bearer}` : user && `Basic ${btoa(user)}`,
    "user-agent": options.agent ?? "curl/7.88.1",
    accept: json === undefined ? "*/*" : "application/json",
    referer: options.referer,
    cookie,
    "content-type": form
      ? `multipart/form-data; boundary=${boundary}`
      : json === undefined
        ? sent !== undefined && "application/x-www-form-urlencoded"
        : "application/json",
  };
  // `Name:` with no value removes a default header.
  const headers = typedHeaders.flatMap((line): Message["headers"] => {
    const [, name, value = ""] = /^([^:]+):[ \t]*(.*)$/s.exec(line) ?? [];
    if (/^(host|transfer-encoding)$/i.test(name ?? "") || (!name && line.endsWith(";")))
      lack(`the header ${name ?? line} in curl`);
    return name ? [[name.toLowerCase(), value]] : [];
  });
  for (const [name, value] of Object.entries(defaults)) {
    if (value && !headers.some(([typed]) => typed === name)) headers.push([name, value]);
  }
  const method =
    options.method ?? (options.head ? "HEAD" : upload !== undefined ? "PUT" : body === undefined ? "GET" : "POST");
  return { method, headers: headers.filter(([, value]) => value), body, query: options.get && data };
}
