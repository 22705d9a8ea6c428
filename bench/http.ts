import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { BIN, folderOf, PLAIN_ENV } from "./fixtures.js";

/** The variables of a server, and of the command that calls it. */
export const GATEWAY_ENV = { ...PLAIN_ENV, SKILLRIG_TOKEN: "bench-0123456789abcdef" };

/** A server on loopback that this process started. */
export interface Server {
  url: string;
  pid: number;
  stop(): Promise<unknown>;
}

/** Starts a Node program whose first line of output has its URL. The rest, its log, goes to a file. */
export async function startServer(args: string[]): Promise<Server> {
  const home = folderOf({});
  const log = openSync(`${home}/log`, "w");
  const child = spawn(process.execPath, args, {
    env: { ...GATEWAY_ENV, HOME: home },
    stdio: ["ignore", log, "ignore"],
  });
  closeSync(log);
  const exited = once(child, "exit");
  process.on("exit", () => child.kill());
  for (let tries = 0; tries < 6000 && child.exitCode === null; tries++) {
    const url = /"url":"(.*?)"/.exec(readFileSync(`${home}/log`, "utf8"))?.[1];
    if (url) return { url, pid: child.pid ?? 0, stop: () => Promise.all([child.kill(), exited]) };
    await sleep(10);
  }
  throw new Error(`${args.join(" ")} did not start.`);
}

/** Starts `skillrig serve` on a folder. */
export const startGateway = (dir: string, ...flags: string[]) =>
  startServer([BIN, "serve", "--json", "--port", "0", "--dir", dir, ...flags]);

/**
 * Sends `total` POSTs over `clients` keep-alive connections, and returns each request's time and the rate. It
 * implements minimal HTTP itself, because on two cores a real client would be the bottleneck.
 */
export async function flood(
  url: string,
  { total, clients }: { total: number; clients: number },
  bodyOf: (round: number, client: number) => object,
  check: (answer: string, round: number) => boolean,
) {
  const { hostname, port, pathname, host } = new URL(url);
  const head = `POST ${pathname} HTTP/1.1\r\nhost: ${host}\r\ncontent-type: application/json\r\nauthorization: Bearer ${GATEWAY_ENV.SKILLRIG_TOKEN}\r\n`;
  const times: number[] = [];
  let next = 0;
  const client = (id: number) =>
    new Promise<void>((done, failed) => {
      const socket = connect({ host: hostname, port: Number(port), noDelay: true }).setEncoding("latin1");
      let [round, sentAt, received] = [0, 0, ""];
      const send = () => {
        if (next >= total) return socket.end(done);
        [round, sentAt, received] = [next++, performance.now(), ""];
        const body = JSON.stringify(bodyOf(round, id));
        return socket.write(`${head}content-length: ${body.length}\r\n\r\n${body}`);
      };
      socket.setTimeout(60_000, () => socket.destroy(new Error("The server stopped answering.")));
      socket
        .on("connect", send)
        .on("error", failed)
        .on("data", (part) => {
          received += part;
          const start = received.indexOf("\r\n\r\n") + 4;
          const length = /content-length: (\d+)/i.exec(received)?.[1];
          if (start < 4 || (length ? received.length < start + Number(length) : !received.endsWith("0\r\n\r\n")))
            return;
          times.push(performance.now() - sentAt);
          if (received.startsWith("HTTP/1.1 200") && check(received.slice(start), round)) send();
          else socket.destroy(new Error(`A wrong answer: ${received}`));
        });
    });
  const began = performance.now();
  await Promise.all(Array.from({ length: clients }, (_, id) => client(id)));
  return { times, perSecond: (total / (performance.now() - began)) * 1000 };
}

/** The path of the dispatch that the benchmarks make. */
export const DISPATCH = "/api/hooks/dispatch/tool.pre_call";

/** The resident memory of a process, or of its first child if it has one. */
export function residentBytes(pid: number): number {
  const rows = execFileSync("ps", ["-A", "-o", "pid=,ppid=,rss="], { encoding: "utf8" })
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/).map(Number));
  return 1024 * ((rows.find((each) => each[1] === pid) ?? rows.find((each) => each[0] === pid))?.[2] ?? 0);
}
