import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { afterAll, describe, test } from "vitest";
import { createDiskFileSystem, createNodeSandbox, createSubprocessExecutor } from "../../runtime-node/index.js";
import { allCases, faithfulCases } from "./cases/all.js";
import { expectCase } from "./cases/case.js";
import { refusedModules } from "./cases/wasi.js";
import { stage } from "./hosts/stage.js";

const base = realpathSync(mkdtempSync(`${tmpdir()}/cases-`));
const fs = createDiskFileSystem();
const sandbox = createNodeSandbox();

afterAll(async () => {
  await sandbox.close();
  rmSync(base, { recursive: true });
});

describe("on worker threads, over the disk", () => {
  test.each([...allCases, ...refusedModules.map((each) => [each.name, each])])("%s", async (_name, each) => {
    expectCase(await stage({ fs, executor: sandbox, base }, each), each);
  });
});

describe("as a subprocess", () => {
  test.each(faithfulCases)("%s", async (_name, each) => {
    expectCase(await stage({ fs, executor: createSubprocessExecutor(), base }, { ...each, runs: 1 }), each);
  });
});
