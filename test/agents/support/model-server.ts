import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";

/**
 * Runs `use` with the URL of a model API on loopback. `answer(path, body)` returns the server-sent events of a reply, as
 * `[name, data]` pairs whose name may be empty, or `undefined` for a path that the API lacks.
 */
export async function withModelServer(answer, use) {
  const errors = [];
  const server = createServer(async (request, response) => {
    try {
      const body = request.method === "POST" ? await json(request) : undefined;
      const events = await answer(new URL(request.url, "http://model").pathname, body);
      response.writeHead(events ? 200 : 404, { "content-type": "text/event-stream" });
      for (const [name, data] of events ?? []) {
        response.write(`${name ? `event: ${name}\n` : ""}data: ${JSON.stringify(data)}\n\n`);
      }
    } catch (error) {
      errors.push(error);
      response.writeHead(400);
    }
    response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    const result = await use(`http://127.0.0.1:${server.address().port}`);
    if (errors.length > 0) throw errors[0];
    return result;
  } finally {
    server.close().closeAllConnections();
  }
}
