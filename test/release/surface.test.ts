// What is released keeps working. A line may be added to surface.txt (vitest -u), and none may be taken out.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createProgram } from "../../runtime-node/cli/program.js";
import { VERSION } from "../../src/base/version.js";
import { hookTools } from "../../src/gateway/mcp/hook-tools.js";
import { ROUTES } from "../../src/gateway/routes/table.js";
import { ROOT } from "../support/cli.js";
import { memoryRig } from "../support/rig.js";

const exportsOfAdapter = async (name) => [`skillrig/${name}`, Object.keys(await import(`${ROOT}dist/${name}.js`))];

function commandLines(command, above = []) {
  const words = [...above, command.name()];
  const usage = [
    ...words,
    ...command.registeredArguments.map((each) => (each.required ? `<${each.name()}>` : `[${each.name()}]`)),
  ].join(" ");
  return [
    `${usage}: ${command.options
      .map(({ long }) => long)
      .sort()
      .join(" ")}`.trim(),
    ...command.commands.flatMap((each) => commandLines(each, words)),
  ];
}

const settingNames = (table, above) =>
  Object.entries(table).flatMap(([key, value]) =>
    value?.constructor === Object && Object.keys(value).length > 0
      ? settingNames(value, `${above}${key}.`)
      : above + key,
  );

test("the exports, methods, settings, commands, routes and tools are the released ones", async () => {
  const [core, node, edge] = await Promise.all(
    ["index", "node", "edge"].map(async (entry) => Object.keys(await import(`${ROOT}dist/${entry}.js`))),
  );
  const { fs: _, ...rig } = await memoryRig();
  const sections = {
    skillrig: core,
    "skillrig/node, besides": node.filter((name) => !core.includes(name)),
    "skillrig/edge, besides": edge.filter((name) => !core.includes(name)),
    Runtime: Object.keys(rig),
    "settings with a default": settingNames(rig.settings, ""),
    commands: commandLines(createProgram()),
    routes: ROUTES.map(({ method, path, access = "caller" }) => `${path} ${method} ${access}`),
    ...Object.fromEntries(await Promise.all(["ai", "openai-agents", "claude-agent-sdk"].map(exportsOfAdapter))),
    "MCP tools": hookTools.map(({ name }) => name),
  };
  expect(core.filter((name) => !node.includes(name) || !edge.includes(name))).toEqual([]);
  const text = Object.entries(sections).map(([name, lines]) => `# ${name}\n${lines.sort().join("\n")}\n`);
  await expect(text.join("\n")).toMatchFileSnapshot("surface.txt");
});

test("the version is package.json's", () => {
  expect(VERSION).toBe(JSON.parse(readFileSync(`${ROOT}package.json`, "utf8")).version);
});
