import fc from "fast-check";
import { expect, test } from "vitest";
import { ours, real } from "../compare.js";
import {
  arithmeticCommand,
  FILES,
  flowCommand,
  PRELUDE,
  printfCommand,
  readCommand,
  testCommand,
  wordCommand,
} from "./scripts.js";

// Set these to search further than the suite has time for.
const seed = Number(process.env.SHELL_SEED ?? 20261221);
const scale = Number(process.env.SHELL_SCALE ?? 1);

test.each([
  ["words expand", wordCommand, 500],
  ["arithmetic works", arithmeticCommand, 500],
  ["failures, jumps and exits work", flowCommand, 40],
  ["read splits a line", readCommand, 60],
  ["printf formats", printfCommand, 300],
  ["conditions are tested", testCommand, 500],
])("%s as in bash", async (_name, generator, count) => {
  const numRuns = count * scale;
  const commands = fc.sample(generator, { seed, numRuns });
  // One bash runs them all, because starting it takes most of the time. Only those that may exit get a subshell.
  const wrap = (command) => (generator === flowCommand ? `(${command})` : command);
  const script = PRELUDE + commands.map((command) => `${wrap(command)}\necho "status $? @@"\n`).join("");
  const trial = { run: ["bash", "script"], files: { ...FILES, script } };
  const [wanted, got] = [await real(trial), await ours(trial)];
  const [left, right] = [wanted, got].map(({ stdout }) => stdout.split("@@\n"));
  expect(left).toHaveLength(numRuns + 1);
  expect(commands.map((command, at) => [command, left[at], right[at]]).filter(([, a, b]) => a !== b)).toEqual([]);
  expect([got.missing, got.warnings]).toEqual([undefined, undefined]);
});
