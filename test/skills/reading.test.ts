import { describe, expect, it } from "vitest";
import { parseMarkdown } from "../../src/skills/frontmatter.js";
import { memoryRig } from "../support/rig.js";

const file = (fields) => `---\nname: loom\n${fields}\n---\nWeave.\n`;

async function read(content, more = {}, options = {}) {
  const rig = await memoryRig({ "s/loom/SKILL.md": content, ...more }, { dirs: ["s"], ...options });
  return { skill: rig.listSkills()[0], diagnostics: rig.diagnostics };
}

describe("a file as people save it", () => {
  const clean = "---\nname: loom\ndescription: Weaves “piqué” cloth\n---\nWeave.\n";
  const windows1252 = Buffer.from(clean.replace("“", "\x93").replace("”", "\x94"), "latin1");

  it.each([
    ["a byte-order mark", `\uFEFF${clean}`],
    ["CRLF", clean.replaceAll("\n", "\r\n")],
    ["UTF-16", Buffer.from(`\uFEFF${clean}`, "utf16le")],
    ["Windows-1252", windows1252],
    ["blank lines above the fence", `\n \n${clean}`],
    ["a comment above the fence", `<!-- generated -->\n${clean}`],
    ["no opening fence", clean.slice(4)],
    ["long fences", clean.replaceAll("---", "-----")],
    ["dashes for fences", clean.replaceAll("---", "—")],
    ["a stray indent", clean.replace("description", " description")],
    ["a tab before a key", clean.replace("description", "\tdescription")],
    ["no space after a colon", clean.replace("name: ", "name:")],
    ["a no-break space", clean.replace("name: ", "name:\u00A0")],
    ["a capital key", clean.replace("description", "Description")],
    ["a repeated key", clean.replace("name: loom", "name: old\nname: loom")],
  ])("reads the same with %s, and says so", async (_, content) => {
    const { skill, diagnostics } = await read(content);
    expect(skill.frontmatter).toEqual({ name: "loom", description: "Weaves “piqué” cloth" });
    expect(skill.body).toBe("Weave.\n");
    expect(diagnostics[0].line).toBeTypeOf("number");
  });

  it("has nothing to say of a clean one", async () => expect((await read(clean)).diagnostics).toEqual([]));
});

describe("a text field", () => {
  it.each([
    ["description: Warp first: then weft", "Warp first: then weft"],
    ["description: Thread heddle #4 last", "Thread heddle #4 last"],
    ["description: Threads it   # a comment", "Threads it"],
    ["description: [Draft] Threads it", "[Draft] Threads it"],
    ["description: {{cloth}} maker", "{{cloth}} maker"],
    ["description: **Bold** work", "**Bold** work"],
    ["description: &c. and more", "&c. and more"],
    ["description: !important work", "!important work"],
    ["description: `loom` driver", "`loom` driver"],
    ['description: "Never closed', "Never closed"],
    ['description: "Say "weave" to start"', 'Say "weave" to start'],
    ['description: "warp" or "weft"', '"warp" or "weft"'],
    ["description: 'It's a loom'", "It's a loom"],
    ['description: "Reads C:\\Users\\me"', "Reads C:\\Users\\me"],
    ["description: “Curly”", "Curly"],
    ["description: One\ntwo", "One two"],
    ["description: One\n  Use when: two", "One Use when: two"],
    ["description:\n  Use when: two", "Use when: two"],
    ['description: "One\nuser: two"', "One user: two"],
    ["description: |\nOne\nTriggers: two", "One\nTriggers: two"],
    ["description: >\n\tOne\n\ttwo", "One two"],
    ["description:\n  - One\n  - two", "One two"],
  ])("keeps what was meant by %j, and the field below it", async (typed, want) => {
    const { skill, diagnostics } = await read(file(`${typed}\nlicense: MIT`));
    expect(skill).toMatchObject({ description: want, fields: { license: "MIT" } });
    expect(diagnostics).toMatchObject([{ severity: "warning", line: 3 }]);
  });

  it("is never a number, a flag or a list", async () => {
    const { skill, diagnostics } = await read(
      "---\nname: 007\ndescription: true\nversion: 2.50\nargument-hint: [yarn]\n---\nGo",
    );
    expect(skill.frontmatter).toEqual({ name: "007", description: "true", version: "2.50", "argument-hint": "[yarn]" });
    expect(diagnostics.map(({ line }) => line)).toEqual([2, 3, 4, 5]);
  });

  it("ends at a comment where it is a name or a list", async () => {
    const { skill, diagnostics } = await read(
      file('description: "A" # one\nmodel: haiku # two\nallowed-tools: Read # three'),
    );
    expect(skill.frontmatter).toMatchObject({ description: "A", model: "haiku", "allowed-tools": "Read" });
    expect(diagnostics).toEqual([]);
  });
});

describe("fields", () => {
  it("are typed, in whichever shape they come", async () => {
    const { skill } = await read(
      file(`description: D
tags: cloth, hand craft
allowed-tools: [Read, Bash(a, b), "Grep Glob"]
compatible-with: [one, two]
required_scope: mill:run
user_invocable: "no"
disable-model-invocation: yes
arguments: yarn width
paths: "src/*.{a,b}, docs/**"
author: {name: Mill, email: mill@example.com}
context: fork
model: inherit`),
    );
    expect(skill.fields).toMatchObject({
      tags: ["cloth", "hand craft"],
      allowedTools: [{ tool: "Read" }, { specifier: "a, b" }, { tool: "Grep" }, { tool: "Glob" }],
      compatibleWith: ["one", "two"],
      requiredScope: ["mill:run"],
      userInvocable: false,
      modelInvocable: false,
      arguments: ["yarn", "width"],
      paths: ["src/*.{a,b}", "docs/**"],
      author: "Mill <mill@example.com>",
      fork: true,
      model: undefined,
    });
  });

  it("that no dialect has are kept, with a warning and a suggestion", async () => {
    const { skill, diagnostics } = await read(file("description: D\nlicence: MIT\n__proto__: {a: 1}"));
    expect(Object.keys(skill.frontmatter)).toEqual(["name", "description", "licence", "__proto__"]);
    expect(diagnostics[0]).toMatchObject({ code: "unknown-field", line: 4, hint: 'Did you mean "license"?' });
  });

  it.each(["required_scope: {a: b}", "allowed-tools: {Read: true}", "disable-model-invocation: maybe"])(
    "that guard something fail the skill when unreadable: %s",
    async (typed) => {
      const { skill, diagnostics } = await read(file(`description: D\n${typed}`));
      expect(skill).toBeUndefined();
      expect(diagnostics).toMatchObject([{ severity: "error", line: 4 }]);
    },
  );

  it("fall back to the folder and the first line, except in agh", async () => {
    expect((await read("# Plain weave\nGo.")).skill).toMatchObject({ name: "loom", description: "Plain weave" });
    const inAgh = await read("---\nmetadata: {agh: {}}\n---\nGo");
    expect(inAgh.skill).toBeUndefined();
    expect(inAgh.diagnostics[0]).toMatchObject({ severity: "error", code: "missing-name" });
  });
});

describe("hook declarations", () => {
  const hooksOf = (fields) => parseMarkdown(file(fields), "f").value?.frontmatter.value.hooks;

  it("a command's words and variables are the text that was typed", () => {
    const typed =
      "hooks:\n  Stop:\n    - command: true\n      args: [0755, 1.10]\n      env:\n        DEBUG: true\n      timeout: 7";
    expect(hooksOf(typed)).toEqual({
      Stop: [{ command: "true", args: ["0755", "1.10"], env: { DEBUG: "true" }, timeout: 7 }],
    });
  });

  it("keep their types and their text through a repair", () => {
    const typed =
      'description: a: b\nhooks:\n\tStop:\n\t\t- command: "$X/a.sh" --say: hi\n\t\t  timeout: 7\n\t\t  once: true';
    expect(hooksOf(typed)).toEqual({ Stop: [{ command: '"$X/a.sh" --say: hi', timeout: 7, once: true }] });
  });

  it("are nested again where all indents were lost and only one nesting is possible", () => {
    const typed =
      "metadata:\nauthor: mill\nhooks:\nPreToolUse:\n- matcher: Edit\nhooks:\n- type: command\ncommand: a\nStop:\n- command: b\nlicense: MIT";
    expect(parseMarkdown(file(typed), "f").value.frontmatter.value).toEqual({
      name: "loom",
      metadata: { author: "mill" },
      hooks: {
        PreToolUse: [{ matcher: "Edit", hooks: [{ type: "command", command: "a" }] }],
        Stop: [{ command: "b" }],
      },
      license: "MIT",
    });
  });

  it.each([
    'hooks:\n  Stop:\n    - command: "never closed',
    "hooks:\n  Stop:\n    - command: a\n      command: b",
    "hooks: {Stop: [{command: a}]}\nhooks: {}",
    "metadata: {agh: {hooks: [{event: turn.end, command: a}]}}\nmetadata: {a: b}",
    "hooks:\nStop:\n- type: prompt\nmodel: haiku",
    "metadata:\nagh:\nhooks:\n- event: turn.end",
  ])("are never guessed at: %j", async (typed) => {
    const { skill, diagnostics } = await read(file(`description: D\n${typed}`));
    expect(skill).toBeUndefined();
    expect(diagnostics).toContainEqual(expect.objectContaining({ severity: "error", line: expect.any(Number) }));
  });
});

describe("the dialect", () => {
  it.each([
    ["metadata: {agh: {}}\nrequired_scope: a:b", "agh"],
    ["required_scope: a:b\ncompatible-with: x", "skillkit"],
    ["hooks: {PreTurn: [{hooks: [{type: command, command: ls}]}]}", "skillkit"],
    ["hooks: {pre-tool-call: {command: ls}}", "marketplace"],
    ["compatible-with: x", "marketplace"],
    ["hooks: {PreToolUse: [{hooks: [{type: command, command: ls}]}]}", "claude-code"],
  ])("of %j is %s", async (typed, want) => expect((await read(file(typed))).skill.dialect).toBe(want));

  it("can be set, for all skills or for one", async () => {
    const settings = { skills: { dialect: "skillkit", dialects: { other: "agh" } } };
    const rig = await memoryRig(
      { "s/a/SKILL.md": file(""), "s/b/SKILL.md": "---\nname: other\n---\n" },
      { dirs: ["s"], settings },
    );
    expect(rig.listSkills().map(({ dialect }) => dialect)).toEqual(["skillkit", "agh"]);
  });
});

describe("limits", () => {
  const doubling = Array.from({ length: 30 }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`).join("\n");

  it.each([
    ["a file over 1 MiB", file("") + "x".repeat(1 << 20)],
    ["aliases that multiply", file(`a0: &a0 [x]\n${doubling}`)],
    ["an alias of itself", file("a: &a [*a]")],
    ["deep nesting", file(`a: ${"[".repeat(70)}${"]".repeat(70)}`)],
    ["endless nesting", file(`a: ${"[".repeat(100_000)}`)],
  ])("refuse %s, and spare the other skills", async (_, content) => {
    const { skill, diagnostics } = await read(content, { "s/z/SKILL.md": "---\nname: z\ndescription: Z\n---\n" });
    expect(skill.name).toBe("z");
    expect(diagnostics).toMatchObject([{ severity: "error", code: "too-large" }]);
  });

  it("let a modest alias through", async () => {
    const { skill } = await read(file("description: &d Shared\nmetadata:\n  <<: {a: b}\n  again: *d"));
    expect(skill.fields.metadata).toEqual({ again: "Shared", a: "b" });
  });
});
