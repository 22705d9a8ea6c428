// Runs `skillrig doctor`, and prints what it found.

import { AGENTS } from "../../src/agents/agents.js";
import { locationsOf } from "../adopt/settings-files.js";
import { examine } from "../doctor/examine.js";
import type { Finding } from "../doctor/finding.js";
import { print } from "./output.js";
import { colour, count, safe, shortPath } from "./style.js";

const findingLines = (label: string, findings: readonly Finding[]) =>
  findings.flatMap(({ message, fix }) => [`${label} ${safe(message)}`, ...(fix ? [`  ${colour.dim(safe(fix))}`] : [])]);

/** Runs the `doctor` command. */
export async function doctor(flags: { workspace?: string }): Promise<void> {
  const { connections, problems, notes } = await examine(locationsOf(flags.workspace));
  print({ ok: problems.length === 0, connections, problems, notes }, () => [
    ...connections.map(({ agent, path, transport, ok }) => {
      const result = ok ? `${colour.green("ok")} ` : `${colour.red("failed")} `;
      return `${result}${AGENTS[agent].title}, in ${shortPath(path)} (${transport})`;
    }),
    ...findingLines(colour.red("problem"), problems),
    ...findingLines(colour.cyan("note"), notes),
    problems.length === 0 ? "No problem was found." : `Found ${count(problems.length, "problem")}.`,
  ]);
  if (problems.length > 0) process.exitCode = 1;
}
