import { BIN, callOf, guardSkill, spawned } from "./fixtures.js";
import { DISPATCH, flood, GATEWAY_ENV, type Server, startGateway, startServer } from "./http.js";
import { compare, note, percentile, row } from "./report.js";

const NO_MATCH = { command: "./guard.wasm", matcher: { tool_name: "Write" } };

/**
 * Compares the gateway's requests per second with a bare echo server. No hook matches, but requests have a token and a
 * session, and are logged.
 */
export async function throughput(): Promise<void> {
  const dir = guardSkill(NO_MATCH);
  const servers = [
    await startGateway(dir),
    await startServer(["bench/out/echo.js"]),
    await startGateway(dir, "--edge"),
  ];
  const bodyOf = (round: number, client: number) => ({ ...callOf(round), session_id: `s${client}` });
  const burst = ({ url }: Server, total: number) =>
    flood(url + DISPATCH, { total, clients: 32 }, bodyOf, (answer, round) => answer.includes(`topic-${round}"`));

  const results = servers.map(() => ({ times: [] as number[], rates: [] as number[] }));
  for (let pass = 0; pass < 6; pass++) {
    for (const [at, server] of servers.entries()) {
      const { times, perSecond } = await burst(server, at === 2 ? 2000 : 20_000);
      // The first pass warms up each server.
      if (pass > 0)
        results[at] = {
          times: [...(results[at]?.times ?? []), ...times],
          rates: [...(results[at]?.rates ?? []), perSecond],
        };
    }
  }
  const [node, echo, edge] = results.map(({ times, rates }) => ({ times, rate: percentile(rates, 0.5) }));
  if (!node || !echo || !edge) return;
  row(
    ["The gateway on Node, no hook matching", node.times],
    ["a bare Hono echo", echo.times],
    { share: 0.7 },
    echo.rate / node.rate,
  );
  row(
    ["The gateway in workerd, under miniflare", edge.times],
    ["a bare Hono echo on Node", echo.times],
    {},
    echo.rate / edge.rate,
  );
  note(
    "  requests a second",
    `Node ${Math.round(node.rate)}, echo ${Math.round(echo.rate)}, workerd ${Math.round(edge.rate)}`,
  );
  await Promise.all(servers.map((server) => server.stop()));
}

/** Measures the whole process of `skillrig hook --url`. */
export async function command(): Promise<void> {
  const gateway = await startGateway(guardSkill(NO_MATCH));
  const run = (args: string[]) => (round: number) =>
    spawned(process.execPath, args, JSON.stringify({ ...callOf(round), hook_event_name: "PreToolUse" }), GATEWAY_ENV);
  const [hook, bare] = [run([BIN, "hook", "--url", gateway.url]), run(["-e", "0"])];
  await compare(
    ["skillrig hook --url", hook],
    ["node -e 0", async (round) => `${await bare(round)}{}\n`],
    { within: 1.5 },
    { rounds: 100, block: 10 },
  );
  await gateway.stop();
}
