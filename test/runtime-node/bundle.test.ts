import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { createEdgeHandler, createMemoryStore } from "../../runtime-edge/index.js";
import { cliIn, ROOT } from "../support/cli.js";
import { startGateway, TOKENS } from "../support/gateway.js";
import { aghSkill, bash, configText, hookMap, prints, skillText } from "../support/rig.js";

const bundle = (cli, ...args) => cli(["bundle", "--out", "out", "--json", ...args], "", TOKENS);
const everything = (cli) =>
  readdirSync(`${cli.workspace}/out/worker`)
    .map((name) => readFileSync(`${cli.workspace}/out/worker/${name}`, "latin1"))
    .join();
const withHook = (handler, files = {}) => ({
  ".agh/skills/a/SKILL.md": skillText("a", { hooks: hookMap(handler) }),
  ...files,
});

test("wrangler takes the examples' bundle, which is under 1 MB gzipped", () => {
  const cli = cliIn();
  const { json } = bundle(cli, "--dir", `${ROOT}examples/skills`);
  expect(json).toMatchObject({ interpreters: ["javascript", "shell"] });
  expect(json.gzip_bytes).toBeLessThan(1_000_000);
  const env = { ...cli.environment, WRANGLER_SEND_METRICS: "false", WRANGLER_HIDE_BANNER: "true" };
  const args = [`${ROOT}node_modules/wrangler/bin/wrangler.js`, "deploy", "--dry-run", "--outdir", "../upload"];
  const { status, stdout } = spawnSync(process.execPath, args, { cwd: `${cli.workspace}/out`, env, encoding: "utf8" });
  expect([status, stdout]).toEqual([0, expect.stringContaining("SKILLRIG_STORE")]);
  expect(readdirSync(`${cli.workspace}/upload`)).toEqual(
    expect.arrayContaining(readdirSync(`${cli.workspace}/out/worker`)),
  );
});

test("only the interpreters that the hooks need are shipped", () => {
  const cli = cliIn(withHook("exit 2"));
  expect(bundle(cli).json.interpreters).toEqual(["shell"]);
  expect(existsSync(`${cli.workspace}/out/worker/javascript.wasm`)).toBe(false);
  expect(bundle(cli, "--include", "javascript").json.interpreters).toEqual(["javascript", "shell"]);
});

test("no secret, stray file or path of the machine is shipped", () => {
  const cli = cliIn({
    ...withHook("true"),
    ".agh/skills/a/.env": "KEY=SECRET-1",
    ".agh/skills/a/.env.example": "KEY=fill-me-in",
    ".agh/skills/a/deploy.txt": `-----BEGIN PRIVATE KEY-----\n${"A".repeat(64)}SECRET-2`,
    ".agh/skills/a/notes.md": `SECRET-3 ${TOKENS.SKILLRIG_TOKEN}`,
    ".agh/skills/a/out.txt": { link: "../../../private.txt" },
    ".agh/config.toml": `[providers.x]\napi_key = "SECRET-4"\n${configText({ name: "c", command: "./gate.sh" })}`,
    ".agh/gate.sh": "#!/bin/sh\necho {}",
    ".claude/settings.json": JSON.stringify({ env: { A: "SECRET-5" }, hooks: hookMap("true") }),
    "skillrig.toml": '[hooks]\nsettings_files = [".claude/settings.json"]',
    "private.txt": "SECRET-6",
    ".agh/skills/a/.aws/config": "SECRET-7",
  });
  const { json } = bundle(cli);
  expect([json.hooks.length, json.diagnostics.filter(({ code }) => code === "bundle").length]).toEqual([3, 5]);
  expect(everything(cli).match(/SECRET-\d|skillrig test-|fill-me-in/g)).toEqual(["fill-me-in"]);
});

test.each([
  [withHook("git status"), /a\/SKILL\.md:4 .*git/],
  [withHook("python3 -c pass"), /a\/SKILL\.md:4 .*Python.*128 MB/],
  [withHook("./absent.sh"), /absent\.sh was not found/],
  [withHook({ type: "prompt", prompt: "Safe?" }), /prompt hook will fail/],
  [withHook("./m.wasm", { ".agh/skills/a/m.wasm": "not a module" }), /a\/m\.wasm/],
  [withHook({ type: "command", command: "true", env: { API_TOKEN: "abcdef123456" } }), /API_TOKEN looks like a secret/],
  [withHook("echo 'Authorization: Bearer abcdefghij0123456789'"), /Its command looks like a secret/],
  [
    { "skillrig.toml": configText({ name: "c", command: "true", env: { A: TOKENS.SKILLRIG_TOKEN } }) },
    /A looks like a secret/,
  ],
])("a hook that cannot go to the edge is refused with its cause: %#", (files, said) => {
  const cli = cliIn(files);
  expect(bundle(cli)).toMatchObject({ status: 1, stderr: expect.stringMatching(said) });
  expect(existsSync(`${cli.workspace}/out`)).toBe(false);
});

test("--allow-gaps turns a gap into a warning", () => {
  expect(bundle(cliIn(withHook("git status")), "--allow-gaps")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("git"),
  });
});

test("Python is shipped only where it is asked for, and then with a warning", () => {
  const cli = cliIn(withHook("jq . || python3 -m json.tool"));
  const warned = (text) => expect.stringContaining(text);
  expect(bundle(cli, "--allow-gaps")).toMatchObject({ json: { interpreters: ["shell"] }, stderr: warned("left out") });
  expect(bundle(cli, "--include", "python")).toMatchObject({
    json: { interpreters: ["python", "shell"] },
    stderr: warned("Test it on your Cloudflare account"),
  });
});

test("a folder of other files is not written over, and the operator's wrangler config outlasts the next bundle", () => {
  expect(bundle(cliIn({ "out/mine.txt": "" })).status).toBe(1);
  const cli = cliIn(withHook("true"));
  bundle(cli);
  writeFileSync(`${cli.workspace}/out/wrangler.json`, "edited");
  expect([bundle(cli).status, readFileSync(`${cli.workspace}/out/wrangler.json`, "utf8")]).toEqual([0, "edited"]);
});

test("hooks of every source and language give at the edge what they give here", async () => {
  const adds = (word) => `#!/bin/sh\njq -c '{tool_input: (.tool_input + ["${word}"])}'\n`;
  const hook = (name, fields) => ({ name, event: "tool.pre_call", mode: "sync", timeout: "30s", ...fields });
  const cli = cliIn({
    "~/.agh/config.toml": configText(hook("global", { command: "./hooks/g.sh" })),
    "~/.agh/hooks/g.sh": adds("global"),
    ".agh/config.toml": configText(hook("local", { command: "/usr/bin/env", args: ["bash", "./hooks/l.sh"] })),
    "hooks/l.sh": adds("local"),
    "skillrig.toml": configText(hook("project", { command: "node", args: ["./p.mjs"] })),
    "p.mjs":
      'import fs from "node:fs";\nimport word from "./lib/word.mjs";\nconsole.log(JSON.stringify({ tool_input: [...JSON.parse(fs.readFileSync(0)).tool_input, word] }));',
    "lib/word.mjs": 'export default "project";',
    ".agh/extensions/e/extension.json": JSON.stringify({
      name: "e",
      version: "1",
      min_agh_version: "1",
      resources: { hooks: [hook("ext", { command: "./e.sh", env: { W: "{{env:WORD}}" } })] },
    }),
    ".agh/extensions/e/e.sh": adds(`'"$W"'`),
    ".agh/agents/a/AGENT.md": `---\nhooks: ${JSON.stringify([hook("agent", { command: "./a.sh" })])}\n---\n`,
    ".agh/agents/a/a.sh": adds("agent"),
    "~/.agh/skills/py/SKILL.md": aghSkill("py", { command: "python3", args: ["./s.py"], timeout: "50s" }),
    "~/.agh/skills/py/s.py":
      'import json, sys\nprint(json.dumps({"tool_input": json.load(sys.stdin)["tool_input"] + ["python"]}))',
  });
  const payload = { agent_name: "a", tool_input: [] };
  const gateway = await startGateway(cli, ["--edge", "--include", "python"], { ...TOKENS, WORD: "secret" });
  onTestFinished(() => gateway.stop());
  const here = cli(["dispatch", "tool.pre_call", "--json"], payload, { WORD: "secret" }).json.payload;
  expect(here.tool_input).toEqual(["secret", "global", "local", "project", "agent", "python"]);
  expect((await gateway.send("/api/hooks/dispatch/tool.pre_call", payload)).body.payload).toEqual(here);
});

describe("the plain handler", () => {
  const site = (fields) => ({ "/w/skillrig.toml": configText({ name: "site", ...prints({ deny: true }), ...fields }) });
  const instance = (files, store, env = TOKENS) => {
    const handler = createEdgeHandler({
      files,
      workspace: "/w",
      store: () => store,
      env,
      log() {},
      settings: { skills: { poll_interval: "0" } },
    });
    return async (method, path, body) => {
      const headers = { authorization: `Bearer ${TOKENS.SKILLRIG_ADMIN_TOKEN}` };
      const response = await handler.fetch(
        new Request(`http://localhost${path}`, { method, headers, body: body && JSON.stringify(body) }),
      );
      return { status: response.status, ...(await response.json()) };
    };
  };

  test("serves nobody without a token", async () => {
    expect(await instance({}, createMemoryStore(), {})("GET", "/health")).toMatchObject({
      status: 503,
      code: "NOT_CONFIGURED",
    });
  });

  test("one instance's change reaches another through the store, and a later bundle still sets the other fields", async () => {
    const store = createMemoryStore();
    const [one, other] = [instance(site(), store), instance(site(), store)];
    const decision = async () => (await other("POST", "/api/hooks/dispatch/tool.pre_call", bash())).decision;
    expect(await decision()).toBe("deny");
    await one("PATCH", "/api/hooks/site", { enabled: false, priority: 7 });
    expect(await decision()).toBe("none");
    expect((await instance(site({ timeout: "9s" }), store)("GET", "/api/hooks/catalog?all")).hooks).toMatchObject([
      { enabled: false, priority: 7, timeout_ms: 9000 },
    ]);
  });

  test("changes that overlap on a slow store are all kept", async () => {
    const [store, slow] = [createMemoryStore(), {}];
    let calls = 0;
    for (const [name, call] of Object.entries(store))
      slow[name] = async (...args) => sleep((++calls * 17) % 41, await call(...args));
    const send = instance(site(), slow);
    await send("GET", "/health");
    const create = async (at) =>
      (
        await sleep(at * 7).then(() =>
          send("POST", "/api/hooks", { name: `h${at}`, event: "turn.end", command: "true" }),
        )
      ).status;
    expect(await Promise.all(Array.from({ length: 30 }, (_, at) => create(at)))).toEqual(Array(30).fill(201));
    expect(Object.keys(await store.values("managed-hook:"))).toHaveLength(30);
  });

  test("managed hooks that were stored as version 1 are read", async () => {
    const store = createMemoryStore();
    await store.setValue("managed-hook:site", '{"version":1,"deleted":true}');
    await store.setValue(
      "managed-hook:new",
      '{"version":1,"created":{"name":"new","event":"turn.end","command":"true"}}',
    );
    await store.setValue("managed-hook:gone", '{"version":1,"changed":{"enabled":false,"args":null}}');
    expect((await instance(site(), store)("GET", "/api/hooks/catalog?all")).hooks).toMatchObject([{ name: "new" }]);
  });
});
