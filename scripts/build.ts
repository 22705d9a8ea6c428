// Builds dist/. With no argument every step runs; `npm run build -- library` runs the named ones.

import { rmSync } from "node:fs";
import { buildExamples } from "./build/examples.js";
import { buildLibrary } from "./build/library.js";
import { buildPlayground } from "./build/playground.js";
import { buildSandbox } from "./build/sandbox.js";
import { buildTypes } from "./build/types.js";
import { buildWorker } from "./build/worker.js";

const steps: Record<string, () => Promise<void> | void> = {
  examples: buildExamples,
  library: buildLibrary,
  sandbox: buildSandbox,
  worker: buildWorker,
  playground: buildPlayground,
  types: buildTypes,
};

const named = process.argv.slice(2);
if (named.length === 0) rmSync("dist", { recursive: true, force: true });
for (const name of named.length > 0 ? named : Object.keys(steps)) {
  const step = steps[name];
  if (!step) throw new Error(`No build step "${name}". The steps are: ${Object.keys(steps).join(", ")}.`);
  await step();
}
