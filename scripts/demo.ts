// Sends two tool calls through the example skills: one that they allow, and one that they deny.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

for (const [name, expected] of [
  ["push", 0],
  ["force-push", 2],
] as const) {
  const payload = `examples/payloads/${name}.json`;
  const args = ["dispatch", "tool.pre_call", "--dir", "examples/skills", "--payload", payload];
  console.log(`\nThe agent wants to run: ${JSON.parse(readFileSync(payload, "utf8")).tool_input.command}`);
  console.log(`$ skillrig ${args.join(" ")}`);
  const { status } = spawnSync(process.execPath, ["dist/cli.cjs", ...args], { stdio: "inherit" });
  console.log(status === 0 ? "The call is allowed to go ahead." : `The call is stopped (exit ${status}).`);
  if (status !== expected) process.exitCode = 1;
}
