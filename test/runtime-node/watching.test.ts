import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { expect, it, vi } from "vitest";
import { createMemoryFileSystem, createMemoryStore } from "../../src/index.js";
import { nodeRig, skillText } from "../support/rig.js";

vi.setConfig({ testTimeout: 60_000 });
const soon = (look) => expect.poll(look, { timeout: 20_000, interval: 20 });
const PATH = ".claude/skills/a/SKILL.md";
const neverPolls = { skills: { poll_interval: "1h" } };

it("follows a skill through a half-written save, a mend and a removal", async () => {
  const rig = await nodeRig({ [PATH]: skillText("a", {}, "One.") }, { watch: true, settings: neverPolls });
  const path = `${rig.workspace}/${PATH}`;
  writeFileSync(path, "---\nname: a\ndescr");
  await soon(() => rig.diagnostics.map(({ code }) => code)).toEqual(["frontmatter", "last-good"]);
  expect(rig.findSkill("a").body).toBe("One.\n");
  writeFileSync(path, skillText("a", {}, "Two."));
  await soon(() => rig.findSkill("a").body).toBe("Two.\n");
  expect(rig.diagnostics).toEqual([]);
  rmSync(`${rig.workspace}/.claude/skills/a`, { recursive: true });
  await soon(() => rig.listSkills()).toEqual([]);
});

it("finds a root that did not exist at the start", async () => {
  const rig = await nodeRig({}, { watch: true, settings: { skills: { poll_interval: "50ms" } } });
  mkdirSync(`${rig.home}/.agents/skills/n`, { recursive: true });
  writeFileSync(`${rig.home}/.agents/skills/n/SKILL.md`, skillText("n"));
  await soon(() => rig.listSkills().length).toBe(1);
});

it("keeps the old snapshot while a config file is broken, and says why", async () => {
  const errors = [];
  const rig = await nodeRig(
    { [PATH]: skillText("a"), "skillrig.toml": "" },
    { watch: (error) => errors.push(error?.code), settings: neverPolls },
  );
  writeFileSync(`${rig.workspace}/skillrig.toml`, "[skills");
  await soon(() => errors).toContain("INVALID_CONFIG");
  expect(rig.findSkill("a").enabled).toBe(true);
  writeFileSync(`${rig.workspace}/skillrig.toml`, '[skills]\ndisabled_skills = ["a"]');
  await soon(() => rig.findSkill("a").enabled).toBe(false);
});

it("polls where the system gives no events, and notices a switch that another runtime flipped", async () => {
  const fs = createMemoryFileSystem({
    "/w/s/a/SKILL.md": skillText("a"),
    "/w/s/a/mcp.json": '{"mcpServers": {"db": {"command": "c"}}}',
  });
  const shared = { fs, store: createMemoryStore(), workspace: "/w", dirs: ["/w/s"] };
  const rig = await nodeRig({}, { ...shared, watch: true, settings: { skills: { poll_interval: "20ms" } } });
  fs.writeFile("/w/s/a/mcp.json", '{"mcpServers": {');
  await soon(() => rig.diagnostics.at(-1)?.code).toBe("last-good");
  expect(rig.mcpServers()).toHaveLength(1);
  await (await nodeRig({}, shared)).setSkillEnabled("a", false);
  await soon(() => rig.findSkill("a").enabled).toBe(false);
});
