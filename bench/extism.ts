import { readFileSync } from "node:fs";
import createPlugin from "@extism/extism";
import asc from "assemblyscript/asc";
import { callOf, denies, folderOf, guardSkill, runtimeOn } from "./fixtures.js";
import { compare, type Side } from "./report.js";

/** The example guard's rule, with Extism's host calls instead of WASI. */
const PLUGIN = `
import { decide } from "./decide";
@external("extism:host/env", "input_length") declare function inputLength(): u64;
@external("extism:host/env", "input_load_u8") declare function inputByte(at: u64): u8;
@external("extism:host/env", "alloc") declare function alloc(size: u64): u64;
@external("extism:host/env", "store_u8") declare function storeByte(at: u64, byte: u8): void;
@external("extism:host/env", "output_set") declare function setOutput(at: u64, size: u64): void;
export function guard(): i32 {
  const input = new Uint8Array(i32(inputLength()));
  for (let at = 0; at < input.length; at++) input[at] = inputByte(at);
  const answer = Uint8Array.wrap(String.UTF8.encode(decide(String.UTF8.decode(input.buffer))));
  const output = alloc(answer.length);
  for (let at = 0; at < answer.length; at++) storeByte(output + at, answer[at]);
  setOutput(output, answer.length);
  return 0;
}`;

async function compilePlugin(): Promise<WebAssembly.Module> {
  const baseDir = folderOf({
    "plugin.ts": PLUGIN,
    "decide.ts": readFileSync("examples/skills/force-push-guard/decide.ts", "utf8"),
  });
  const { error, stderr } = await asc.main([
    "plugin.ts",
    "--baseDir",
    baseDir,
    "--outFile",
    "plugin.wasm",
    "--use",
    "abort=",
    "--optimize",
  ]);
  if (error) throw new Error(stderr.toString());
  return WebAssembly.compile(readFileSync(`${baseDir}/plugin.wasm`));
}

/**
 * Compares a WASI hook with the same rule in Extism, which needs a worker thread for its timeout. skillrig uses a fresh
 * instance for each call.
 */
export async function extism(): Promise<void> {
  const module = await compilePlugin();
  const open = () => createPlugin({ wasm: [{ module }] }, { runInWorker: true, timeoutMs: 5000 });
  const ask = async (plugin: Awaited<ReturnType<typeof open>>, round: number) =>
    (await plugin.call("guard", JSON.stringify(callOf(round))))?.json().deny === true;
  const rig = await runtimeOn(guardSkill({ command: "./guard.wasm" }));
  const ours: Side = ["A WASI hook", (round) => denies(rig, round)];

  const reused = await open();
  await compare(
    ours,
    ["Extism, instance reused", (round) => ask(reused, round)],
    { within: 1 },
    { rounds: 2000, block: 200, warm: 2000 },
  );
  await reused.close();
  const fresh = async (round: number) => {
    const plugin = await open();
    return ask(plugin, round).finally(() => plugin.close());
  };
  await compare(ours, ["Extism, instance fresh", fresh], {}, { rounds: 100, block: 50 });
  await rig.close();
}
