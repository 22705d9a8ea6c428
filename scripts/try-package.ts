// Packs the built package, installs it outside the checkout, and uses it as its users will.
import { strictEqual } from "node:assert";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const HOST = `
import { createMemoryFileSystem, createRuntime } from "skillrig";
import { guardOptions } from "skillrig/claude-agent-sdk";
import { createEdgeHandler } from "skillrig/edge";
import { createNodeRuntime } from "skillrig/node";

const rig = await createNodeRuntime({ dirs: ["skills"] });
const { payload } = await rig.dispatch("tool.pre_call", { tool_name: "Bash" });
const name: string | undefined = payload.tool_name;
// @ts-expect-error: a tool's name is text
await rig.dispatch("tool.pre_call", { tool_name: 5 });
// @ts-expect-error: there is no such event
await rig.dispatch("tool.precall", {});
await createRuntime({
  fs: createMemoryFileSystem(),
  hooks: [{ name: "n", event: "input.pre_submit", mode: "sync", run: ({ message }) => ({ message: message?.trim() }) }],
});
const response: Response = await createEdgeHandler({ files: {} }).fetch(new Request("http://localhost/"));
const turns: number = guardOptions(rig, { maxTurns: 3 }).maxTurns;
export { name, response, turns };
`;

const tool = (name: string) => resolve("node_modules/.bin", name);
const project = mkdtempSync(join(tmpdir(), "skillrig-package-"));
const inProject = { cwd: project, env: { ...process.env, SKILLRIG_HOME: join(project, "state") } };
const run = (command: string, ...args: string[]) =>
  execFileSync(command, args, { ...inProject, stdio: ["ignore", "inherit", "inherit"] });
const skillrig = join(project, "node_modules/.bin/skillrig");

/** Starts a server command, and returns the text at one path of the URL that it prints. */
async function served(path: string, ...args: string[]): Promise<string> {
  const child = spawn(skillrig, [...args, "--port", "0"], inProject);
  const exited = once(child, "exit");
  try {
    const url = await new Promise<string>((found, failed) => {
      for (const stream of [child.stdout, child.stderr])
        stream.on("data", (text) => /http:\/\/[\w.]+:\d+/.exec(String(text))?.forEach(found));
      exited.then(() => failed(new Error(`skillrig ${args[0]} ended without serving.`)));
    });
    return await (await fetch(url + path)).text();
  } finally {
    child.kill();
    await exited;
  }
}

try {
  execFileSync("npm", ["pack", "--ignore-scripts", "--silent", "--pack-destination", project]);
  const [tarball = ""] = readdirSync(project);
  run(tool("publint"), "run", tarball, "--strict");
  run(tool("attw"), tarball, "--profile", "esm-only", "--quiet");

  writeFileSync(join(project, "package.json"), '{ "type": "module", "private": true }');
  run("npm", "install", "--silent", process.argv[2] ?? `./${tarball}`, "@types/node@20");
  const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
  const scripted = Object.keys(packages).filter((name) => packages[name].hasInstallScript);
  strictEqual(scripted.join(), "", "These run a script when they are installed");

  cpSync("examples/skills", join(project, "skills"), { recursive: true });
  const payload = resolve("examples/payloads/force-push.json");
  for (const executor of ["subprocess", "sandbox"]) {
    const args = [
      "dispatch",
      "tool.pre_call",
      "--dir",
      "skills",
      "--payload",
      payload,
      "--executor",
      executor,
      "--session",
      "s",
      "--json",
    ];
    const { runs } = JSON.parse(spawnSync(skillrig, args, { ...inProject, encoding: "utf8" }).stdout);
    strictEqual(runs.map(({ outcome }: { outcome: string }) => outcome).join(), "applied,denied");
  }
  strictEqual(JSON.parse(await served("/api/hooks/runs?session=s", "serve", "--dir", "skills")).runs.length, 4);
  strictEqual((await served("/", "playground")).includes("<script"), true);
  run(skillrig, "bundle", "--dir", "skills", "--out", "edge");

  writeFileSync(join(project, "host.ts"), HOST);
  run(tool("tsc"), "host.ts", "--strict", "--noEmit", "--module", "nodenext", "--target", "es2023", "--types", "node");
  console.log("The package installs, runs and type-checks.");
} finally {
  rmSync(project, { recursive: true, force: true });
}
