import { spawn } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { createNodeRuntime, type NodeRuntimeOptions, type Runtime } from "skillrig/node";

/** The built command. */
export const BIN = resolve("dist/cli.cjs");

/** The example WASI hook. */
const GUARD_MODULE = resolve("examples/skills/force-push-guard/guard.wasm");

/** A folder that holds these files until the process exits. */
export function folderOf(files: Record<string, string>): string {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "skillrig-bench-")));
  process.on("exit", () => rmSync(root, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return root;
}

/** A skill with these sync hooks on tool.pre_call, and with every guard script and module in its folder. */
export function guardSkill(...hooks: object[]): string {
  const metadata = { agh: { hooks: hooks.map((hook) => ({ event: "tool.pre_call", mode: "sync", ...hook })) } };
  const root = folderOf({
    "SKILL.md": `---\nname: guard\ndescription: Guards pushes.\nmetadata: ${JSON.stringify(metadata)}\n---\nPush with care.\n`,
  });
  cpSync("bench/hooks", root, { recursive: true });
  cpSync(GUARD_MODULE, join(root, "guard.wasm"));
  return root;
}

/** A runtime on one folder, with every default limit. */
export function runtimeOn(dir: string, options: NodeRuntimeOptions = {}): Promise<Runtime> {
  return createNodeRuntime({ dirs: [dir], workspace: dir, home: dir, ...options });
}

/** Whether the guards deny the call of a round. */
export const isDenied = (round: number) => round % 2 === 1;

/** A tool call. Each round has a different one, so a cache cannot help. */
export function callOf(round: number) {
  return {
    tool_name: "Bash",
    tool_input: { command: `git push ${isDenied(round) ? "--force " : ""}origin topic-${round}` },
  };
}

/** Whether a runtime denies the call of a round. Throws unless exactly one hook ran, without an error. */
export async function denies(rig: Runtime, round: number, payload: object = callOf(round)): Promise<boolean> {
  const { decision, runs } = await rig.dispatch("tool.pre_call", { ...payload });
  if (runs.length !== 1 || runs[0]?.error) throw new Error(`Expected one successful run: ${JSON.stringify(runs)}`);
  return decision === "deny";
}

/** Spawns a process directly, writes its stdin, and returns its stdout. */
export function spawned(command: string, args: string[], input: string, env = process.env): Promise<string> {
  return new Promise((done, failed) => {
    const child = spawn(command, args, { env });
    let output = "";
    child.stdout.on("data", (text) => {
      output += text;
    });
    child
      .on("error", failed)
      .on("close", (code) => (code === 0 ? done(output) : failed(new Error(`${command} exited with ${code}`))));
    child.stdin.on("error", () => {}).end(input);
  });
}

/**
 * The environment of a baseline process. It is as small as a hook's, so that neither side pays for copying the shell's
 * variables.
 */
export const PLAIN_ENV = { PATH: process.env.PATH };
