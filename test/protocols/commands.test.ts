import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { aghSkill, bash, hookMap, layOut, nodeRig } from "../support/rig.js";

const ROOT = "plugins/pot";
const plugin = (handler, manifest = {}) => ({
  [`${ROOT}/.claude-plugin/plugin.json`]: JSON.stringify({ name: "pot", ...manifest }),
  [`${ROOT}/hooks/hooks.json`]: JSON.stringify({ hooks: hookMap(handler) }),
});
const inRoot = (files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [`${ROOT}/${name}`, text]));
const FAIL_CLOSED = { settings: { hooks: { fail_closed: true } } };

function pluginRig(files, options = {}) {
  const place = layOut(files);
  return nodeRig({}, { ...place, dirs: [`${place.workspace}/plugins`], ...options }).then((rig) =>
    Object.assign(rig, place),
  );
}

async function through(handler, { files = {}, payload = bash(), options = {} } = {}) {
  const rig = await pluginRig({ ...plugin(handler), ...inRoot(files) }, options);
  return { rig, ...(await rig.dispatch("PreToolUse", payload)) };
}

describe("sh", () => {
  const BASHISM = '[[ "$TOOL_INPUT" == *ls* ]] && { echo "a\\tb" >&2; exit 2; }; exit 0';

  test.each([BASHISM, "sh ./g.sh", { type: "command", command: "sh", args: ["./g.sh"] }])(
    "is bash whose echo reads escapes: %j",
    async (handler) => expect((await through(handler, { files: { "g.sh": BASHISM } })).reason).toBe("a\tb"),
  );

  test("reads no startup file", async () => {
    const handler = { type: "command", command: "true", env: { BASH_ENV: "rc", ENV: "rc" } };
    const rig = await pluginRig({ ...plugin(handler), rc: "exit 2" });
    expect((await rig.dispatch("PreToolUse", bash())).runs).toMatchObject([{ outcome: "applied" }]);
  });

  test("stays the system's for an AGH hook", async () => {
    const hook = { command: "sh", args: ["-c", 'echo "$SHELLOPTS$BASHOPTS" | grep -q xpg_echo && exit 1; exit 0'] };
    const rig = await nodeRig({ ".agh/skills/a/SKILL.md": aghSkill("a", hook) });
    const outcome = process.platform === "darwin" ? "failed" : "applied";
    expect((await rig.dispatch("PreToolUse", bash())).runs).toMatchObject([{ outcome }]);
  });

  test.each([
    ["if true; then", "", "failed"],
    ["echo 'open", "", "failed"],
    ["[ $none = x ]", "", "failed"],
    ["./g.sh", "#!/bin/bash\nfi\nexit 2\n", "failed"],
    ["./g.sh", "#!/bin/sh\necho ${a b}\nexit 2\n", "failed"],
    ["./g.sh", "#!/bin/sh\nset -e\necho x > /absent/log\nexit 2\n", "failed"],
    ["./g.sh", "#!/bin/sh\necho x > /absent/log\nexit 2\n", "denied"],
    ["bash -n -c 'fi' || exit 2", "", "denied"],
    ["echo fi > edited.sh; bash edited.sh$none || exit 2", "", "denied"],
  ])("%j with the script %j is %s", async (command, script, outcome) =>
    expect((await through(command, { files: { "g.sh": script } })).runs).toMatchObject([{ outcome }]),
  );

  test("a guard that went on without a command has not judged", async () =>
    expect(await through("no-such-jq . | grep -q rm && exit 2; exit 0", { options: FAIL_CLOSED })).toMatchObject({
      decision: "deny",
      reason: expect.stringContaining("no-such-jq"),
    }));
});

describe("an input that is too large for the environment", () => {
  const payload = bash(`rm ${"x".repeat(200_000)}`);
  const READS = 'case "$TOOL_INPUT" in *rm*) exit 2;; esac';

  test.each([
    [READS, {}],
    ["./g.sh", { "g.sh": `#!/bin/sh\n${READS}` }],
    ["./g.sh", { "g.sh": '#!/bin/sh\n. "$(dirname "$0")/lib/a.sh"', "lib/a.sh": READS }],
    ['for f in "$CLAUDE_PLUGIN_ROOT"/rules/*.sh; do . "$f"; done', { "rules/a.sh": READS }],
    ["node ./g.cjs", { "g.cjs": 'require("./lib")', "lib/index.js": "const { TOOL_INPUT } = process.env;" }],
    ["python3 ./g.py", { "g.py": "import rules", "rules.py": "import os\nos.getenv('TOOL_INPUT')" }],
    ['TOOL_INPUT="${TOOL_INPUT:-none}"', {}],
  ])("denies under fail_closed if the hook may read it: %s", async (command, files) =>
    expect(await through(command, { files, payload, options: FAIL_CLOSED })).toMatchObject({
      decision: "deny",
      reason: expect.stringContaining("$TOOL_INPUT"),
    }),
  );

  test.each([
    ["wc -c", {}],
    ["./g.sh", { "g.sh": "#!/bin/sh\n# $TOOL_INPUT is not used\nwc -c", "other.sh": READS, "README.md": READS }],
    ["./g.sh", { "g.sh": '#!/bin/sh\nTOOL_INPUT=$(cat)\n[ -n "$TOOL_INPUT" ]' }],
    ['input="${TOOL_INPUT:-$(cat)}"', {}],
  ])("does not deny if the hook reads stdin: %s", async (command, files) =>
    expect(await through(command, { files, payload, options: FAIL_CLOSED })).toMatchObject({ decision: "none" }),
  );

  test("reaches a hook in the sandbox", async () =>
    expect((await through(READS, { payload, options: { executor: "sandbox" } })).runs).toMatchObject([
      { outcome: "denied" },
    ]));
});

test.each(["jq -r .tool_input.command", 'printf %s "$TOOL_INPUT" | jq -r .command'])(
  "half an emoji does not break %s",
  async (command) => {
    const { reason } = await through(`${command} >&2 && exit 2`, { payload: bash("\\ud83c \ud83c 🍵") });
    expect(reason).toBe("\\ud83c \ufffd 🍵");
  },
);

test("CLAUDE_PLUGIN_DATA exists before a hook runs", async () =>
  expect((await through('cd "$CLAUDE_PLUGIN_DATA"')).runs).toMatchObject([{ outcome: "applied" }]));

describe('a hook whose first line is {"async": true}', () => {
  const ASYNC = `echo '{"async": true}'`;

  test("is not waited for, and ends before the runtime closes", async () => {
    const { rig, decision } = await through(`${ASYNC}; until [ -f go ]; do sleep 0.05; done; echo done > end; exit 2`);
    expect([decision, existsSync(`${rig.workspace}/end`)]).toEqual(["none", false]);
    writeFileSync(`${rig.workspace}/go`, "");
    await rig.close();
    expect(readFileSync(`${rig.workspace}/end`, "utf8")).toBe("done\n");
  });

  test("decides nothing in the sandbox either", async () =>
    expect(await through(`${ASYNC}; exit 2`, { options: { executor: "sandbox" } })).toMatchObject({
      decision: "none",
    }));
});

describe("a plugin's options", () => {
  const userConfig = { level: { default: "mild" }, "api-key": { sensitive: true }, unset: {} };
  const pluginConfigs = {
    "pot@inline": { options: { "api-key": "$(one) word" } },
    "pan@inline": { options: { level: "x" } },
  };
  const load = (handler) =>
    pluginRig({ ...plugin(handler, { userConfig }), "~/.claude/settings.json": JSON.stringify({ pluginConfigs }) });
  const say = (...args) => ({ type: "command", command: "sh", args: ["-c", 'echo "$1/$2" >&2; exit 2', "-", ...args] });

  test.each([
    'echo "$CLAUDE_PLUGIN_OPTION_LEVEL/$CLAUDE_PLUGIN_OPTION_API_KEY" >&2; exit 2',
    say("${user_config.level}", "${user_config.api-key}"),
  ])("reach %j, and a sensitive one stays out of the record", async (handler) =>
    expect(await (await load(handler)).dispatch("PreToolUse", bash())).toMatchObject({
      reason: "mild/$(one) word",
      runs: [{ reason: "mild/[redacted]" }],
    }),
  );

  test.each([
    ["echo ${user_config.level}", /CLAUDE_PLUGIN_OPTION_LEVEL/],
    [say("${user_config.unset}"), /pluginConfigs/],
  ])("%j is reported, and fails without denying", async (handler, hint) => {
    const rig = await load(handler);
    expect(rig.diagnostics).toContainEqual(expect.objectContaining({ hint: expect.stringMatching(hint) }));
    expect(await rig.dispatch("PreToolUse", bash())).toMatchObject({ decision: "none", runs: [{ outcome: "failed" }] });
  });
});

describe("a settings file", () => {
  const load = (files) =>
    nodeRig(Object.fromEntries(Object.entries(files).map(([name, value]) => [name, JSON.stringify(value)])), {
      settings: { hooks: { settings_files: Object.keys(files) } },
    });

  test("gives its hooks its env, and that of the files beside it", async () => {
    const hooks = hookMap('echo "$A $B $C $TOOL_NAME" >&2; exit 2');
    const rig = await load({
      ".claude/settings.json": { env: { A: 1, B: "shared", TOOL_NAME: "Read" }, hooks },
      ".claude/settings.local.json": { env: { B: "local" } },
      "other/settings.json": { env: { C: "other" } },
    });
    expect((await rig.dispatch("PreToolUse", bash())).reason).toBe("1 local  Bash");
  });

  test("with hooks outside its hooks key is an error", async () =>
    expect((await load({ ".claude/settings.json": hookMap("exit 2") })).diagnostics).toMatchObject([
      { severity: "error", message: expect.stringContaining('outside "hooks"'), line: 1 },
    ]));
});
