import { callOf, guardSkill, runtimeOn } from "./fixtures.js";
import { compare, type Side } from "./report.js";

/** One call is too quick to time, so a round makes this many calls. */
const CALLS = 1000;
const TOOLS = ["Bash", "Read", "Edit", "Grep", "Write", "mcp__issues__list"];

async function sideWith(count: number): Promise<Side> {
  const patterns = [(at: number) => `Tool${at}`, (at: number) => `mcp__server${at}__*`, (at: number) => `[XY]?${at}`];
  const hooks = Array.from({ length: count }, (_, at) => ({
    command: "false",
    matcher: { tool_name: patterns[at % 3]?.(at) },
  }));
  const rig = await runtimeOn(guardSkill(...hooks));
  if (rig.listHooks().length !== count) throw new Error("The hooks did not load.");
  const dispatchAll = async () => {
    let runs = 0;
    for (let at = 0; at < CALLS; at++)
      runs += (await rig.dispatch("tool.pre_call", { ...callOf(at), tool_name: TOOLS[at % TOOLS.length] })).runs.length;
    return runs;
  };
  return [`${CALLS} dispatches, none of ${count} hooks`, dispatchAll];
}

/** Dispatches that match no hook. */
export async function matching(): Promise<void> {
  const [, few] = await sideWith(10);
  await compare(await sideWith(1000), ["the same with 10", few], { within: 2 }, { rounds: 100, block: 10 });
}
