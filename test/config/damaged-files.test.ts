// A damaged file that declares hooks gives hooks or a diagnostic, never a crash or a hang.
import fc from "fast-check";
import { expect, test } from "vitest";
import { isObject } from "../../src/base/json.js";
import { formatTomlKey, formatTomlValue } from "../../src/files/toml.js";
import { createMemoryFileSystem, createRuntime } from "../../src/index.js";
import { joined, SEEDED } from "../support/arbitraries.js";
import { hookMap } from "../support/rig.js";

const hook = {
  name: "h",
  event: "tool.pre_call",
  mode: "sync",
  required: true,
  timeout: "1s",
  command: "./x",
  args: ["{{env:A}}"],
  env: { A: "b" },
  matcher: { tool_name: "B*" },
};
const handlers = [
  { type: "command", command: "sh $CLAUDE_PLUGIN_ROOT/x", if: "Bash(a *)", timeout: 3 },
  { type: "http", url: "http://127.0.0.1:1/", headers: { a: "$B" } },
];
const CONTENTS = {
  "skillrig.toml": {
    hooks: { declarations: [hook], settings_files: [], fail_closed: true },
    history: { max_age: "1h" },
  },
  ".agh/extensions/e/extension.json": { name: "e", version: "1", min_agh_version: "1", resources: { hooks: [hook] } },
  ".agh/agents/a/AGENT.md": { name: "a", hooks: [hook] },
  ".agh/skills/p/.claude-plugin/plugin.json": { name: "p", hooks: [hookMap(handlers, { matcher: "^(?!A)B+" })] },
};

function tomlTable([name, table]) {
  const pair = ([key, value]) => `${formatTomlKey(key)} = ${formatTomlValue(value)}\n`;
  return isObject(table) ? `[${name}]\n${Object.entries(table).map(pair).join("")}` : pair([name, table]);
}

function textOf(name, value) {
  if (name.endsWith(".toml")) return Object.entries(value).map(tomlTable).join("");
  return name.endsWith(".md") ? `---\n${JSON.stringify(value, null, 1)}\n---\n` : JSON.stringify(value, null, 1);
}

async function loads(name, text) {
  const rig = await createRuntime({
    fs: createMemoryFileSystem({ [`/w/${name}`]: text }),
    workspace: "/w",
    tolerateBadConfig: true,
  });
  expect(
    rig.diagnostics.filter(({ path, message }) => !path || !message || /undefined|\[object/.test(message)),
  ).toEqual([]);
  await rig.dispatch(
    "PreToolUse",
    { tool_name: "Bash" },
    { explain: true, replies: Object.fromEntries(rig.listHooks({ all: true }).map((each) => [each.name, {}])) },
  );
  return rig;
}

test.each(Object.entries(CONTENTS))("%s declares hooks while it is not damaged", async (name, value) => {
  const rig = await loads(name, textOf(name, value));
  expect(rig.diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  expect(rig.listHooks()).toHaveLength(name.endsWith("plugin.json") ? 2 : 1);
});

test.each(Object.entries(CONTENTS))("%s with characters added and lost", async (name, value) => {
  const edit = fc.tuple(fc.nat(), fc.nat(6), joined([..."\"'“[]{}=,.:#\\\n\t\0-1é", "[[", "null"], 3));
  const damage = (text, [at, lost, added]) =>
    text.slice(0, at % text.length) + added + text.slice((at % text.length) + lost);
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { maxLength: 4 }), async (edits) => {
      await loads(name, edits.reduce(damage, textOf(name, value)));
    }),
    SEEDED,
  );
});

test.each(Object.entries(CONTENTS))("%s with any value in any place", async (name, value) => {
  const replace = (node, [step, ...rest], other) => {
    if (step === undefined || typeof node !== "object") return other;
    const key = Object.keys(node)[step % Object.keys(node).length];
    return Object.assign(Array.isArray(node) ? [...node] : { ...node }, { [key]: replace(node[key], rest, other) });
  };
  const holds = async (steps, other) => {
    await loads(name, textOf(name, replace(value, steps, other)));
  };
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.nat(), { minLength: 1, maxLength: 9, size: "max" }),
      fc.jsonValue({ maxDepth: 2 }),
      holds,
    ),
    SEEDED,
  );
});
