import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../support/cli.js";
import { echoes, hookMap, skillText } from "../../support/rig.js";
import { bash, call, scriptedModel, touch } from "../claude-code/model.js";
import { programOf } from "../support/clients.js";
import { newMachine } from "../support/machine.js";
import { withModelServer } from "../support/model-server.js";

const answers = (fields) => echoes({ hookSpecificOutput: { hookEventName: "PreToolUse", ...fields } });
const GUARD = `case "$TOOL_INPUT" in
  *forbidden*) echo Not that. >&2; exit 2;;
  *risky*) ${answers({ permissionDecision: "ask" })};;
  *short*) ${answers({ updatedInput: { command: "touch long" } })};;
  *escalate*) ${answers({ updatedInput: { command: "mkdir escalated" } })};;
  *crash*) exit 7;;
esac`;

test("the example's hooks deny, ask and rewrite, approve nothing, and a skill's guard wakes", async () => {
  const after = hookMap(echoes({ hookSpecificOutput: { hookEventName: "PostToolUse", additionalContext: "AFTER" } }), {
    event: "PostToolUse",
  });
  const machine = newMachine({
    "host.mjs": readFileSync(join(ROOT, "examples/sdks/claude-agent-sdk.mjs"), "utf8"),
    "node_modules/skillrig": { link: ROOT },
    "node_modules/@anthropic-ai/claude-agent-sdk": { link: join(programOf("claude-agent-sdk"), "..") },
    "skills/.claude-plugin/plugin.json": '{"name": "team"}',
    "skills/hooks/hooks.json": JSON.stringify({ hooks: { ...hookMap(GUARD, { matcher: "Bash" }), ...after } }),
    "skills/skills/freeze/SKILL.md": skillText("freeze", { hooks: hookMap("exit 2", { matcher: "Bash" }) }, "BODY"),
  });
  const { requests, answer } = scriptedModel({
    main: [
      [...["forbidden", "risky", "short", "escalate", "crash"].map(touch), bash("mkdir unapproved")],
      call("mcp__skillrig__Skill", { command: "team:freeze" }),
      touch("frozen"),
    ],
  });
  const { status, stdout, stderr } = await withModelServer(answer, (url) =>
    machine.run(process.execPath, [join(machine.root, "host.mjs"), machine.skills, "Begin."], {
      env: {
        ANTHROPIC_BASE_URL: url,
        ANTHROPIC_API_KEY: "not-a-real-key",
        CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
        ENABLE_TOOL_SEARCH: "false",
      },
    }),
  );
  expect(status, stderr).toBe(0);
  const names = ["forbidden", "risky", "short", "long", "escalate", "escalated", "crash", "unapproved", "frozen"];
  expect.soft(names.filter(machine.has)).toEqual(["long", "crash"]);
  expect
    .soft(stdout.match(/(?<=Needs approval: .*"command":")[^"]+/g))
    .toEqual(["touch risky", "mkdir escalated", "mkdir unapproved"]);
  const { text, tools } = requests.findLast(({ turn }) => turn === 3);
  for (const marker of ["Not that.", "BODY", "AFTER"]) expect.soft(text).toContain(marker);
  expect
    .soft(tools.map(({ name }) => name).filter((name) => name.startsWith("mcp__")))
    .toEqual(["mcp__skillrig__Skill"]);
  expect.soft(stderr).toMatch(/skillrig.*7/);
});
