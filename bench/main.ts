// `npm run bench` runs every part; `npm run bench -- wasi gateway` runs the named ones. Each has a process of its own,
// since the cost of a spawn grows with the size of its parent.
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { HEADING } from "./report.js";

const PARTS: Record<string, () => Promise<void>> = {
  wasi: async () => (await import("./executors.js")).wasi(),
  extism: async () => (await import("./extism.js")).extism(),
  javascript: async () => (await import("./executors.js")).javascript(),
  shell: async () => (await import("./executors.js")).shell(),
  python: async () => (await import("./executors.js")).python(),
  subprocess: async () => (await import("./executors.js")).subprocess(),
  matching: async () => (await import("./matching.js")).matching(),
  loading: async () => (await import("./loading.js")).loading(),
  scaling: async () => (await import("./scaling.js")).scaling(),
  gateway: async () => (await import("./gateway.js")).throughput(),
  command: async () => (await import("./gateway.js")).command(),
  edge: async () => (await import("./edge.js")).edge(),
  load: async () => (await import("./endurance.js")).load(),
  memory: async () => (await import("./endurance.js")).memory(),
};

const [first, ...rest] = process.argv.slice(2);
if (first === "--part") await PARTS[rest[0] ?? ""]?.();
else {
  const names = first ? [first, ...rest] : Object.keys(PARTS);
  const unknown = names.find((name) => !(name in PARTS));
  if (unknown) throw new Error(`There is no part "${unknown}". The parts are: ${Object.keys(PARTS).join(", ")}.`);
  console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}\n\n${HEADING}`);
  for (const name of names) {
    const args = [...process.execArgv, "--expose-gc", process.argv[1] ?? "", "--part", name];
    if (spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
  }
}
