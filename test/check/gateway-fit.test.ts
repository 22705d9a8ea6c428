import { expect, onTestFinished, test } from "vitest";
import { cliIn } from "../support/cli.js";
import { startGateway } from "../support/gateway.js";
import { hookMap, memoryRig, skillText } from "../support/rig.js";

const filesFor = (script) => ({
  "skills/a/SKILL.md": skillText("a", { hooks: hookMap("./check.sh") }),
  "skills/a/check.sh": `#!/bin/sh\n${script}\n`,
});

test.each([
  ['tail "$(jq -r .transcript_path)"', "the transcript"],
  ['cat "$CLAUDE_PROJECT_DIR/.lock"', "the project folder"],
  ['[ "$(git branch --show-current)" = main ] && exit 2', "the git repository"],
  ['[ -f "$FILE_PATH" ] || exit 0', "the file that a tool call names"],
  ["# transcript_path is not needed", undefined],
  ["jq -r .tool_input.command | grep -E 'git push|git branch -D' && exit 2", undefined],
  ["jq -r .tool_input.file_path | grep -q .env && exit 2", undefined],
])("a gateway's warning for the script %j names %s", async (script, what) => {
  const rig = await memoryRig(filesFor(script), { dirs: ["skills"], settings: { skills: { always_active: ["a"] } } });
  const warning = { message: expect.stringContaining(what ?? ""), path: "/work/skills/a/check.sh", line: 2 };
  expect(await rig.gatewayWarnings()).toMatchObject(what ? [warning] : []);
});

test("serve, bundle and hooks list say which hooks are inactive, and a gateway warns of the developer's files", async () => {
  const cli = cliIn(filesFor("jq .transcript_path"));
  const gateway = await startGateway(cli, ["--dir", "skills"]);
  onTestFinished(() => gateway.stop());
  await expect.poll(() => gateway.stderr).toContain("Serving");
  for (const { stderr } of [gateway, cli(["bundle", "--dir", "skills", "--out", "out"])]) {
    expect(stderr).toMatch(/inactive until the skill "a" is invoked.*always_active/s);
    expect(stderr).toMatch(/skills\/a\/check\.sh:2.*cannot see the developer's files/);
  }
  expect(cli(["hooks", "list", "--dir", "skills"]).stdout).toMatch(/inactive until "a" is invoked.*always_active/s);
});
