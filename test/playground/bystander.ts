import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";

/** Another origin, which counts what it is asked. */
export async function bystander() {
  const heard = [];
  const server = createServer((request, response) => {
    heard.push(request.url);
    response.writeHead(200, { "access-control-allow-origin": "*" }).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise((resolve) => server.close(resolve).closeAllConnections()));
  return { heard, url: `http://127.0.0.1:${server.address().port}` };
}
