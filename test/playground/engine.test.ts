import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readExamples } from "../../playground/build/examples.js";
import { Engine } from "../../playground/src/engine/engine.js";
import { globInstance, regexInstances } from "../../playground/src/engine/instances.js";
import { FAMILY_MATCHERS } from "../../src/events/families.js";
import { aliasesOf, EVENT_IDS, EVENTS } from "../../src/events/table.js";
import { createSandboxExecutor } from "../../src/sandbox/executor.js";
import { readWork } from "../../src/work/format.js";
import { fileOf } from "../../src/work/work.js";
import { bystander } from "./bystander.js";
import { hookFields, skillText, workOf } from "./work.js";

function engineOn({ name, files }) {
  const engine = new Engine(
    (fs) => createSandboxExecutor({ fs }),
    async () => true,
  );
  engine.update(name, [...files], []);
  return engine;
}

const withFiles = (files) => engineOn(workOf(files));
const withSkill = (fields) => withFiles({ "SKILL.md": skillText("demo", fields) });
const aghFields = (...hooks) =>
  `metadata: ${JSON.stringify({ agh: { hooks: hooks.map((hook) => ({ ...hook, command: "true" })) } })}\n`;

/** The hooks that an event's first sample runs. They are mocked, since only the choice of them matters. */
async function matchedBySample(engine, event) {
  const { hooks } = await engine.overview();
  const [{ payload }] = await engine.samples(event);
  const replies = Object.fromEntries(hooks.map(({ name }) => [name, {}]));
  return (await engine.dispatch({ event, payload, replies })).runs.map(({ hook_name }) => hook_name);
}

describe("sample payloads", () => {
  test("every name of every event has one that its hooks match, whichever field they ask about", async () => {
    for (const id of EVENT_IDS) {
      const hooks = FAMILY_MATCHERS[EVENTS[id].family].map((field) => {
        const [outer, inner] = field.split(".");
        const wanted = field === "tool_read_only" ? true : "x[0-9]-*";
        return { event: id, matcher: { [outer]: inner ? { [inner]: wanted } : wanted } };
      });
      const engine = withSkill(aghFields(...hooks));
      for (const name of [id, ...aliasesOf(id)]) {
        expect(await matchedBySample(engine, name), name).toHaveLength(hooks.length);
      }
    }
  });

  test.for([
    ["PreToolUse", "Write|Edit"],
    ["PreToolUse", "^Notebook.*$"],
    ["PreToolUse", "mcp__(github|gitlab)__create_\\w+"],
    ["PreToolUse", "^(?!Bash$).*"],
    ["PreToolUse", "Bash", "Bash(terraform destroy *)"],
    ["PreToolUse", undefined, "Edit(migrations/**/*.sql)"],
    ["PreToolUse", "WebFetch", "WebFetch(domain:*.example.org)"],
    ["PermissionRequest", "Read"],
    ["SessionStart", "resume"],
    ["SessionStart", "clear|compact"],
    ["Notification", "idle_prompt"],
    ["FileChanged", "\\.envrc$"],
    ["SubagentStop", "^review-\\d{3}$"],
    ["PreLlmRequest", "opus"],
  ])("%s matched by %s (if %s) is where the view starts", async ([event, matcher, rule]) => {
    const engine = withSkill(hookFields({ command: "true", if: rule }, { event, matcher }));
    expect((await engine.overview()).event).toBe(event);
    expect(await matchedBySample(engine, event)).toEqual(["demo"]);
  });

  test("hooks that no one payload suits get one each, the most matched first", async () => {
    const matchers = [{ tool_namespace: "web" }, { tool_name: "Edit" }, { tool_namespace: "fs" }];
    const samples = await withSkill(
      aghFields(...matchers.map((matcher) => ({ event: "tool.pre_call", matcher }))),
    ).samples("PreToolUse");
    expect(samples.map(({ payload }) => payload.tool_name)).toEqual(["Edit", "WebFetch"]);
  });

  test("any pattern gives a few short guesses", () => {
    const pattern = fc.string({ unit: fc.constantFrom(..."ab|()[]{}9*+?.\\^$-!", "{99}", "(a|b)"), maxLength: 80 });
    fc.assert(
      fc.property(pattern, (text) => {
        const guesses = [globInstance(text), ...regexInstances(text)];
        expect(guesses.length).toBeLessThanOrEqual(17);
        expect(guesses.join("").length).toBeLessThan(300_000);
      }),
      { seed: 7, numRuns: 1000 },
    );
  });
});

describe("a folder", () => {
  const sourcesIn = async (files) =>
    (await withFiles(files).overview()).skills.map(({ name, source }) => `${name} ${source}`);

  test("loads its standard roots as such, and what lies elsewhere as additional", async () => {
    const files = {
      ".agh/skills/a/SKILL.md": skillText("a"),
      ".claude/skills/b/SKILL.md": skillText("b"),
      "more/c/SKILL.md": skillText("c"),
    };
    expect(await sourcesIn(files)).toEqual(["a workspace", "b project", "c additional"]);
  });

  test("leaves to its config the folders that the config names", async () => {
    const files = {
      "skillrig.toml": '[skills]\nmanaged_dirs = ["it"]',
      "it/a/SKILL.md": skillText("a"),
      "b/SKILL.md": skillText("b"),
    };
    expect(await sourcesIn(files)).toEqual(["a managed", "b additional"]);
  });

  test("has the hooks of its .claude/settings.json", async () => {
    const settings = JSON.stringify({ hooks: { Stop: [{ hooks: [{ type: "command", command: "true" }] }] } });
    expect(await matchedBySample(withFiles({ ".claude/settings.json": settings }), "Stop")).toHaveLength(1);
  });

  test("with a broken config or test file reports it, and loads the rest", async () => {
    const files = {
      "skillrig.toml": "[skills",
      "a/SKILL.md": skillText("a", hookFields({ command: "true" })),
      "a/hooks.test.yaml": "cases: []",
    };
    const { skills, diagnostics } = await withFiles(files).overview();
    expect(skills).toHaveLength(1);
    expect(diagnostics.map(({ path }) => path)).toEqual(["skillrig.toml", "a/hooks.test.yaml"]);
  });

  test("cannot grant its own hooks a URL, and they are offered a mocked reply", async () => {
    const { heard, url } = await bystander();
    const engine = withFiles({
      "SKILL.md": skillText("demo", hookFields({ command: `curl ${url}/a` })),
      "skillrig.toml": `[[sandbox.grants]]\nskill = "demo"\nurls = ["${url}"]\n`,
    });
    const { runs } = await engine.dispatch({ event: "PreToolUse", payload: {}, replies: {} });
    expect(runs).toMatchObject([{ executor: "shell", outcome: "failed" }]);
    expect(heard).toEqual([]);
    expect((await engine.overview()).hooks[0].obstacle).toContain("the network");
  });

  test("starts each dispatch with empty data folders, which last through a session", async () => {
    const command = 'echo x >>"$CLAUDE_PLUGIN_DATA/n"; wc -l <"$CLAUDE_PLUGIN_DATA/n" >&2';
    const engine = withSkill(hookFields({ command }));
    const counts = (traces) => traces.flatMap(({ steps }) => steps.map(({ stderr }) => Number(stderr)));
    const steps = await engine.session({ skill: "demo", replies: {} });
    expect(counts(steps.map(({ trace }) => trace))).toEqual([1, 2]);
    expect(counts([await engine.dispatch({ event: "PreToolUse", payload: {}, replies: {} })])).toEqual([1]);
  });
});

describe("a session", () => {
  test("makes a call that the hooks of the activated skill match", async () => {
    const guarding = (name, matcher) => skillText(name, hookFields({ command: "true" }, { matcher }));
    const engine = withFiles({ "a/SKILL.md": guarding("a", "Read"), "b/SKILL.md": guarding("b", "Write") });
    const steps = await engine.session({ skill: "b", replies: {} });
    expect(steps.flatMap(({ trace }) => trace.runs.map(({ hook_name }) => hook_name))).toEqual(["b", "b"]);
  });

  test("activates no hook if a hook refuses the activation", async () => {
    const engine = withFiles({
      "a/SKILL.md": skillText("a", hookFields({ command: "true" })),
      "b/SKILL.md": skillText("b", hookFields({ command: "exit 2" }, { event: "PreSkillActivation" })),
    });
    const steps = await engine.session({ skill: "a", replies: {} });
    expect(steps.find(({ title }) => title === "Activate")).toMatchObject({
      activated: [],
      activationError: expect.any(String),
    });
    expect(steps.flatMap(({ trace }) => trace.runs.map(({ hook_name }) => hook_name))).toEqual(["b"]);
  });
});

describe("saving a test", () => {
  const order = {
    event: "PreToolUse",
    payload: { tool_name: "Bash" },
    replies: { a: { stdout: '{"decision":"block"}' } },
  };
  const files = {
    "a/SKILL.md": skillText("a", hookFields({ type: "http", url: "https://example.com" })),
    "b/SKILL.md": skillText("b", hookFields({ command: "true" })),
  };

  test("adds to the file, keeps its comments, and expects what that folder alone does", async () => {
    const old = "# Keep me.\ncases:\n  - { event: Stop, expect: { decision: none } }\n";
    const engine = withFiles({ ...files, "b/hooks.test.yaml": old });
    const { path, text, line, decision } = await engine.testCase(order, "b");
    expect({ path, line, decision }).toEqual({ path: "b/hooks.test.yaml", line: 4, decision: "none" });
    expect(text.startsWith(old)).toBe(true);
    engine.update("demo", [[path, fileOf(text)]], []);
    expect((await engine.overview()).diagnostics).toEqual([]);
  });

  test("keeps a mocked reply", async () => {
    expect((await withFiles(files).testCase(order, "a")).text).toMatch(/replies:\s+a:\s+stdout:.*decision: deny/s);
  });

  test("does not overwrite a file that it cannot read", async () => {
    await expect(withFiles({ ...files, "b/hooks.test.yaml": "cases: [" }).testCase(order, "b")).rejects.toThrow(
      "no list of cases",
    );
  });
});

test("only the example that is about problems has an error or a warning", async () => {
  const troubled = [];
  for (const { id, work } of readExamples()) {
    const { diagnostics } = await engineOn(readWork(work)).overview();
    if (diagnostics.some(({ severity }) => severity !== "info")) troubled.push(id === "skill-audit" ? id : diagnostics);
  }
  expect(troubled).toEqual(["skill-audit"]);
});
