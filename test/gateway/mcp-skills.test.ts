import { createHash } from "node:crypto";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { describe, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import * as z from "zod";
import { createGateway } from "../../src/index.js";
import { hookMap, memoryRig, skillText } from "../support/rig.js";

const ADDRESS = "http://localhost/mcp";
const headers = {
  authorization: "Bearer token",
  "content-type": "application/json",
  accept: "application/json, text/event-stream",
};
const server = { name: "db", command: "serve", env: { KEY: "hunter2" } };
const FILES = {
  "s/plain/SKILL.md": skillText("plain", {}, "Do it."),
  "s/plain/notes/a b.md": "\uFEFFNotes",
  "s/plain/hooks/hooks.json": "{}",
  "s/plain/huge.bin": "x".repeat(17 << 20),
  "s/serving/SKILL.md": skillText("serving", { metadata: { agh: { mcp_servers: [server] } } }),
  "s/loose/SKILL.md": "---\ndescription: Use it: now\n# KEY=hunter2\n---\nGo.\n",
  "s/scoped/SKILL.md": skillText("scoped", { required_scope: "ops" }),
  "p/.claude-plugin/plugin.json": '{"name": "kit"}',
  "p/hooks/hooks.json": JSON.stringify({ hooks: hookMap("true") }),
  "p/skills/inner/SKILL.md": skillText("inner"),
};

async function gatewayOn(files, dirs = ["s"]) {
  const settings = { gateway: { cors_origins: ["https://page.example"] } };
  return createGateway(await memoryRig(files, { dirs, settings }), { env: { SKILLRIG_TOKEN: "token" } });
}

describe.each([
  ["2026-07-28", { pin: "2026-07-28" }],
  ["2025-11-25", "legacy"],
])("a client of revision %s", (revision, mode) => {
  async function connect(files, dirs) {
    const gateway = await gatewayOn(files, dirs);
    const fetch = async (url, init) => gateway(new Request(url, init));
    const client = new Client({ name: "test", version: "1" }, { versionNegotiation: { mode } });
    await client.connect(new StreamableHTTPClientTransport(new URL(ADDRESS), { fetch, requestInit: { headers } }));
    onTestFinished(() => client.close());
    expect(client.getNegotiatedProtocolVersion()).toBe(revision);
    return Object.assign(client, {
      ask: (method, params = {}) => client.request({ method, params }, z.any()),
      read: async (uri) => (await client.readResource({ uri })).contents[0].text,
    });
  }

  test("can read and verify every file that is listed, and gets no secret and no hidden skill", async () => {
    const client = await connect(FILES, ["s", "p"]);
    const { skills } = await client.ask("skills/list");
    const files = skills.flatMap(({ resources }) => resources);
    const uris = ["kit/inner/SKILL.md", "loose/SKILL.md", "plain/SKILL.md", "plain/notes/a%20b.md", "serving/SKILL.md"];
    expect(files.map(({ uri }) => uri)).toEqual(uris.map((path) => `skill://${path}`));
    expect((await client.listResources()).resources.map(({ uri }) => uri)).toEqual(files.map(({ uri }) => uri));
    for (const { uri, digest, size } of files) {
      const text = await client.read(uri);
      expect([`sha256:${createHash("sha256").update(text).digest("hex")}`, Buffer.byteLength(text)]).toEqual([
        digest,
        size,
      ]);
      expect(text).not.toContain("hunter2");
    }
    for (const skill of skills) {
      expect(parse((await client.read(skill.uri)).split("---\n")[1])).toEqual(skill.frontmatter);
      expect((await client.ask("skills/get", { uri: skill.uri })).skill).toEqual(skill);
    }
    expect(await client.read("skill://plain/SKILL.md")).toBe(FILES["s/plain/SKILL.md"]);
    expect(await client.read("skill:///plain/SKILL.md")).toBe("Do it.");
    const view = await client.callTool({ name: "agh__skill_view", arguments: { name: "plain" } });
    expect(view.content[0].text).toContain("Do it.");

    for (const path of ["scoped/SKILL.md", "plain/hooks/hooks.json", "plain/..%2Fscoped%2FSKILL.md", "plain/%"]) {
      await expect(client.read(`skill://${path}`)).rejects.toMatchObject({ code: -32602 });
      await expect(client.ask("skills/get", { uri: `skill://${path}` })).rejects.toMatchObject({ code: -32602 });
    }
    await expect(client.callTool({ name: "nothing" })).rejects.toMatchObject({ code: -32602 });
  });

  test.each([8, 300])("gets the names of %i skills, even if it cuts descriptions", async (count) => {
    const names = Array.from({ length: count }, (_, at) => `tea-${1000 + at}`);
    const description = "Brews tea. ".repeat(40);
    const client = await connect(
      Object.fromEntries(names.map((name) => [`s/${name}/SKILL.md`, skillText(name, { description })])),
    );
    const [skill] = (await client.listTools()).tools;
    expect(JSON.stringify(skill.inputSchema).match(/tea-\d+/g)).toEqual(names);
  });
});

test("a page of another origin is refused even with the token, and bad JSON gets its JSON-RPC code", async () => {
  const gateway = await gatewayOn({ "s/a/SKILL.md": skillText("a") });
  const post = (body, more) =>
    gateway(new Request(ADDRESS, { method: "POST", body, headers: { ...headers, ...more } }));
  const statusFrom = async (origin) => (await post('{"jsonrpc": "2.0", "id": 1, "method": "ping"}', { origin })).status;
  const origins = ["https://other.example", "null", "https://page.example", "http://localhost"];
  expect(await Promise.all(origins.map(statusFrom))).toEqual([403, 403, 200, 200]);
  const refused = await post("{oops");
  expect([refused.status, await refused.json()]).toMatchObject([400, { id: null, error: { code: -32700 } }]);
});
