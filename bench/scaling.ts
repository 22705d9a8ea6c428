import { strictEqual } from "node:assert";
import { createSqliteStore, type Runtime } from "skillrig/node";
import { callOf, denies, folderOf, guardSkill, runtimeOn } from "./fixtures.js";
import { compare, note } from "./report.js";
import { MANY, skillsFolder } from "./skills.js";

/**
 * Prepares a workload of a given size, and returns a function that runs it once. That function's result is kept alive
 * while memory is measured.
 */
type Scenario = (size: number) => Promise<(round: number) => Promise<unknown>>;

const open: Runtime[] = [];

const skills: Scenario = async (size) => {
  const dir = skillsFolder(size);
  return async () => {
    const rig = await runtimeOn(dir, MANY);
    strictEqual(rig.listSkills().length, size);
    return rig;
  };
};

const payload: Scenario = async (size) => {
  const rig = await runtimeOn(guardSkill({ command: "./guard.wasm" }));
  open.push(rig);
  return async (round) => {
    const call = { ...callOf(round), notes: Array.from({ length: size / 100 }, (_, at) => `${at}`.padEnd(97, ".")) };
    const result = await rig.dispatch("tool.pre_call", call, { explain: true });
    strictEqual(result.runs[0]?.error, undefined);
    return result;
  };
};

const history: Scenario = async (size) => {
  const store = createSqliteStore(`${folderOf({})}/state.db`);
  const rig = await runtimeOn(guardSkill({ command: "./guard.wasm" }), { store });
  open.push(rig);
  const [run] = (await rig.dispatch("tool.pre_call", callOf(0))).runs;
  if (run)
    await store.saveRuns(
      Array.from({ length: size }, (_, at) => ({ ...run, id: `old-${at}`, session_id: `s${at % (size / 100)}` })),
    );
  return async (round) => {
    await denies(rig, round, { ...callOf(round), session_id: "new" });
    const page = await rig.listRuns({ session: `s${round % (size / 100)}`, last: 50 });
    strictEqual(page.runs.length, 50);
    return page;
  };
};

async function heap(): Promise<number> {
  for (let pass = 0; pass < 3; pass++) await new Promise((resume) => setImmediate(() => resume(globalThis.gc?.())));
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

async function heldBy(work: (round: number) => Promise<unknown>, rounds: number): Promise<number> {
  const before = await heap();
  const kept = [];
  for (let round = 0; round < rounds; round++) kept.push(await work(round));
  return ((await heap()) - before) / kept.length;
}

/** Measures how time and memory grow with ten times the skills, the payload size and the history. */
export async function scaling(): Promise<void> {
  const scenarios: [string, string, Scenario, number, number][] = [
    ["Loading 3,000 skills", "300", skills, 300, 10],
    ["A WASI hook on a payload of 1 MB", "100 KB", payload, 100_000, 50],
    ["Recording and listing in 100,000 runs", "10,000", history, 10_000, 500],
  ];
  for (const [work, usual, scenario, size, rounds] of scenarios) {
    const [large, small] = [await scenario(size * 10), await scenario(size)];
    const timed = (call: typeof large) => async (round: number) => void (await call(round));
    await compare([work, timed(large)], [usual, timed(small)], { within: 12 }, { rounds, block: rounds / 5 });
    const [more, less] = [await heldBy(large, rounds), await heldBy(small, rounds)];
    const ratio = more / less;
    note(
      "  memory that its result holds",
      `${Math.round(more / 1000)} KB against ${Math.round(less / 1000)} KB: ${ratio.toFixed(1)}x; within 10x: ${Number(ratio.toFixed(1)) <= 10 ? "met" : "MISSED"}`,
    );
  }
  await Promise.all(open.map((rig) => rig.close()));
}
