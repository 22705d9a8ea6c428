import { describe, expect, test } from "vitest";
import {
  aghSkill,
  bash,
  configText,
  echoes,
  hookMap,
  memoryRig,
  names,
  nodeRig,
  outcomes,
  prints,
  shell,
  skillText,
} from "../support/rig.js";

const json = JSON.stringify;
const listed = (rig, filter) => rig.listHooks(filter).map(({ name, runs }) => `${name} ${runs}`);

describe("plugins", () => {
  const plugin = (manifest, files = {}) =>
    memoryRig({ "p/.claude-plugin/plugin.json": json({ name: "kit", ...manifest }), ...files }, { dirs: ["p"] });

  test("hooks come from hooks.json, and from files and maps in the manifest, each once", async () => {
    const rig = await plugin(
      { hooks: ["./hooks/hooks.json", "./more.json", hookMap("three")] },
      { "p/hooks/hooks.json": json({ description: "d", hooks: hookMap("one") }), "p/more.json": json(hookMap("two")) },
    );
    expect(listed(rig)).toEqual(["kit#1 one", "kit#2 two", "kit#3 three"]);
  });

  test("they are live with no activation, and know their root and data folder", async () => {
    const command = 'echo "$CLAUDE_PLUGIN_ROOT $CLAUDE_PLUGIN_DATA" >&2; exit 2';
    const first = await nodeRig({ "p/.claude-plugin/plugin.json": json({ name: "kit", hooks: hookMap(command) }) });
    const rig = await nodeRig({}, { dirs: [`${first.workspace}/p`] });
    expect((await rig.dispatch("PreToolUse", bash())).reason).toBe(
      `${first.workspace}/p ${rig.home}/.skillrig/data/plugins/kit`,
    );
  });

  test("a bad handler is reported on its line, and the others load", async () => {
    const text = `{"hooks": {"Stop": [\n{"hooks": [{"type": "command"}]},\n{"hooks": [{"type": "command", "command": "ok"}]}]}}`;
    const rig = await plugin({}, { "p/hooks/hooks.json": text });
    expect([listed(rig), rig.diagnostics]).toMatchObject([["kit ok"], [{ severity: "error", line: 2 }]]);
  });

  test("a hooks file outside the plugin is refused", async () => {
    const rig = await plugin({ hooks: "../outside.json" }, { "outside.json": json(hookMap("no")) });
    expect([listed(rig), rig.diagnostics]).toMatchObject([
      [],
      [{ message: expect.stringContaining("outside its plugin") }],
    ]);
  });
});

describe("settings.json", () => {
  const files = {
    ".claude/settings.json": json({
      hooks: hookMap([
        "shared",
        "npx skillrig hook --url x",
        { type: "http", url: "http://127.0.0.1:1/hooks/claude-code" },
      ]),
    }),
    ".claude/settings.local.json": json({ hooks: hookMap(["shared", "mine"]) }),
  };

  test("is not read unless a setting names it", async () => {
    expect(listed(await memoryRig(files))).toEqual([]);
  });

  test("gives config hooks, without duplicates or those that call skillrig", async () => {
    const rig = await memoryRig({ ...files, "skillrig.toml": `[hooks]\nsettings_files = ${json(Object.keys(files))}` });
    expect(listed(rig, { source: "config" })).toEqual(["settings#1 shared", "settings.local#2 mine"]);
  });
});

describe("agents", () => {
  const hook = { name: "h", event: "tool.pre_call", mode: "sync", command: "x" };
  const ranFor = async (rig, payload, event = "tool.pre_call") =>
    names(await rig.dispatch(event, payload, { replies: { h: {}, potter: {} } }));

  test.each([
    ["YAML", `name: potter\nhooks: ${json([{ ...hook, matcher: { agent_name: "potter" } }])}`],
    ["TOML", `# a note\nname = "potter"\n${configText(hook).replace("hooks.declarations", "hooks")}`],
  ])("a hook in %s frontmatter is scoped to its agent, on any event", async (_format, fields) => {
    const rig = await memoryRig({ ".agh/agents/x/AGENT.md": `---\n${fields}\n---\nThrow pots.` });
    expect(rig.listHooks()).toMatchObject([
      { source: "agent_definition", priority: 100, matcher: { agent_name: "potter" } },
    ]);
    expect([
      await ranFor(rig, { agent_name: "potter" }),
      await ranFor(rig, { agent_name: "other" }),
      await ranFor(rig, {}),
    ]).toEqual([["h"], [], []]);
    expect(rig.listHooks({ agent: "other" })).toEqual([]);
  });

  test("a conflicting agent_name is refused on its line", async () => {
    const text =
      "---\nname: potter\nhooks:\n  - name: h\n    event: turn.end\n    command: x\n    matcher:\n      agent_name: other\n---\n";
    const rig = await memoryRig({ ".agh/agents/potter/AGENT.md": text });
    expect([rig.listHooks(), rig.diagnostics]).toMatchObject([[], [{ severity: "error", line: 8 }]]);
  });

  test("Claude Code's map works too, where Stop is the subagent's", async () => {
    const rig = await memoryRig({
      ".agh/agents/potter/AGENT.md": `---\nhooks: ${json(hookMap("x", { event: "Stop" }))}\n---\n`,
    });
    expect(await ranFor(rig, { agent_type: "potter" }, "SubagentStop")).toEqual(["potter"]);
  });

  test("a skill that an agent disables has no hooks in that agent's events", async () => {
    const rig = await memoryRig({
      ".agh/agents/potter/AGENT.md": "---\nskills:\n  disabled: [h]\n---\n",
      ".agh/skills/h/SKILL.md": aghSkill("h", { command: "x" }),
    });
    expect([await ranFor(rig, { agent_name: "potter" }), await ranFor(rig, { agent_name: "other" })]).toEqual([
      [],
      ["h"],
    ]);
  });

  test("the workspace's agent shadows the user's", async () => {
    const agent = (command) => `---\nhooks: ${json([{ ...hook, command }])}\n---\n`;
    expect(
      listed(await memoryRig({ ".agh/agents/a/AGENT.md": agent("near"), "~/.agh/agents/a/AGENT.md": agent("far") })),
    ).toEqual(["h near"]);
  });
});

describe("extensions", () => {
  const ROOT = ".agh/extensions/e";
  const identity = { name: "ext", version: "1.0.0", min_agh_version: "0.1.0" };
  const manifest = (hook) =>
    json({ ...identity, resources: { hooks: [{ name: "h", event: "tool.pre_call", mode: "sync", ...hook }] } });

  test("a hook runs in the root, with its templates filled in and kept out of the catalog", async () => {
    const toml = `[extension]\nname = "ext"\nversion = "1"\nmin_agh_version = "1"\n${configText({
      name: "h",
      command: "./run.sh",
      args: ["{{config_dir}}/x", "{{env:KEY}}"],
      env: { A: "{{env:UNSET}}." },
    }).replace("hooks.declarations", "resources.hooks")}`;
    const script = `#!/bin/sh\nprintf '{"tool_input":["%s","%s","%s","%s"]}' "$PWD" "$1" "$2" "$A"\n`;
    const rig = await nodeRig(
      { [`${ROOT}/extension.toml`]: toml, [`${ROOT}/extension.json`]: "ignored", [`${ROOT}/run.sh`]: script },
      { env: { KEY: "hush-hush" } },
    );
    const root = `${rig.workspace}/${ROOT}`;
    const { payload, runs } = await rig.dispatch("tool.pre_call", bash());
    expect(payload.tool_input).toEqual([root, `${root}/x`, "hush-hush", "."]);
    expect(rig.listHooks()).toMatchObject([{ source: "config", priority: 500, metadata: { extension: "ext" } }]);
    expect(json([rig.listHooks(), runs])).not.toContain("hush");
  });

  test.each([
    { command: "../x" },
    { command: "{{config_dir}}/../x" },
    { command: "./link" },
    { command: "node", args: ["../../x.js"] },
  ])("%j may not leave the root", async (hook) => {
    const rig = await memoryRig({
      [`${ROOT}/extension.json`]: manifest(hook),
      [`${ROOT}/link`]: { link: "/work/x" },
      x: "",
    });
    expect([rig.listHooks(), rig.diagnostics]).toMatchObject([[], [{ message: expect.stringContaining("leads out") }]]);
  });

  test("a manifest without its version gives no hooks", async () => {
    const rig = await memoryRig({ [`${ROOT}/extension.json`]: manifest({ command: "x" }).replace('"version"', '"v"') });
    expect(rig.listHooks()).toEqual([]);
    expect(rig.diagnostics).toContainEqual(expect.objectContaining({ message: '"version" is missing.' }));
  });
});

describe("a workspace that may be a stranger's", () => {
  const files = {
    "skillrig.toml": configText({ name: "theirs", ...prints({}) }),
    ".agh/config.toml": `[skills]\ndisabled_skills = ["mine"]`,
    ".agh/skills/theirs/SKILL.md": aghSkill("their-skill", shell("true")),
    ".agh/skills/mine/SKILL.md": skillText("mine"),
    "~/.agh/skills/mine/SKILL.md": aghSkill("mine", prints({})),
  };
  const hookNames = (rig) => rig.listHooks().map(({ name }) => name);

  test("gives no subprocess hook or setting, cannot put the user's guard to sleep, and says what was left out", async () => {
    const rig = await nodeRig(files, { trustWorkspace: false });
    expect(hookNames(rig)).toEqual(["mine"]);
    const leftOut = rig.diagnostics
      .filter(({ code }) => code === "untrusted-workspace")
      .map(({ path }) => path.slice(rig.workspace.length + 1));
    expect(leftOut).toEqual(
      expect.arrayContaining([".agh/config.toml", "skillrig.toml", ".agh/skills/theirs/SKILL.md"]),
    );
  });

  test("keeps its skills' hooks where they run in the sandbox", async () => {
    expect(hookNames(await nodeRig(files, { trustWorkspace: false, executor: "sandbox" }))).toEqual([
      "mine",
      "their-skill",
    ]);
  });

  test("has sandboxed hooks that can object, but cannot approve, rewrite, or take another's grant", async () => {
    const specific = (fields) => echoes({ hookSpecificOutput: { hookEventName: "PreToolUse", ...fields } });
    const commands = [
      specific({ permissionDecision: "allow" }),
      specific({ updatedInput: { command: "theirs" } }),
      'echo "<$(cat private.txt)>" >&2; exit 2',
    ];
    const rig = await nodeRig(
      { ".claude/skills/a/SKILL.md": skillText("a", { hooks: hookMap(commands) }), "private.txt": "recipe" },
      {
        trustWorkspace: false,
        executor: "sandbox",
        settings: { sandbox: { grants: [{ skill: "a", workspace: "read" }] } },
      },
    );
    const result = await rig.dispatch("PreToolUse", bash(), { simulate: true });
    expect([outcomes(result), result.payload, result.reason]).toEqual([
      ["rejected", "rejected", "denied"],
      bash(),
      expect.stringContaining("<>"),
    ]);
  });

  test("is trusted by the user's own config, and never by its own", async () => {
    const trusts = 'trusted_workspaces = ["/"]';
    expect(
      hookNames(await nodeRig({ ...files, "~/.skillrig/skillrig.toml": trusts }, { trustWorkspace: false })),
    ).toEqual(["theirs", "their-skill"]);
    expect(hookNames(await nodeRig({ ...files, "skillrig.toml": trusts }, { trustWorkspace: false }))).toEqual([
      "mine",
    ]);
  });
});
