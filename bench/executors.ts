import { strictEqual } from "node:assert";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { callOf, denies, guardSkill, isDenied, PLAIN_ENV, runtimeOn, spawned } from "./fixtures.js";
import { compare, note, type Side } from "./report.js";

/** How many calls V8 needs to optimize an interpreter's hot paths. `cold` measures the first calls instead. */
const WARM_UP = 4000;

/** Runs the same script in the sandbox and with its native interpreter. */
async function sidesFor(work: string, command: string, script: string, program = command) {
  const dir = guardSkill({ command, args: [`./${script}`] });
  const rig = await runtimeOn(dir, { executor: "sandbox" });
  const peer = async (round: number) =>
    JSON.parse(await spawned(program, [join(dir, script)], JSON.stringify(callOf(round)), PLAIN_ENV)).deny === true;
  const sides: [Side, Side] = [
    [work, (round) => denies(rig, round)],
    [command, peer],
  ];
  return { sides, close: rig.close };
}

/** Compares a WASI hook with the cheapest possible process, which only echoes its input. */
export async function wasi(): Promise<void> {
  const rig = await runtimeOn(guardSkill({ command: "./guard.wasm" }));
  const cat = async (round: number) => {
    const input = JSON.stringify(callOf(round));
    return (await spawned("cat", [], input, PLAIN_ENV)) === input && isDenied(round);
  };
  await compare(
    ["A WASI hook", (round) => denies(rig, round)],
    ["spawning cat", cat],
    { faster: 15 },
    { rounds: 2000, block: 200, warm: 2000 },
  );
  await rig.close();
}

/** A JavaScript hook. */
export async function javascript(): Promise<void> {
  const { sides, close } = await sidesFor("A JavaScript hook", "node", "guard.mjs", process.execPath);
  for (let round = 0; round < WARM_UP; round++) await sides[0][1](round);
  await compare(...sides, { faster: 50 }, { block: 50 });
  await close();
}

/** A bash and jq hook. */
export async function shell(): Promise<void> {
  const { sides, close } = await sidesFor("A bash and jq hook", "bash", "guard.sh");
  for (let round = 0; round < WARM_UP; round++) await sides[0][1](round);
  await compare(...sides, { faster: 50 }, { block: 50 });
  await close();
}

/** Compares a Python hook with the interpreter's own binary, bypassing any version manager's wrapper script. */
export async function python(): Promise<void> {
  const program = execFileSync("python3", ["-c", "import sys; print(sys.executable)"], { encoding: "utf8" }).trim();
  const {
    sides: [[, ours], theirs],
    close,
  } = await sidesFor("", "python3", "guard.py", program);
  await compare(
    ["A Python hook, a second apart", ours],
    theirs,
    { within: 1 },
    { rounds: 15, block: 3, pause: () => sleep(1000) },
  );
  await compare(["A Python hook, back to back", ours], theirs, {}, { rounds: 100 });
  await close();
}

/** Measures the pipeline's overhead on top of spawning a process. */
export async function subprocess(): Promise<void> {
  const args = ["-c", `read -r call; case $call in *--force*) echo '{"deny": true}';; *) echo '{}';; esac`];
  const rig = await runtimeOn(guardSkill({ command: "sh", args }));
  // `read` takes a system call for each byte, so both sides must get the same number of bytes.
  const added = {
    tool_namespace: "shell",
    read_only: false,
    event: "tool.pre_call",
    timestamp: new Date().toISOString(),
  };
  const bare = async (round: number) =>
    JSON.parse(await spawned("sh", args, JSON.stringify({ ...callOf(round), ...added }), PLAIN_ENV)).deny === true;
  await compare(
    ["A subprocess hook", (round) => denies(rig, round)],
    ["a bare spawn", bare],
    { within: 1.15 },
    { rounds: 1000, warm: 1000 },
  );
  await rig.close();
}

/** What a runtime's first sandboxed calls cost, including the start of its worker and interpreter. */
export async function cold(): Promise<void> {
  for (const [command = "", ...args] of [
    ["./guard.wasm"],
    ["bash", "./guard.sh"],
    ["node", "./guard.mjs"],
    ["python3", "./guard.py"],
  ]) {
    const rig = await runtimeOn(guardSkill({ command, args }), { executor: "sandbox" });
    const times: string[] = [];
    for (let round = 0; round < 10; round++) {
      const began = performance.now();
      strictEqual(await denies(rig, round), isDenied(round));
      times.push((performance.now() - began).toFixed(1));
    }
    note(`First calls: ${command}`, `1st ${times[0]} ms, 2nd ${times[1]} ms, 10th ${times[9]} ms`);
    await rig.close();
  }
}
