// Generates the tables of docs/agents.md from the agents' definitions. `npm run docs` writes them, and a test checks that
// they are up to date.
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { AGENTS } from "../src/agents/agents.js";
import type { Abilities, AgentDefinition } from "../src/agents/definition.js";

const ALL = Object.values(AGENTS);
const PLACE = { workspace: ".", home: "/HOME", env: {} };

const ABILITIES: Record<keyof Abilities, string> = {
  deny: "Deny a call",
  ask: "Ask the user",
  approve: "Approve a call",
  rewrite: "Rewrite the input",
  maskOutput: "Replace the output",
  context: "Add context",
  keepWorking: "Keep the agent working on Stop",
  failClosed: "Fail closed",
  tellUser: "Tell the user of a lapse",
};

const line = (cells: readonly string[]) => `| ${cells.join(" | ")} |`;
const table = (head: readonly string[], rows: readonly string[][]) =>
  [line(head), `|${"-|".repeat(head.length)}`, ...rows.map(line)].join("\n");
const code = (text: string) => `\`${text}\``;

function abilities(): string {
  const cell = (value: boolean | string) => (value === true ? "yes" : value || "no");
  const rows = (Object.keys(ABILITIES) as (keyof Abilities)[]).map((key) => [
    ABILITIES[key],
    ...ALL.map((agent) => cell(agent.abilities[key])),
  ]);
  const tested = ["Tested with version", ...ALL.map(({ testedVersion }) => testedVersion ?? "**not run**")];
  return table(["", ...ALL.map(({ title }) => title)], [tested, ...rows]);
}

function settings(): string {
  const rows = ALL.map(({ name, settings: { files, nextSteps } }) => {
    const { project = "", user = "" } = files(PLACE);
    return [code(name), code(project), code(user.replace(PLACE.home, "~")), nextSteps.join(" ") || "Nothing."];
  });
  return table(["Agent", "Project file", "With `--scope user`", "What you must still do"], rows);
}

function events(): string {
  const namesOf = (agent: AgentDefinition) =>
    Object.entries(agent.events).map(([name, { as, orAs }]) =>
      as ? `${[as, orAs ?? []].flat().join(" and ")} (${code(name)})` : name,
    );
  const others = ALL.filter(({ name }) => name !== "claude-code");
  return table(
    ["Agent", "Events"],
    others.map((agent) => [agent.title, namesOf(agent).join(", ")]),
  );
}

const unseen = () =>
  table(
    ["Agent", "Limit"],
    ALL.flatMap((agent) => agent.unseen.map((each) => [agent.title, each])),
  );

/** The text of the page, with each table that follows a `<!-- generated: NAME -->` line made anew. */
export function withAgentTables(page: string): string {
  return Object.entries({ abilities, settings, events, unseen }).reduce((text, [name, generate]) => {
    const marker = `<!-- generated: ${name} -->\n`;
    if (!text.includes(marker)) throw new Error(`The page lacks the line ${marker}`);
    return text.replace(new RegExp(`${marker}(\\|.*\n)*`), () => `${marker}${generate()}\n`);
  }, page);
}

if (import.meta.url === pathToFileURL(process.argv[1] ?? "").href)
  writeFileSync("docs/agents.md", withAgentTables(readFileSync("docs/agents.md", "utf8")));
