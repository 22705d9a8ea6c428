import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { createDiskFileSystem } from "../../runtime-node/disk.js";
import { writeTree } from "../../src/files/tree.js";

/** A real folder, with a space in its path, that holds `files` until the test ends. */
export function tempFolder(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "skillrig test-")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  writeTree(createDiskFileSystem(), root, files);
  return root;
}
