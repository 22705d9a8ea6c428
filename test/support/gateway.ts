import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { createInterface } from "node:readline";
import { json } from "node:stream/consumers";
import { BIN } from "./cli.js";

export const TOKENS = { SKILLRIG_TOKEN: "caller-0123456789abcdef", SKILLRIG_ADMIN_TOKEN: "admin-0123456789abcdef" };

/** Starts `skillrig serve` on a free loopback port. The caller must `stop` it. */
export async function startGateway({ workspace, home }, args = [], env = TOKENS) {
  const child = spawn(process.execPath, [BIN, "serve", "--port", "0", "--json", ...args], {
    cwd: workspace,
    env: { PATH: process.env.PATH, HOME: home, ...env },
    detached: true,
  });
  const exited = once(child, "exit");
  const gateway = { child, log: [], stderr: "", url: "" };
  child.stderr.on("data", (text) => {
    gateway.stderr += text;
  });
  const lines = createInterface(child.stdout).on(
    "line",
    (line) => line.startsWith('{"') && gateway.log.push(JSON.parse(line)),
  );
  await Promise.race([once(lines, "line"), exited]);
  gateway.url = gateway.log.shift()?.url;
  if (!gateway.url) throw new Error(`serve did not start: ${gateway.stderr}`);

  /** Sends a request. `route` is a path, or a method and a path; with a body the method is POST. */
  const send = async (route, body = undefined, { token = env.SKILLRIG_TOKEN, ...headers } = {}) => {
    const [path, method = body === undefined ? "GET" : "POST"] = route.split(" ").reverse();
    const response = await fetch(gateway.url + path, {
      method,
      // workerd closes an idle connection after 5 s, and a test that has just blocked on a command would not have heard.
      headers: { connection: "close", ...(token && { authorization: `Bearer ${token}` }), ...headers },
      body: body?.constructor === Object ? JSON.stringify(body) : body,
      duplex: "half",
    });
    const text = await response.text();
    const isJson = response.headers.get("content-type") === "application/json";
    return {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      body: isJson ? JSON.parse(text) : text,
    };
  };
  /** Signals the command and workerd below it, and gives the exit code. */
  const stop = async (signal = "SIGTERM") => {
    if (child.exitCode === null && child.signalCode === null)
      process.kill(signal === "SIGKILL" ? -child.pid : child.pid, signal);
    return (await exited)[0];
  };
  return Object.assign(gateway, { send, stop });
}

/** A loopback server for HTTP hooks, which holds each request until `release` is called. The caller must `close` it. */
export async function startHeldServer() {
  const held = [];
  const server = createServer(async (request, response) =>
    held.push({ headers: request.headers, body: await json(request), response }),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    held,
    release() {
      for (const { response } of held.splice(0)) response.end();
    },
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
