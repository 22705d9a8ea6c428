import { describe, expect, it } from "vitest";
import { createMemoryStore } from "../../src/index.js";
import { cliIn } from "../support/cli.js";
import { hookMap, memoryRig, nodeRig, skillText } from "../support/rig.js";

const namesOf = (rig) => rig.listSkills().map(({ name }) => name);
const manifest = (name, more = {}) => JSON.stringify({ name, ...more });
const coded = (rig, code) => rig.diagnostics.filter((each) => each.code === code);

describe("precedence", () => {
  it("runs from managed to bundled, and each shadowing names both paths", async () => {
    const roots = [
      "managed",
      ".agh/extensions/e/skills",
      ".agh/skills",
      ".agents/skills",
      "extra",
      "~/.agh/skills",
      "~/.agents/skills",
      "~/.claude/skills",
      ".claude/skills",
      "apps/web/.claude/skills",
      "bundled",
    ];
    const files = Object.fromEntries(roots.map((root) => [`${root}/x/SKILL.md`, skillText("x")]));
    const rig = await memoryRig(
      { ...files, ".agh/extensions/e/extension.toml": 'name = "e"\nversion = "1.0.0"\nmin_agh_version = "0.1.0"\n' },
      { managedDirs: ["managed"], bundledDirs: ["bundled"], settings: { skills: { additional_dirs: ["extra"] } } },
    );
    const { shadows } = rig.whereIs("x");
    expect(shadows.map(({ path }) => path)).toEqual(
      roots.map((root) => `${root.replace(/^~/, "/home").replace(/^(?!\/)/, "/work/")}/x/SKILL.md`),
    );
    expect(shadows.map(({ tier }) => tier).join(" ")).toBe(
      "managed extension workspace workspace additional user user personal project nested bundled",
    );
    expect(coded(rig, "shadowed")).toHaveLength(10);
    expect(coded(rig, "shadowed")[0].message).toMatch(/extensions.*\/work\/managed\/x/);
  });

  it("goes to the later path within a root, and to a skill over a command", async () => {
    const rig = await memoryRig({
      ".claude/skills/a/SKILL.md": skillText("x"),
      ".claude/skills/b/SKILL.md": skillText("x"),
      "~/.claude/commands/x.md": "Go.",
    });
    expect(rig.findSkill("x").path).toBe("/work/.claude/skills/b/SKILL.md");
  });

  it("passes to the next skill when the first fails to load", async () => {
    const rig = await memoryRig({
      ".agh/skills/x/SKILL.md": "---\nname: x",
      "~/.agh/skills/x/SKILL.md": skillText("x"),
    });
    expect(rig.findSkill("x").source).toBe("user");
  });

  it("never goes to a workspace that is not trusted", async () => {
    const server = { metadata: { agh: { mcp_servers: [{ name: "s", command: "c" }] } } };
    const files = {
      ".agh/skills/x/SKILL.md": skillText("x"),
      ".agh/skills/y/SKILL.md": skillText("y", server),
      "b/x/SKILL.md": skillText("x"),
    };
    const rig = await memoryRig(files, { trustWorkspace: false, bundledDirs: ["b"] });
    expect(rig.listSkills()).toMatchObject([{ source: "bundled" }, { name: "y", untrusted: true }]);
    expect(rig.mcpServers()).toEqual([]);
  });

  it("reaches up to the repository's root for project skills", async () => {
    const rig = await memoryRig(
      { ".git/HEAD": "", ".claude/skills/x/SKILL.md": skillText("x"), "a/b/f": "" },
      { workspace: "/work/a/b" },
    );
    expect(rig.listSkills()).toMatchObject([{ source: "project" }]);
  });

  it("finds a monorepo's .agents skills from a package, whose own skills win", async () => {
    const at = (folder, name) => [`${folder}/.agents/skills/${name}/SKILL.md`, skillText(name)];
    const files = Object.fromEntries([at(".", "x"), at("repo", "y"), at("repo", "z"), at("repo/web", "z")]);
    const rig = await memoryRig({ ...files, "repo/.git/HEAD": "" }, { workspace: "/work/repo/web" });
    expect(rig.listSkills().map(({ dir }) => dir)).toEqual([
      "/work/repo/.agents/skills/y",
      "/work/repo/web/.agents/skills/z",
    ]);
  });
});

describe("CLAUDE_CONFIG_DIR", () => {
  it("replaces ~/.claude, and its hooks are the user's own even if it holds an untrusted workspace", () => {
    const guarded = (name) => skillText(name, { hooks: hookMap("exit 2") });
    const cli = cliIn({
      "~/.claude/skills/old/SKILL.md": skillText("old"),
      "../skills/moved/SKILL.md": guarded("moved"),
      "../plugins/kit/.claude-plugin/plugin.json": manifest("kit"),
      "../plugins/kit/skills/tool/SKILL.md": skillText("tool"),
      ".claude/skills/cloned/SKILL.md": guarded("cloned"),
    });
    const env = { CLAUDE_CONFIG_DIR: `${cli.workspace}/..` };
    expect(cli(["list", "--json"], "", env).json.skills.map(({ name, source }) => `${name} ${source}`)).toEqual([
      "cloned project",
      "kit:tool plugin",
      "moved personal",
    ]);
    const { stderr } = cli(["hook"], { hook_event_name: "SessionStart", session_id: "s" }, env);
    expect(stderr).toMatch(/cloned.*not trusted/);
    expect(stderr).not.toContain("moved");
  });
});

describe("a walk", () => {
  it("skips hidden folders, dependencies and a skill's own templates", async () => {
    const at = (folder) => [`s/${folder}/SKILL.md`, skillText(folder.replace(/\W/g, ""))];
    const folders = ["a", "a/sub", "a/assets/t", ".git/b", "node_modules/c", ".hidden/d", ".agents/e"];
    expect(namesOf(await memoryRig(Object.fromEntries(folders.map(at)), { dirs: ["s"] }))).toEqual([
      "a",
      "agentse",
      "asub",
    ]);
  });

  it("stops at the depth limit, and says so only if a skill is missed", async () => {
    const files = { "s/1/2/3/4/SKILL.md": skillText("near"), "s/1/2/3/x/5/6/note": "" };
    expect((await memoryRig(files, { dirs: ["s"] })).diagnostics).toEqual([]);
    const deeper = { ...files, "s/1/2/3/x/5/SKILL.md": skillText("far") };
    const rig = await memoryRig(deeper, { dirs: ["s"] });
    expect(namesOf(rig)).toEqual(["near"]);
    expect(rig.diagnostics).toMatchObject([{ code: "scan-limit", message: expect.stringContaining("x/5") }]);
    expect(namesOf(await memoryRig(deeper, { dirs: ["s"], settings: { skills: { max_depth: 5 } } }))).toEqual([
      "far",
      "near",
    ]);
  });

  it.each([
    [300, 0],
    [305, 1],
  ])("reads 300 of %i candidates, and reports %i limit", async (count, reports) => {
    const files = Object.fromEntries(
      Array.from({ length: count }, (_, at) => [`s/k${at}/SKILL.md`, skillText(`k${at}`)]),
    );
    const rig = await memoryRig(files, { dirs: ["s"] });
    expect(rig.listSkills()).toHaveLength(300);
    expect(coded(rig, "scan-limit")).toHaveLength(reports);
  });

  it("follows linked folders once, and reports loops, dead links and files that leave their skill", async () => {
    const rig = await nodeRig({
      "store/a/SKILL.md": skillText("a"),
      "store/b.md": skillText("b"),
      ".agents/skills/a": { link: "../../store/a" },
      ".claude/skills": { link: "../.agents/skills" },
      ".agh/skills/b/SKILL.md": { link: "../../../store/b.md" },
      ".agh/skills/c/real.md": skillText("c"),
      ".agh/skills/c/SKILL.md": { link: "real.md" },
      ".agh/skills/c/mcp.json": { link: "../../../store/b.md" },
      ".agh/skills/loop": { link: "." },
      ".agh/skills/self": { link: "self" },
    });
    expect(namesOf(rig)).toEqual(["a", "c"]);
    expect(rig.diagnostics.map(({ code }) => code).sort()).toEqual([
      "broken-link",
      "broken-link",
      "outside-skill",
      "outside-skill",
    ]);
  });
});

describe("a plugin", () => {
  const plugin = {
    "m/plugins/p/.claude-plugin/plugin.json": manifest("mill", { skills: ["./more", "../outside"] }),
    "m/plugins/p/skills/spin/SKILL.md": skillText("spin"),
    "m/plugins/p/more/dye/SKILL.md": skillText("mill:dye"),
    "m/plugins/p/commands/git/tidy.md": "Tidy up.",
    "m/plugins/outside/note": "",
  };

  it("gives its skills and commands its name, once", async () => {
    const rig = await memoryRig(plugin, { dirs: ["m"] });
    expect(namesOf(rig)).toEqual(["mill:dye", "mill:git:tidy", "mill:spin"]);
    expect(rig.findSkill("/spin").plugin.root).toBe("/work/m/plugins/p");
    expect(rig.diagnostics).toMatchObject([{ message: expect.stringContaining("outside the plugin") }]);
  });

  it("is known to a skill of it that is named alone", async () => {
    const rig = await memoryRig(plugin, { dirs: ["m/plugins/p/skills/spin"] });
    expect(rig.listSkills()).toMatchObject([{ name: "mill:spin", plugin: { root: "/work/m/plugins/p" } }]);
  });

  it("needs its prefix where a bare name is ambiguous", async () => {
    const other = { "m/q/.claude-plugin/plugin.json": manifest("top"), "m/q/skills/spin/SKILL.md": skillText("spin") };
    const rig = await memoryRig({ ...plugin, ...other }, { dirs: ["m"] });
    await expect(rig.render("spin")).rejects.toMatchObject({ hint: "Name one of: mill:spin, top:spin." });
  });

  it("needs no manifest where a marketplace lists it", async () => {
    const plugins = [
      { name: "one", source: "./p" },
      { name: "two", source: "./", skills: ["./skills/b"] },
      { name: "far", source: { source: "github" } },
    ];
    const files = {
      "m/.claude-plugin/marketplace.json": JSON.stringify({ plugins }),
      "m/p/skills/a/SKILL.md": skillText("a"),
      "m/skills/b/SKILL.md": skillText("b"),
      "m/skills/c/SKILL.md": skillText("c"),
    };
    expect(namesOf(await memoryRig(files, { dirs: ["m"] }))).toEqual(["c", "one:a", "two:b"]);
  });

  it("that Claude Code installed loads where it is enabled", async () => {
    const record = (name, more) => [{ installPath: `/home/cache/${name}`, ...more }];
    const plugins = {
      "on@m": record("on"),
      "off@m": record("off"),
      "far@m": record("far", { projectPath: "/elsewhere" }),
    };
    const rig = await memoryRig({
      ...Object.fromEntries(["on", "off", "far"].map((name) => [`~/cache/${name}/skills/x/SKILL.md`, skillText("x")])),
      "~/.claude/plugins/installed_plugins.json": JSON.stringify({ version: 2, plugins }),
      "~/.claude/settings.json": JSON.stringify({ enabledPlugins: { "on@m": true, "off@m": true, "far@m": true } }),
      ".claude/settings.json": JSON.stringify({ enabledPlugins: { "off@m": false } }),
    });
    expect(rig.listSkills()).toMatchObject([{ name: "on:x", source: "plugin" }]);
  });

  it("can be disabled whole", async () => {
    const rig = await memoryRig(plugin, { dirs: ["m"] });
    await rig.setSkillEnabled("mill", false);
    expect(rig.listSkills().map(({ enabled }) => enabled)).toEqual([false, false, false]);
    await expect(rig.setSkillEnabled("spin", true)).rejects.toThrow("its plugin is disabled");
  });
});

it("names a kit's skills after its folder", async () => {
  const rig = await memoryRig(
    {
      "shop/AGENT.md": "A shop.",
      "shop/skills/a/SKILL.md": skillText("a"),
      "shop/skills/b/SKILL.md": skillText("old:b"),
    },
    { dirs: ["shop"] },
  );
  expect(rig.listSkills()).toMatchObject([{ name: "shop:a", dialect: "skillkit" }, { name: "shop:b" }]);
});

describe("a disabled skill", () => {
  const files = { ".agh/skills/a/SKILL.md": skillText("a"), ".agh/skills/b/SKILL.md": skillText("b") };

  it("stays listed, leaves the catalog, and is remembered by its path", async () => {
    const store = createMemoryStore();
    await (await memoryRig(files, { store })).setSkillEnabled("a", false);
    const rig = await memoryRig(files, { store, dirs: [".agh/skills"] });
    expect(rig.listSkills().map(({ enabled }) => enabled)).toEqual([false, true]);
    expect(rig.catalog().listed).toEqual(["b"]);
    await expect(rig.activate("a")).rejects.toMatchObject({ code: "SKILL_DISABLED" });
    await rig.setSkillEnabled("a", true);
    expect(rig.catalog().listed).toEqual(["a", "b"]);
  });

  it("cannot be enabled against the config", async () => {
    const rig = await memoryRig({ ...files, ".agh/config.toml": '[skills]\ndisabled_skills = ["a"]' });
    await expect(rig.setSkillEnabled("a", true)).rejects.toThrow("disabled_skills");
  });

  it.each(["name: scout\nskills:\n  disabled: [a]", 'name = "scout"\n[skills]\ndisabled = ["a"]'])(
    "can be so for one agent: %j",
    async (fields) => {
      const rig = await memoryRig({ ...files, ".agh/agents/scout/AGENT.md": `---\n${fields}\n---\nScout.` });
      expect(rig.catalog({ agent: "scout" }).listed).toEqual(["b"]);
      expect(rig.catalog().listed).toEqual(["a", "b"]);
      await expect(rig.setSkillEnabled("a", true, { agent: "scout" })).rejects.toThrow("AGENT.md");
    },
  );

  it("can be switched for one agent, whatever that is called", async () => {
    const [rig, agent] = [await memoryRig(files), "night/shift 100%"];
    const listed = () => [agent, "night", undefined].map((each) => rig.catalog({ agent: each }).listed.join());
    await rig.setSkillEnabled("a", false, { agent });
    expect(listed()).toEqual(["b", "a,b", "a,b"]);
    await rig.setSkillEnabled("a", true, { agent });
    expect(listed()).toEqual(["a,b", "a,b", "a,b"]);
    await rig.setSkillEnabled("a", false);
    await expect(rig.setSkillEnabled("a", true, { agent })).rejects.toThrow("every agent");
  });
});

describe("a skill of the host's", () => {
  it("overlays the workspace's until it is removed", async () => {
    const rig = await memoryRig({ ".agh/skills/a/SKILL.md": skillText("a", {}, "On disk.") });
    await rig.registerSkill({ name: "a", text: "Live." });
    expect((await rig.render("a")).text).toBe("Live.");
    await rig.unregisterSkill("a");
    expect((await rig.render("a")).text).toBe("On disk.");
  });

  it("is refused, with nothing changed, where it would not load", async () => {
    const rig = await memoryRig({}, { skills: [{ name: "a", text: "Good." }] });
    await expect(rig.registerSkill({ name: "a", text: "---\nname: a" })).rejects.toThrow("never closed");
    await rig.reload();
    expect((await rig.render("a")).text).toBe("Good.");
  });
});

it("finds skills by tag and by word", async () => {
  const rig = await memoryRig({
    ".claude/skills/a/SKILL.md": skillText("a", { tags: ["Wool", "dye"] }),
    ".claude/skills/b/SKILL.md": skillText("b", { tags: ["wool"], description: "Cards fleece" }),
  });
  expect(rig.listSkills({ tags: ["wool", "dye"] })).toMatchObject([{ name: "a" }]);
  expect(rig.listSkills({ search: "FLEECE wool" })).toMatchObject([{ name: "b" }]);
});
