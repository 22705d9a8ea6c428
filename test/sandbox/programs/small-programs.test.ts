import fc from "fast-check";
import { expect, test } from "vitest";
import { ours, real } from "../compare.js";
import { COMMAND_LINES } from "./command-lines.js";

const SAMPLES = { seed: 20261221, numRuns: 10 };

test.each(Object.entries(COMMAND_LINES))("%s does what the real program does", async (name, { trials, anyOrder }) => {
  const compared = ({ status, stdout, files, missing, failure }) => {
    return { status, stdout: anyOrder ? stdout.split("\n").sort() : stdout, files, missing, failure };
  };
  for (const trial of fc.sample(trials(name), SAMPLES)) {
    expect(compared(await ours(trial)), JSON.stringify(trial)).toEqual(compared(await real(trial)));
  }
});
