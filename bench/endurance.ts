import { deepStrictEqual, strictEqual } from "node:assert";
import { callOf, denies, guardSkill, isDenied, runtimeOn } from "./fixtures.js";
import { DISPATCH, flood, GATEWAY_ENV, residentBytes, startGateway } from "./http.js";
import { megabytes, note } from "./report.js";

const CLIENTS = 50;
const PER_PASS = 2000;

async function loadOn(host: string, ...flags: string[]): Promise<void> {
  const gateway = await startGateway(guardSkill({ command: "./guard.wasm" }), ...flags);
  const sent = Array.from({ length: CLIENTS }, (): boolean[] => []);
  const bodyOf = (round: number, client: number) => {
    sent[client]?.push(isDenied(round));
    return { ...callOf(round), session_id: `s${client}` };
  };
  const isRight = (answer: string, round: number) =>
    answer.includes(`"decision":"${isDenied(round) ? "deny" : "none"}"`) && !answer.includes('"error"');
  const [sizes, rates]: [string[], number[]] = [[], []];
  for (let pass = 0; pass < 10; pass++) {
    rates.push((await flood(gateway.url + DISPATCH, { total: PER_PASS, clients: CLIENTS }, bodyOf, isRight)).perSecond);
    sizes.push(megabytes(residentBytes(gateway.pid)));
  }
  for (const [client, expected] of sent.entries()) {
    const response = await fetch(`${gateway.url}/api/hooks/runs?session=s${client}&last=1000`, {
      headers: { authorization: `Bearer ${GATEWAY_ENV.SKILLRIG_TOKEN}` },
    });
    const { runs } = (await response.json()) as { runs: { outcome: string }[] };
    deepStrictEqual(
      runs.map(({ outcome }) => outcome === "denied"),
      expected,
    );
  }
  note(
    `20,000 dispatches, ${CLIENTS} clients, ${host}`,
    `all decisions correct, one run record each; ${Math.round(rates.at(-1) ?? 0)} a second; resident memory after each 2,000: ${sizes.join(", ")}`,
  );
  await gateway.stop();
}

/** Many clients at once through a WASI hook, with the history on disk. */
export async function load(): Promise<void> {
  await loadOn("Node");
  await loadOn("workerd", "--edge");
}

/**
 * Measures resident memory, including worker threads, over many sandboxed dispatches. One in 100 is Python, and the
 * rest are WASI, JavaScript and shell.
 */
export async function memory(): Promise<void> {
  const hooks = [["./guard.wasm"], ["node", "./guard.mjs"], ["bash", "./guard.sh"], ["python3", "./guard.py"]];
  const rig = await runtimeOn(
    guardSkill(...hooks.map(([command, ...args], at) => ({ command, args, matcher: { tool_name: `T${at}` } }))),
    { executor: "sandbox" },
  );
  const sizes: string[] = [];
  for (let round = 1; round <= 100_000; round++) {
    strictEqual(
      await denies(rig, round, { ...callOf(round), tool_name: `T${round % 100 === 0 ? 3 : round % 3}` }),
      isDenied(round),
    );
    if (round % 20_000 !== 0) continue;
    globalThis.gc?.();
    sizes.push(megabytes(process.memoryUsage.rss()));
  }
  note("100,000 sandboxed dispatches", `resident memory after each 20,000: ${sizes.join(", ")}`);
  await rig.close();
}
