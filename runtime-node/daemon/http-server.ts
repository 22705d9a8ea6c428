import { timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { messageOf } from "../../src/base/errors.js";
import type { JsonObject } from "../../src/base/json.js";
import { MIB } from "../../src/execution/executor.js";
import { type Endpoint, LOOPBACK } from "./endpoint.js";
import { log } from "./log.js";

/** Answers an HTTP hook of the named connection. */
export type HttpHandler = (connection: string, event: Buffer, signal: AbortSignal) => Promise<JsonObject>;

const ROUTE = /^\/skillrig\/([0-9a-f]{8})\/hooks\/claude-code$/;
/** The rest of a larger event is dropped. It then cannot be parsed, which is a lapse. */
const MAX_EVENT_BYTES = 128 * MIB;

function refusalOf({ headers }: IncomingMessage, { port, secret }: Endpoint): [number, string] | undefined {
  // A browser adds Origin to a page's POST. It sends the page's own name as Host if that name was pointed at loopback.
  if (headers.origin !== undefined || headers.host !== `${LOOPBACK}:${port}`)
    return [403, "Web pages cannot call the daemon."];
  const [given, wanted] = [Buffer.from(headers.authorization ?? ""), Buffer.from(`Bearer ${secret}`)];
  if (given.length === wanted.length && timingSafeEqual(given, wanted)) return undefined;
  return [401, "The secret is wrong. The next prompt repairs the settings."];
}

function send(response: ServerResponse, status: number, body: JsonObject): void {
  const text = JSON.stringify(body);
  response.writeHead(status, { "content-type": "application/json", "content-length": Buffer.byteLength(text) });
  response.end(text);
}

function respond(request: IncomingMessage, response: ServerResponse, endpoint: Endpoint, handle: HttpHandler): void {
  const [, connection] = (request.method === "POST" && ROUTE.exec(request.url ?? "")) || [];
  const refusal = refusalOf(request, endpoint);
  if (refusal || !connection) {
    const [status, error] = refusal ?? [404, "There is no such route."];
    send(response.setHeader("connection", "close"), status, { error });
    return;
  }
  const chunks: Buffer[] = [];
  let size = 0;
  const controller = new AbortController();
  response.on("close", () => response.writableEnded || controller.abort(new Error("The agent cancelled the hook.")));
  request.on("data", (chunk: Buffer) => {
    size += chunk.length;
    if (size <= MAX_EVENT_BYTES) chunks.push(chunk);
  });
  request.on("end", () =>
    handle(connection, Buffer.concat(chunks), controller.signal).then(
      (body) => send(response, 200, body),
      (error) => {
        log(`An HTTP hook failed: ${messageOf(error)}`);
        send(response, 500, { error: messageOf(error) });
      },
    ),
  );
}

/** Listens for HTTP hooks. It rejects if the port is taken. */
export async function listenForHooks(endpoint: Endpoint, handle: HttpHandler): Promise<Server> {
  const server = createServer((request, response) => respond(request, response, endpoint, handle));
  // This is longer than a client keeps an idle connection, so that none is closed just as a request is sent on it.
  server.keepAliveTimeout = 10 * 60_000;
  await once(server.listen(endpoint.port, LOOPBACK), "listening");
  return server;
}
