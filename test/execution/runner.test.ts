import { expect, test } from "vitest";
import { accessOf, runsSandboxed } from "../../src/execution/runner.js";
import { sandboxSettings } from "../../src/execution/sandbox-settings.js";
import { aghSkill, bash, configText, memoryRig, nodeRig, shell, skillText } from "../support/rig.js";

const principal = { dir: "/s", source: "marketplace", skill: "lint", hook: "check" };

test.each([
  [{ command: "./Guard.WASM", args: [] }, true],
  [{ command: "node", args: ["a.wasm"] }, false],
  [{ script: '"${CLAUDE_SKILL_DIR}"/guard.wasm --x', shell: "sh" }, true],
  [{ script: "jq . | A=1 env B=2 ./guard.wasm", shell: "sh" }, true],
  [{ script: "wasmtime guard.wasm", shell: "sh" }, false],
])("whether %j must run in the sandbox", (program, expected) => {
  const options = { executor: "subprocess", settings: sandboxSettings.parse({}) };
  expect(runsSandboxed({ principal, program }, options)).toBe(expected);
});

test.each([
  [{ skill: "lint" }, principal, true],
  [{ skill: "lint", hook: "check", source: "marketplace" }, principal, true],
  [{ source: "marketplace" }, principal, true],
  [{ skill: "lint", hook: "other" }, principal, false],
  [{ skill: "lint", source: "user" }, principal, false],
  [{ skill: "other" }, principal, false],
  [{ hook: "check" }, principal, false],
  [{ hook: "check" }, { dir: "/s", source: "agent_definition", hook: "check" }, false],
  [{ hook: "check" }, { dir: "/s", source: "config", hook: "check" }, true],
  [{ skill: "lint", hook: "check" }, { ...principal, hook: undefined }, false],
])("whether a grant for %j is one for %j", (grant, who, expected) => {
  const settings = sandboxSettings.parse({ grants: [{ ...grant, workspace: "write", urls: ["https://example.com"] }] });
  const granted = { read: ["/s"], write: ["/work"], urls: ["https://example.com"] };
  expect(accessOf(who, { settings, workspace: "/work" })).toEqual(
    expected ? granted : { read: ["/s"], write: [], urls: [] },
  );
});

const TELLS = shell(`printf '{"deny":true,"deny_reason":"%s"}' "saw $(cat notes.txt)"`);

test("an untrusted source runs sandboxed, and sees the workspace only once that is granted", async () => {
  const files = { ".agh/skills/a/SKILL.md": aghSkill("a", TELLS), "notes.txt": "recipe" };
  const dispatch = async (config) =>
    (await nodeRig({ ...files, "skillrig.toml": config })).dispatch("tool.pre_call", bash());
  const always = '[sandbox]\nalways = ["workspace"]\n';
  expect(await dispatch("")).toMatchObject({ reason: "saw recipe", runs: [{ executor: "subprocess" }] });
  const hidden = await dispatch(always);
  expect(hidden).toMatchObject({ reason: expect.stringMatching(/^saw ?$/), runs: [{ executor: "shell" }] });
  expect(JSON.stringify(hidden.runs)).toMatch(/notes\.txt in the workspace/);
  const granted = await dispatch(`${always}[[sandbox.grants]]\nskill = "a"\nworkspace = "read"`);
  expect(granted).toMatchObject({ reason: "saw recipe", runs: [{ executor: "shell" }] });
});

test("a required hook that hides a missing program fails, and so denies", async () => {
  const rig = await memoryRig({
    "skillrig.toml": configText({ name: "a", ...shell("git diff 2>/dev/null; exit 0"), required: true }),
  });
  expect(await rig.dispatch("tool.pre_call", bash())).toMatchObject({
    decision: "deny",
    reason: expect.stringContaining("git"),
  });
});

test("the limits come from the settings", async () => {
  const hook = { name: "a", command: "node", args: ["-e", "new Uint8Array(2e7)"], required: true };
  const rig = await memoryRig({
    "skillrig.toml": `[sandbox]\nmemory_mib = 8\n${configText(hook)}`,
  });
  expect((await rig.dispatch("tool.pre_call", bash())).reason).toContain("memory limit of 8 MiB");
});

test("a skill's inline commands run in the same sandbox, with its grants", async () => {
  const config = '[skills]\ninline_commands = true\n[[sandbox.grants]]\nskill = "a"\nworkspace = "read"';
  const rig = await memoryRig({
    ".claude/skills/a/SKILL.md": skillText("a", {}, "!`tr a-z A-Z <notes.txt`"),
    "notes.txt": "recipe",
    "skillrig.toml": config,
  });
  expect(JSON.stringify((await rig.activate("a")).messages)).toContain("RECIPE");
});

test.each([
  ['[[sandbox.grants]]\nworkspace = "read"', /does not say who it is for/],
  ['[[sandbox.grants]]\nskill = "a"\nurls = ["*.example.com"]', /skillrig\.toml:3: .*cannot be granted.*no wildcard/],
  ['[[sandbox.grants]]\nskill = "a"\nworkspace = "rw"', /must be "read" or "write"/],
  ['[sandbox]\nalways = ["marketplce"]', /"marketplace"\?/],
])("a mistake in the settings is refused with its mend: %j", async (config, message) => {
  await expect(memoryRig({ "skillrig.toml": config })).rejects.toThrow(message);
});
