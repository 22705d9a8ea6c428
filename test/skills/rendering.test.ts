import { readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { splitArguments } from "../../src/skills/render/split-arguments.js";
import { memoryRig, native, nodeRig, skillText } from "../support/rig.js";

const HINT = { "argument-hint": "<yarn>" };
const KIT = { required_scope: [] };
const MARKET = { "compatible-with": "claude-code" };

async function render(body, options = {}, fields = {}, rigOptions = {}) {
  const rig = await memoryRig({ "s/a/SKILL.md": skillText("a", fields, body) }, { dirs: ["s"], ...rigOptions });
  return rig.render("a", options);
}

describe("arguments", () => {
  it.each([
    ["$ARGUMENTS|${ARGUMENTS}|$ARGUMENTS_X", {}, "'a b' c|'a b' c|$ARGUMENTS_X"],
    ["$ARGUMENTS[0] $ARGUMENTS[7] $1", {}, "a b $ARGUMENTS[7] c"],
    ["$0 then $1", {}, "a b then c"],
    ["$1 then $2 then $3", {}, "a b then c then $3"],
    ["$1", KIT, "c"],
    ["$0 / $1", MARKET, "'a b' c / a b"],
    ["\\$1 \\\\$1 \\$ARGUMENTS", {}, "$1 \\\\a b $ARGUMENTS"],
    ["$1.75 $1,000 $0.50 $1.", HINT, "$1.75 $1,000 $0.50 a b."],
    ["| $1 | $2k $1/mo $2 |", {}, "| $1 | $2k $1/mo c |"],
    ["```\n$0 \\$1\n```\n$1", {}, "```\n$0 \\$1\n```\na b"],
    ["```\n$1/x\n```", HINT, "```\na b/x\n```"],
    ["$yarn-$wet-weight-${gauge}-$yarns", { arguments: ["yarn", "wet-weight", "gauge"] }, "a b-c--$yarns"],
    ["Plain.", {}, "Plain.\n\nARGUMENTS: 'a b' c"],
    ["Only $9", {}, "Only $9\n\nARGUMENTS: 'a b' c"],
  ])("fill %j with %j", async (body, fields, want) =>
    expect((await render(body, { args: "'a b' c" }, fields)).text).toBe(want),
  );

  it("count from 0 where the dialect was set to claude-code", async () => {
    const settings = { skills: { dialect: "claude-code" } };
    expect((await render("$1", { args: "a b" }, {}, { settings })).text).toBe("b");
  });

  it("are never read again", async () => {
    const args = "$SKILL_DIR $1 $& !`ls` $WHO";
    expect((await render("$ARGUMENTS", { args, variables: { WHO: "x" }, runCommands: true })).text).toBe(args);
  });

  it.each([
    [`don't stop, it's "fine here"`, ["don't", "stop,", "it's", "fine here"]],
    [`5" wide`, [`5"`, "wide"]],
    [`--to='a b' c\\ d "" C:\\dir`, ["--to=a b", "c d", "", "C:\\dir"]],
  ])("split %j", (typed, want) => expect(splitArguments(typed)).toEqual(want));
});

describe("context", () => {
  it("is filled in under every name", async () => {
    const body =
      "$SKILL_DIR ${CLAUDE_SKILL_DIR} {baseDir} ${CLAUDE_PLUGIN_ROOT} ${CLAUDE_PROJECT_DIR} ${CLAUDE_PLUGIN_DATA} $SESSION_ID ${CLAUDE_SESSION_ID} ${CLAUDE_EFFORT}";
    const { text } = await render(body, { sessionId: "s7", effort: "low" });
    expect(text).toBe(`${"/work/s/a ".repeat(4)}/work /home/.skillrig/data/skills/a s7 s7 low`);
  });

  it("leaves a script's own variable alone", async () => {
    const body = "SESSION_ID=$(uuidgen); echo $SESSION_ID";
    expect((await render(body, { sessionId: "s7" })).text).toBe(body);
  });

  it("comes from the call, then from the host's resolver, and else stays", async () => {
    const resolveVariable = async (name, { scopes }) => ({ WHO: "host", SITE: scopes[0] })[name];
    const { text, spans } = await render(
      "$WHO\n${SITE} $NONE $constructor",
      { variables: { WHO: "me" }, scopes: ["a:b"] },
      {},
      { resolveVariable },
    );
    expect(text).toBe("me\na:b $NONE $constructor");
    expect(spans).toEqual([
      { kind: "variable", start: 0, end: 2, token: "$WHO", line: 5 },
      { kind: "variable", start: 3, end: 6, token: "${SITE}", line: 6 },
    ]);
  });
});

describe("an inline command", () => {
  async function run(body, options = {}, rigOptions = {}) {
    const rig = await nodeRig({ ".claude/skills/a/SKILL.md": skillText("a", HINT, body) }, rigOptions);
    return { rig, ...(await rig.render("a", { runCommands: true, ...options })) };
  }

  it("is left as text, with no argument in it, until the host turns commands on", async () => {
    const { text, diagnostics } = await render("!`ls $SKILL_DIR $1`", { args: "x" });
    expect(text).toBe("!`ls /work/s/a $1`\n\nARGUMENTS: x");
    expect(diagnostics).toMatchObject([{ severity: "info", code: "inline-command", line: 5 }]);
  });

  it("runs at a line's start, after a space and in a ! fence, and its output is not read again", async () => {
    const { text } = await run("!`echo one`\nA: !`echo noise >&2; echo \\$1`\n```!\necho a\necho $1\n```", {
      args: "b",
    });
    expect(text).toBe("one\nA: $1\nnoise\na\nb");
  });

  it.each([
    "no!`echo x`",
    "`` !`echo x` ``",
    "Use `a !` or `b`",
    "~~~\n!`echo x`\n~~~",
    "````\n```!\necho x\n```\n````",
    "- ```\n  !`echo x`\n  ```",
    "```!\necho x",
  ])("is not one in %j", async (body) => expect((await run(body)).text).toBe(body));

  it("gets any value as data, however it is quoted", async () => {
    const body = `!\`printf %s $V "$V" '$V' "$(printf %s $V)" $'$V'\`\n\`\`\`!\ncat <<E\n[$V]\nE\n\`\`\``;
    const { rig } = await run(body);
    const value = fc.string({ unit: fc.constantFrom(..."'\"`\\;|* ", "$(touch x)", "${HOME}", ">y"), minLength: 1 });
    const property = fc.asyncProperty(value, async (V) => {
      expect((await rig.render("a", { variables: { V }, runCommands: true })).text).toBe(`${V.repeat(5)}\n[${V}]`);
    });
    await fc.assert(property, { seed: 5, numRuns: 25 });
    expect(readdirSync(rig.workspace).sort()).toEqual([".claude", ".keep"]);
  }, 60_000);

  it("gets $ARGUMENTS as separate words where it stands bare", async () => {
    const { text } = await run('!`printf "<%s>" $ARGUMENTS "$ARGUMENTS"`', { args: "-n 'a b'" });
    expect(text).toBe("<-n><a b><-n 'a b'>");
  });

  it.each([
    ["echo $(( $1 + 1 ))", "4", "5"],
    ["[[ $1 -gt 1 ]] && echo big", "4", "big"],
    ["sh -c 'echo $1'", "plain", "plain"],
    ['eval "echo $1"', "plain", "plain"],
  ])("takes only a plain value where %j would read it as code", async (command, plain, want) => {
    expect((await run(`!\`${command}\``, { args: plain })).text).toBe(want);
    const { rig, text } = await run(`!\`${command}\``, { args: "'a[$(touch x)]'" });
    expect(text).toMatch(/^\[command failed: it would read/);
    expect(readdirSync(rig.workspace)).not.toContain("x");
  });

  it("leaves a marker and a diagnostic when it fails, hangs or says too much", async () => {
    const failing = await run(
      "!`echo oops >&2; exit 3`\n!`echo a | grep b`\n!`printf 0123456789`",
      {},
      { settings: { skills: { inline_output_bytes: 8 } } },
    );
    expect(failing.text).toBe("[command failed: exit 3: oops]\n\n01234567...[truncated]");
    expect(failing.diagnostics.map(({ line }) => line)).toEqual([6, 8]);
    const hanging = await run("!`sleep 60`", {}, { settings: { skills: { inline_timeout: "100ms" } } });
    expect(hanging.text).toMatch(/^\[command failed: timed out/);
  });

  it("finds its data folder made", async () =>
    expect((await run("!`ls -A ${CLAUDE_PLUGIN_DATA} && echo empty`")).text).toBe("empty"));

  it("is shown to hooks with its values, and can be refused", async () => {
    const refuse = native("no", ({ tool_input }) => ({ deny: true, deny_reason: tool_input.command }), {
      event: "PreSkillShellCommand",
    });
    const { text } = await run("!`echo $1`", { args: "'a b'" }, { hooks: [refuse] });
    expect(text).toBe("[command failed: a hook denied it: echo 'a b']");
  });

  it("of a workspace that is not trusted never reaches a subprocess", async () => {
    const result = { executor: "shell", exitCode: 0, stdout: "sandboxed", stderr: "", truncated: false };
    const executors = {
      subprocess: { run: () => Promise.reject(new Error("reached")) },
      sandbox: { run: async () => result },
    };
    expect((await run("!`ls`", {}, { trustWorkspace: false, executors })).text).toBe("sandboxed");
  });
});
