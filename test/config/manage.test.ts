import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseToml } from "../../src/files/toml.js";
import { BIN, cliIn } from "../support/cli.js";
import { aghSkill, memoryRig, native } from "../support/rig.js";

const FILE = `# Our guards.
[providers.x]
key = "kept" # and this

[[hooks.declarations]] # the first
name = "a"
event = "tool.pre_call"
  timeout   = "1s" # tight on purpose

# Only for the shell.
[hooks.declarations.matcher]
tool_name = "Bash" # for now

[hooks.declarations.executor]
command = "x"
args = [
  "one", # why one
]

# The second.
[[hooks.declarations]]
name = "b"
event = "turn.end"
command = "y"
`;
const INLINE =
  '[hooks]\ndeclarations = [\n  # first\n  { name = "a", event = "tool.pre_call", command = "x" },\n  { name = "b", event = "turn.end", command = "y" }, # last\n]';

async function editing(text = FILE, files = {}, options = {}) {
  const rig = await memoryRig({ ".agh/config.toml": text, ...files }, options);
  const read = (path = "/work/.agh/config.toml") => Buffer.from(rig.fs.readFile(path)).toString();
  return { rig, read };
}

test("an update changes only what it names, and is in force at once", async () => {
  const { rig, read } = await editing();
  const { hooks } = await rig.updateHook("a", {
    timeout: "2s",
    priority: 7,
    command: "z",
    matcher: { tool_name: "Edit" },
  });
  expect(read()).toBe(
    FILE.replace('"1s" # tight on purpose', '"2s" # tight on purpose\n  priority = 7')
      .replace('"x"', '"z"')
      .replace('"Bash"', '"Edit"'),
  );
  expect(hooks).toMatchObject([{ timeout_ms: 2000, priority: 7, runs: "z one" }]);
});

test("a hook is disabled, enabled and deleted", async () => {
  const { rig } = await editing();
  const live = () =>
    rig
      .listHooks()
      .map(({ name }) => name)
      .sort()
      .join("");
  await rig.disableHook("a");
  expect(live()).toBe("b");
  await rig.enableHook("a");
  expect(live()).toBe("ab");
  await rig.deleteHook("a");
  expect([live(), rig.listHooks({ all: true })[0].matcher]).toEqual(["b", {}]);
});

test("a new hook goes to the global file unless a scope says otherwise", async () => {
  const { rig, read } = await editing();
  const hook = { event: "turn.end", command: 'say "hi"\n[[x]]' };
  expect((await rig.createHook({ name: "c", ...hook })).path).toBe("/home/.agh/config.toml");
  await rig.createHook({ name: "d", ...hook }, { scope: "workspace" });
  expect(read()).toBe(
    `${FILE}\n[[hooks.declarations]]\nname = "d"\nevent = "turn.end"\ncommand = "say \\"hi\\"\\n[[x]]"\n`,
  );
});

test("a byte-order mark and CRLF are kept", async () => {
  const saved = (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;
  const { rig, read } = await editing(saved(FILE));
  await rig.updateHook("b", { command: "z" });
  expect(read()).toBe(saved(FILE.replace('"y"', '"z"')));
});

test.each([FILE, INLINE])(
  "any series of edits keeps every comment and gives the hooks that were asked for: %#",
  async (text) => {
    const changes = fc.record(
      {
        priority: fc.option(fc.nat(9)),
        args: fc.option(fc.array(fc.constantFrom("a b", '"', "]"))),
        env: fc.option(fc.dictionary(fc.constantFrom("A", "b.c"), fc.constant("v"))),
        timeout: fc.option(fc.constant("3s")),
      },
      { requiredKeys: [] },
    );
    const edit = fc.record({ name: fc.constantFrom("a", "b", "c"), changes, deletes: fc.boolean() });
    const holds = async (edits) => {
      const { rig, read } = await editing(text);
      const wanted = new Map([
        ["a", 500],
        ["b", 500],
      ]);
      for (const { name, changes, deletes } of edits) {
        if (!wanted.has(name)) await rig.createHook({ name, event: "turn.end", command: "n" }, { scope: "workspace" });
        await (deletes ? rig.deleteHook(name) : rig.updateHook(name, changes));
        if (deletes) wanted.delete(name);
        else wanted.set(name, ("priority" in changes ? changes.priority : wanted.get(name)) ?? 500);
      }
      expect(new Map(rig.listHooks().map(({ name, priority }) => [name, priority]))).toEqual(wanted);
      expect(read().match(/#.*/g).sort()).toEqual(text.match(/#.*/g).sort());
      expect(parseToml(read(), "").value.value.providers).toEqual(parseToml(text, "").value.value.providers);
    };
    await fc.assert(fc.asyncProperty(fc.array(edit, { maxLength: 6 }), holds), { seed: 4, numRuns: 40 });
  },
);

describe("a refusal leaves the file as it was", () => {
  test.each([
    ["HOOK_VALIDATION_FAILED", (rig) => rig.updateHook("a", { required: true })],
    ["HOOK_VALIDATION_FAILED", (rig) => rig.updateHook("b", { command: null })],
    ["HOOK_VALIDATION_FAILED", (rig) => rig.createHook({ name: "a", event: "turn.end", command: "x" })],
    [
      "HOOK_VALIDATION_FAILED",
      (rig) => rig.createHook({ name: "c", event: "nope", command: "x" }, { scope: "workspace" }),
    ],
    ["HOOK_SOURCE_IMMUTABLE", (rig) => rig.disableHook("skill")],
    ["HOOK_SOURCE_IMMUTABLE", (rig) => rig.deleteHook("host")],
    ["HOOK_SOURCE_IMMUTABLE", (rig) => rig.updateHook("agent", { priority: 1 })],
    ["HOOK_SOURCE_IMMUTABLE", (rig) => rig.updateHook("extension", { priority: 1 })],
    ["HOOK_NOT_FOUND", (rig) => rig.enableHook("absent")],
    ["HOOK_NOT_FOUND", (rig) => rig.deleteHook("a", { scope: "global" })],
  ])("%s %#", async (code, call) => {
    const hooks = (name) => [{ name, event: "turn.end", command: "x" }];
    const files = {
      ".agh/skills/s/SKILL.md": aghSkill("skill", { command: "x" }),
      ".agh/agents/a/AGENT.md": `---\nhooks: ${JSON.stringify(hooks("agent"))}\n---\n`,
      ".agh/extensions/e/extension.json": JSON.stringify({
        name: "e",
        version: "1",
        min_agh_version: "1",
        resources: { hooks: hooks("extension") },
      }),
    };
    const { rig, read } = await editing(FILE, files, { hooks: [native("host", () => {})] });
    await expect(call(rig)).rejects.toMatchObject({ code });
    expect(read()).toBe(FILE);
  });
});

test("the command line makes a named config file, and reports an owned hook by its code", () => {
  const cli = cliIn({ "skills/s/SKILL.md": aghSkill("skill", { command: "x" }) });
  const where = ["--dir", "skills", "--config", "new.toml", "--json"];
  const fields = [
    "--event",
    "PreToolUse",
    "--mode",
    "sync",
    "--required",
    "--command",
    "sh",
    "--arg=-c",
    "--arg",
    "exit 1",
    "--matcher",
    "tool_read_only=false",
    "--env",
    "A=b=c",
  ];
  expect(cli(["hooks", "create", "gate", ...fields, ...where]).json.hooks).toMatchObject([
    { required: true, matcher: { tool_read_only: false }, env: ["A"] },
  ]);
  expect(cli(["hooks", "update", "gate", "--no-required", "--unset", "matcher", ...where]).json.hooks).toEqual([
    expect.objectContaining({ required: false, matcher: {} }),
  ]);
  expect(cli(["hooks", "delete", "skill", ...where])).toMatchObject({
    status: 1,
    json: { code: "HOOK_SOURCE_IMMUTABLE" },
  });
});

test("processes that edit one file at the same time lose nothing", async () => {
  const cli = cliIn();
  const create = (name) =>
    spawn(process.execPath, [BIN, "hooks", "create", name, "--event", "turn.end", "--command", "x"], {
      cwd: cli.workspace,
      env: cli.environment,
      stdio: "ignore",
    });
  await Promise.all([..."abcd"].map((name) => once(create(name), "exit")));
  expect(
    readFileSync(`${cli.home}/.agh/config.toml`, "utf8")
      .match(/(?<=name = ")./g)
      .sort(),
  ).toEqual([..."abcd"]);
});
