import { toLatin1 } from "../../encoding.js";
import type { Incoming } from "../../network.js";
import type { Bytes } from "../../system/bytes.js";
import { decode } from "../../system/bytes.js";
import type { Context, Program } from "../../system/context.js";
import { Failure, Unsupported } from "../../system/errors.js";
import type { Task } from "../../system/scheduler.js";
import { attempt, fail, lack, unescaped } from "../gnu/messages.js";
import { baseName } from "../gnu/paths.js";
import { type CurlCommand, failTransfer, parseCurl } from "./options.js";
import { type Message, messageOf } from "./request.js";
import { transfer } from "./transfer.js";

/** The statuses after which `--retry` tries again. */
const TRANSIENT = [408, 429, 500, 502, 503, 504];

function readCommand(context: Context): CurlCommand {
  try {
    return parseCurl({ name: context.name, args: context.args });
  } catch (error) {
    // curl has some 250 long options, so any unknown one counts as a gap.
    const option = error instanceof Failure && /^unrecognized option '(.*)'/.exec(error.message)?.[1];
    throw option ? new Unsupported(`curl ${option}`) : error;
  }
}

/** Reads a URL. A user name and password in it become a header of the message that is returned. */
function readUrl({ options }: CurlCommand, typed: Bytes, message: Message): [URL, Message] {
  if (!options.noGlobs && /[{}]|\[(?![\da-f:]*\])/i.test(typed)) lack("ranges and lists in a URL of curl");
  const text = decode(/^\w+:\/\//.test(typed) ? typed : `http://${typed}`);
  if (/[^!-~\x80-\xff]/.test(typed) || !URL.canParse(text))
    failTransfer(3, "URL using bad/illegal format or missing URL");
  const url = new URL(text);
  if (!/^https?:$/.test(url.protocol)) lack(`${url.protocol} URLs in curl`);
  if (message.query) url.search += (url.search ? "&" : "") + decode(message.query);
  if (options.upload && options.upload !== "-" && url.pathname.endsWith("/"))
    url.pathname += decode(baseName(options.upload));
  if (!url.username) return [url, message];
  const login = `${url.username}:${url.password}`.replace(
    /%([\da-f]{2})/gi,
    (_typed, hex) => unescaped(`x${hex}`) ?? "",
  );
  url.username = url.password = "";
  const isSet = message.headers.some(([name]) => name === "authorization");
  return [
    url,
    isSet ? message : { ...message, headers: [...message.headers, ["authorization", `Basic ${btoa(login)}`]] },
  ];
}

function headOf(context: Context, { status, statusText, headers }: Incoming): Bytes {
  context.run.notes.warn(
    "curl",
    "The sandbox's curl shows response headers sorted and in lower case, and always names HTTP/1.1.",
  );
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  return `HTTP/1.1 ${status} ${statusText}\r\n${lines.join("")}\r\n`;
}

function writeOut(format: Bytes, facts: Record<string, Bytes | number>): Bytes {
  return format.replace(/%%|%(\w*)\{([^}]*)\}|\\([nrt])/g, (typed, kind, name, letter) => {
    if (name === undefined) return letter ? (unescaped(letter) ?? typed) : "%";
    return !kind && Object.hasOwn(facts, name) ? String(facts[name]) : lack(`curl -w ${typed}`);
  });
}

/** Fetches one URL. `output` is the file for its body, and `-` is standard output. */
function* fetchUrl(
  context: Context,
  command: CurlCommand,
  typed: Bytes,
  template: Message,
  output: Bytes | undefined,
): Task<number> {
  const { options } = command;
  const startMs = context.meter.elapsedMs;
  const responses: Incoming[] = [];
  const write = (name: Bytes, bytes: Bytes) => {
    const writer =
      name === "-" ? undefined : attempt(`(23) Failed to open the file ${name}`, () => context.create(name), 23);
    (writer ?? context.stdout).write(bytes);
    writer?.close();
  };
  const report = ({ message, status }: Failure) => {
    if (!options.silent || options.showError) context.warn(message);
    return status;
  };
  let [status, size] = [0, 0];
  for (let tries = 0; tries <= Number(options.retries ?? 0); tries++) {
    if (tries > 0) yield* context.sleep(1000 * (Number(options.retryDelay) || 2 ** (tries - 1)));
    responses.length = 0;
    try {
      const [url, message] = readUrl(command, typed, template);
      const file =
        output ??
        (url.pathname.split("/").pop() || failTransfer(23, "Failed writing received data to disk/application"));
      const response = yield* transfer(context, command, url, message, responses);
      const heads = () => responses.map((each) => headOf(context, each)).join("");
      if (options.verbose)
        context.printError(
          `> ${message.method} ${url.pathname}${url.search} HTTP/1.1\r\n${heads().replace(/^(?=.*\r\n)/gm, "< ")}`,
        );
      if (options.headerFile) write(options.headerFile, heads());
      const isRefused = response.status >= 400;
      const body = isRefused && options.fail ? undefined : toLatin1(response.body);
      const shown = options.include || options.head ? heads() + (body ?? "") : body;
      size = body?.length ?? 0;
      if (shown !== undefined) write(file, shown);
      if (isRefused && (options.fail || options.failWithBody))
        failTransfer(22, `The requested URL returned error: ${response.status}`);
      status = 0;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (error.status === 7 && options.insecure && typed.startsWith("https"))
        context.run.notes.lack("curl --insecure");
      status = report(error);
    }
    if (status !== 28 && !TRANSIENT.includes(responses.at(-1)?.status ?? 0)) break;
  }
  const last = responses.at(-1);
  const code = String(last?.status ?? 0).padStart(3, "0");
  const format = options.writeOut ?? "";
  if (format.startsWith("@")) lack("curl -w with a file");
  context.print(
    writeOut(format, {
      http_code: code,
      response_code: code,
      content_type: last?.headers["content-type"] ?? "",
      size_download: size,
      num_redirects: Math.max(0, responses.length - 1),
      url_effective: last?.url ?? typed,
      time_total: ((context.meter.elapsedMs - startMs) / 1000).toFixed(6),
      exitcode: status,
    }),
  );
  return status;
}

/** Makes HTTP requests to the URLs that were granted. It shows no progress meter. */
export const curl: Program = function* (context) {
  const command = readCommand(context);
  const { options, given, operands } = command;
  for (const value of [
    options.maxTime,
    options.connectTime,
    options.retries,
    options.retryDelay,
    options.maxRedirects,
  ]) {
    if (!/^(-1|\d+\.?\d*|\.\d+)$/.test(value ?? "0")) fail("option: expected a proper numerical parameter", 2);
  }
  const urls = [...given.flatMap(({ key, value = "" }) => (key === "url" ? [value] : [])), ...operands];
  if (urls.length === 0) fail("no URL specified!", 2);
  const outputs = given.filter(({ key }) => key === "output" || key === "remoteName");
  const message = yield* messageOf(context, command);
  let status = 0;
  for (const [at, url] of urls.entries())
    status = yield* fetchUrl(context, command, url, message, (outputs[at] ?? { value: "-" }).value);
  return status;
};
