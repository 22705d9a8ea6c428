import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { servePlayground } from "../../runtime-node/playground/server.js";
import { BIN, cliIn } from "../support/cli.js";
import { tempFolder } from "../support/folders.js";
import { SITE, skillText } from "./work.js";

/** Serves the site, and gives a function that asks it for a path exactly as it is typed. */
async function serving(dir) {
  const server = await servePlayground({ site: SITE, ports: [0], dir });
  onTestFinished(server.close);
  const ask = async (path, options = {}) => {
    const [response] = await once(request(server.url, { path, ...options }).end(), "response");
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  };
  return Object.assign(ask, { port: new URL(server.url).port });
}

const servedFrom = async (dir) =>
  JSON.parse((await (await serving(dir))("/folder.json")).body).files.map(({ path }) => path);

describe("the server", () => {
  test("sends the policy with the page and with each script", async () => {
    const ask = await serving();
    const page = await ask("/?from=a-link");
    const script = await ask(/src="\.(\/assets[^"]+\.js)"/.exec(page.body)[1]);
    for (const { status, headers } of [page, script]) {
      expect(status).toBe(200);
      expect(headers["content-security-policy"]).toMatch(/^default-src 'none'.*frame-ancestors 'none'$/);
    }
  });

  test("serves Python from where it is installed, since the package does not hold it", async () => {
    expect(existsSync(`${SITE}/interpreters/python.wasm`)).toBe(false);
    const { status, headers } = await (await serving())("/interpreters/python.wasm", { method: "HEAD" });
    expect([status, headers["content-type"]]).toEqual([200, "application/wasm"]);
  });

  test("has nothing but the site", async () => {
    const ask = await serving();
    for (const path of ["/../index.js", "/%2e%2e/index.js", "/assets", "/folder.json"]) {
      expect((await ask(path)).status, path).toBe(404);
    }
    expect((await ask("/", { method: "POST" })).status).toBe(405);
  });

  test("gives its folder to no other host name and no other site", async () => {
    const ask = await serving(tempFolder({ "SKILL.md": skillText("demo") }));
    const statusWith = async (headers) => (await ask("/folder.json", { headers })).status;
    expect(await statusWith({ host: `localhost:${ask.port}` })).toBe(200);
    expect(await statusWith({ host: `localhost.example.com:${ask.port}` })).toBe(403);
    expect(await statusWith({ "sec-fetch-site": "cross-site" })).toBe(403);
    expect(await statusWith({ "sec-fetch-site": "same-site" })).toBe(403);
  });
});

describe("a served folder", () => {
  test("is its skills, plugins and config, with the scripts that the config names", async () => {
    const wanted = {
      ".claude/commands/ship.md": "Ship it.",
      ".claude/skills/a/SKILL.md": skillText("a"),
      ".claude/skills/a/scripts/run.py": "",
      "plugins/p/.claude-plugin/plugin.json": "{}",
      "plugins/p/lib/check.js": "",
      "skillrig.toml": '[[hooks.declarations]]\ncommand = "./tools/guard.sh"',
      "tools/guard.sh": "",
    };
    const others = { "src/app.js": "", "tools/deploy.sh": "", ".claude/settings.local.json": "{}", ".agh/agh.db": "" };
    expect(await servedFrom(tempFolder({ ...wanted, ...others }))).toEqual(Object.keys(wanted));
  });

  test("has no secret, no clutter, and nothing that a link brings in from outside", async () => {
    const root = tempFolder({
      "outside/notes.md": "",
      "skill/SKILL.md": skillText("demo"),
      "skill/.env": "",
      "skill/a/.env.local": "",
      "skill/id_rsa": "",
      "skill/tls.pem": "",
      "skill/.git/config": "",
      "skill/node_modules/x/SKILL.md": "",
      "skill/same.md": { link: "SKILL.md" },
      "skill/out.md": { link: "../outside/notes.md" },
      "skill/out": { link: "../outside" },
      "skill/env.md": { link: ".env" },
      "skill/git": { link: ".git" },
      "skill/loop": { link: "." },
      "skill/nowhere": { link: "gone" },
    });
    expect(await servedFrom(`${root}/skill`)).toEqual(["SKILL.md", "same.md"]);
  });

  test("that is an agent's own is put back in a workspace", async () => {
    const root = tempFolder({ ".claude/skills/a/SKILL.md": skillText("a"), ".claude/history.jsonl": "" });
    expect(await servedFrom(`${root}/.claude`)).toEqual([".claude/skills/a/SKILL.md"]);
  });
});

describe("skillrig playground", () => {
  test("serves the page and the folder until it is interrupted", async () => {
    const { workspace, environment } = cliIn();
    const args = [BIN, "playground", "--port", "0", "--dir", tempFolder({ "SKILL.md": skillText("demo") })];
    const child = spawn(process.execPath, args, { cwd: workspace, env: environment });
    onTestFinished(() => void child.kill());
    const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(await once(child.stdout, "data")));
    expect(await (await fetch(url)).text()).toContain("<title>skillrig playground</title>");
    expect(await (await fetch(`${url}folder.json`)).json()).toMatchObject({
      version: 1,
      files: [{ path: "SKILL.md" }],
    });
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([0, null]);
  });

  test("says what is wrong with a port or a folder", async () => {
    const run = cliIn();
    const { port } = await serving();
    for (const [args, message] of [
      [["--port", port], `Port ${port} is in use. Choose another with --port.`],
      [["--port", "70000"], "from 0 to 65535"],
      [["--dir", "absent"], "There is no folder"],
      [["--dir", tempFolder({ "a.txt": "" })], "holds no skill"],
    ]) {
      expect(run(["playground", ...args])).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
    }
  });
});
