import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bash, memoryRig, native, nodeRig, skillText } from "../support/rig.js";

const skills = (all) =>
  Object.fromEntries(
    Object.entries(all).map(([name, fields]) => [`.claude/skills/${name}/SKILL.md`, skillText(name, fields)]),
  );

describe("the catalog", () => {
  const files = skills({
    a: { description: 'Cuts <b> & "more"', when_to_use: "On request." },
    hidden: { "disable-model-invocation": true },
  });

  it("is escaped, in either form", async () => {
    const rig = await memoryRig(files);
    expect(rig.catalog().text).toBe(
      "<available_skills>\n<skill>\n<name>\na\n</name>\n<description>\nCuts &lt;b&gt; &amp; &quot;more&quot; - On request.\n</description>\n<location>\n/work/.claude/skills/a/SKILL.md\n</location>\n</skill>\n</available_skills>",
    );
    expect(rig.catalog({ format: "agh" }).text).toMatch(
      /^<available-skills>\n {2}<skill name="a">Cuts &lt;b&gt; &amp; "more" - On request.<\/skill>\n<\/available-skills>\n\n.*agh__skill_view/,
    );
  });

  it("cuts a description to 200 code points for AGH", async () => {
    const { text, shortened } = (await memoryRig(skills({ a: { description: "🧶".repeat(201) } }))).catalog({
      format: "agh",
    });
    expect(text).toContain(`>${"🧶".repeat(197)}...<`);
    expect(shortened).toEqual([{ name: "a", kept: 197, of: 201 }]);
  });

  it("keeps any budget, accounts for every skill, and gives up the lowest first", async () => {
    const many = Object.fromEntries(
      Array.from({ length: 30 }, (_, at) => [`k${at}`, { description: "wool & ".repeat(at * 5 + 1) }]),
    );
    const rig = await memoryRig({ ...skills(many), ".agh/skills/top/SKILL.md": skillText("top") });
    const property = fc.property(fc.integer({ min: 1, max: 30_000 }), (budget) => {
      const { text, listed, omitted, shortened, fullLength } = rig.catalog({ budget });
      expect(text.length).toBeLessThanOrEqual(budget);
      expect(listed.length + omitted.length).toBe(31);
      expect(shortened.length + omitted.length > 0).toBe(fullLength > budget);
      expect(listed.includes("top")).toBe(listed.length > 0);
    });
    fc.assert(property, { seed: 7, numRuns: 100 });
    expect(rig.catalog()).toMatchObject({ budget: 15_000, omitted: [] });
  });

  it("holds a skill with paths only for the files that it is about", async () => {
    const rig = await memoryRig(skills({ any: {}, web: { paths: ["src/**/*.{css,html}"] } }));
    expect(rig.catalog({ files: ["src/a/b.css"] }).listed).toEqual(["any", "web"]);
    expect(rig.catalog({ files: ["b.css"] }).listed).toEqual(["any"]);
  });

  it("goes into the Skill tool, which is absent when there is nothing to list", async () => {
    const tool = (await memoryRig(files)).skillTool();
    expect(tool).toMatchObject({
      name: "Skill",
      description: expect.stringContaining("<name>\na\n"),
      input_schema: { required: ["command"] },
    });
    const empty = await memoryRig();
    expect([empty.skillTool(), empty.catalog({ format: "agh" }).text]).toEqual([undefined, ""]);
  });
});

describe("activation", () => {
  it("gives a visible message, a hidden one and the change of context", async () => {
    const rig = await memoryRig(
      skills({ a: { "allowed-tools": "Read Bash(${CLAUDE_SKILL_DIR}/go.sh:*)", model: "haiku", context: "fork" } }),
    );
    const { messages, context } = await rig.activate("/a", { args: "<x>" });
    expect(messages).toEqual([
      {
        role: "user",
        isMeta: false,
        content:
          '<command-message>The "a" skill is loading</command-message>\n<command-name>a</command-name>\n<command-args>&lt;x&gt;</command-args>',
      },
      {
        role: "user",
        isMeta: true,
        content: "Follow the steps.\n\nARGUMENTS: <x>\n\nBase directory: /work/.claude/skills/a",
      },
    ]);
    expect(context).toMatchObject({
      allowedTools: ["Read", "Bash(/work/.claude/skills/a/go.sh:*)"],
      model: "haiku",
      fork: true,
      agent: "general-purpose",
    });
  });

  it("hands its async hooks to a host that must wait for them", async () => {
    const [heard, work] = [[], []];
    const hooks = [
      native("post", ({ skill_name }) => void heard.push(skill_name), { event: "PostSkillActivation", mode: "async" }),
    ];
    await (await memoryRig(skills({ a: {} }), { hooks })).activate("a", { waitUntil: (each) => work.push(each) });
    expect((await Promise.all(work)).flat()).toHaveLength(1);
    expect(heard).toEqual(["a"]);
  });

  it("is heard by hooks, and a refusal leaves the session as it was", async () => {
    const heard = [];
    const hooks = [
      native("pre", (payload) => ({ deny: payload.arguments === "no", deny_reason: "closed" }), {
        event: "PreSkillActivation",
      }),
      native("post", ({ skill_name }) => void heard.push(skill_name), { event: "PostSkillActivation" }),
    ];
    const rig = await memoryRig(skills({ a: { "allowed-tools": "Read" } }), { hooks });
    await expect(rig.activate("a", { args: "no", sessionId: "s" })).rejects.toThrow("closed");
    expect((await rig.dispatch("tool.pre_call", bash("ls", { session_id: "s" }))).decision).toBe("none");
    await rig.activate("a");
    expect(heard).toEqual(["a"]);
  });
});

describe("required_scope", () => {
  it.each([
    [undefined, true],
    [["mill:run", "dye:mix"], true],
    [["mill:*", "dye:*"], true],
    [["mill:*"], false],
    [["*", "*:*"], false],
    [[], false],
  ])("with the scopes %j lets a caller in: %s", async (scopes, allowed) => {
    const rig = await memoryRig(skills({ loom: { required_scope: ["mill:run", "dye:mix"] }, open: {} }));
    expect(rig.listSkills({ scopes }).length).toBe(allowed ? 2 : 1);
    expect(rig.catalog({ scopes }).listed.includes("loom")).toBe(allowed);
    const uses = [
      () => rig.activate("loom", { scopes }),
      () => rig.markActive("loom", { scopes, sessionId: "s" }),
      async () => rig.viewSkill("loom", { scopes }),
      async () => rig.readResource("loom", "SKILL.md", { scopes }),
    ];
    for (const use of uses)
      expect(
        await use().then(
          () => "ok",
          ({ code }) => code,
        ),
      ).toBe(allowed ? "ok" : "SKILL_UNAUTHORIZED");
  });

  it("takes the runtime's scopes by default, and suggests no hidden name", async () => {
    const rig = await memoryRig(skills({ loom: { required_scope: "mill:run" } }), { scopes: [] });
    await expect(rig.activate("lom")).rejects.toMatchObject({
      code: "SKILL_NOT_FOUND",
      hint: expect.not.stringContaining("loom"),
    });
    expect(rig.listSkills({ scopes: ["mill:run"] })).toHaveLength(1);
  });
});

describe("who may invoke", () => {
  const files = skills({
    manual: { "disable-model-invocation": true },
    inner: { "user-invocable": false },
    risky: {},
    banned: {},
    fine: {},
  });
  const settings = { skills: { permissions: { allow: ["Skill"], ask: ["Skill(risky *)"], deny: ["Skill(banned)"] } } };

  it.each([
    ["manual", "model", false],
    ["manual", "user", true],
    ["inner", "user", false],
    ["inner", "model", true],
    ["banned", "model", false],
    ["banned", "user", true],
    ["risky", "model", false],
  ])("%s, by the %s: %s", async (name, invokedBy, allowed) => {
    const rig = await memoryRig(files, { settings });
    expect(
      await rig.activate(name, { invokedBy }).then(
        () => true,
        () => false,
      ),
    ).toBe(allowed);
  });

  it("decides the model's call of the Skill tool", async () => {
    const rig = await memoryRig(files, { settings });
    const decide = async (skill) =>
      (await rig.dispatch("tool.pre_call", { tool_name: "Skill", tool_input: { skill } })).decision;
    expect(await Promise.all(["manual", "/banned", "risky", "fine"].map(decide))).toEqual([
      "deny",
      "deny",
      "ask",
      "allow",
    ]);
    expect(rig.catalog().listed).toEqual(["fine", "inner", "risky"]);
    expect((await rig.activate("risky", { invokedBy: "model", approved: true })).name).toBe("risky");
  });
});

describe("tool rules", () => {
  const files = skills({
    a: { "allowed-tools": "Bash(git:*)", "disallowed-tools": "Bash(git push:*)" },
    b: { "allowed-tools": "Bash(make)" },
  });
  const decider =
    (rig) =>
    async (command, session_id = "s") =>
      (await rig.dispatch("tool.pre_call", bash(command, { session_id }))).decision;

  it("approve what is listed and refuse the rest, in that session, until the next prompt", async () => {
    const rig = await memoryRig(files);
    const decide = decider(rig);
    expect(await decide("make")).toBe("none");
    await rig.activate("a", { sessionId: "s" });
    expect([
      await decide("git log"),
      await decide("git log; make"),
      await decide("git push"),
      await decide("make", "other"),
    ]).toEqual(["allow", "deny", "deny", "none"]);
    await rig.markActive("b", { sessionId: "s" });
    expect(await decide("git log; make")).toBe("allow");
    await rig.dispatch("input.pre_submit", { session_id: "s", message: "Next." });
    expect(await decide("ls")).toBe("none");
  });

  it("only approve where the operator says so", async () => {
    const rig = await memoryRig(files, { settings: { skills: { allowed_tools: "preapprove" } } });
    expect(
      ["git log", "ls", "git push"].map((command) => rig.checkTool(bash(command), ["a"], "restrict").decision),
    ).toEqual(["allow", "none", "deny"]);
  });

  it.each([
    [undefined, ["none", "none", "deny"]],
    ["restrict", ["none", "deny", "deny"]],
  ])("never approve for an agent, with allowed_tools = %s", async (allowed_tools, want) => {
    const rig = await memoryRig(files, {
      settings: { skills: { allowed_tools, permissions: { allow: ["Skill(a)"] } } },
    });
    const decide = (call, active) => rig.checkTool(call, active, "agent").decision;
    expect(["git log", "ls", "git push"].map((command) => decide(bash(command), ["a"]))).toEqual(want);
    expect(decide({ tool_name: "Skill", tool_input: { skill: "a" } }, [])).toBe("none");
  });

  it.each([
    ["git log && make all", "No rule covers `make all`."],
    ["git log > notes", "No rule covers the redirection to `notes`."],
  ])("name the part of %j that is not covered", async (command, want) =>
    expect((await memoryRig(files)).checkTool(bash(command), ["a"]).reason).toContain(want),
  );

  it("only refuse in a workspace that is not trusted", async () => {
    const rig = await memoryRig(files, { trustWorkspace: false });
    expect(["git log", "ls"].map((command) => rig.checkTool(bash(command), ["a"]).decision)).toEqual(["none", "deny"]);
  });

  it("are ignored, with a warning, in dialect agh", async () => {
    const rig = await memoryRig({ ".agh/skills/a/SKILL.md": skillText("a", { "allowed-tools": "Read" }) });
    expect(rig.checkTool(bash(), ["a"]).decision).toBe("none");
    expect(rig.diagnostics).toMatchObject([{ code: "ignored-field", line: 4 }]);
  });
});

it("lists and reads a skill's files, and never one outside its folder", async () => {
  const rig = await nodeRig({
    ".claude/skills/a/SKILL.md": skillText("a", {}, "Use <this>."),
    ".claude/skills/a/references/knots.md": "Reef.",
    ".claude/skills/a/.env": "KEY=1",
    ".claude/skills/a/.env.production": "KEY=2",
    ".claude/skills/a/.ssh/config": "Host x",
    ".claude/skills/a/out": { link: "../../../private" },
    ".claude/skills/a/out.txt": { link: "../../../private/note" },
    "private/note": "Private.",
  });
  expect(rig.viewSkill("a").text).toBe(
    '<skill_content name="a">\nUse &lt;this&gt;.\n\n<skill_resources>\n  <file>references/knots.md</file>\n</skill_resources>\n</skill_content>',
  );
  expect(new TextDecoder().decode(rig.readResource("a", "./references/knots.md"))).toBe("Reef.");
  for (const path of ["../../../private/note", `${rig.workspace}/private/note`, "out/note", "out.txt"]) {
    expect(() => rig.readResource("a", path)).toThrow("outside the folder");
  }
  for (const path of [".env", ".env.production", ".ssh/config", "references", "nothing\0"])
    expect(() => rig.readResource("a", path)).toThrow("has no file");
});
