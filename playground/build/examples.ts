import { readdirSync, readFileSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { basename, join } from "pathe";
import type { Plugin } from "vite";
import { createMemoryFileSystem } from "../../src/files/memory.js";
import { hashDirectory, PROVENANCE_FILE } from "../../src/skills/trust/directory-hash.js";
import { type StoredWork, storeWork } from "../../src/work/format.js";
import { fileOf, type WorkFile } from "../../src/work/work.js";
import { EXAMPLE_SOURCES, type ExampleSource } from "../examples/catalog.js";

/** An example, with its files. */
export type Example = Pick<ExampleSource, "id" | "title" | "summary" | "tags"> & { work: StoredWork };

const FOLDER = fileURLToPath(new URL("../examples", import.meta.url));
const MODULE = "virtual:examples";

function filesAt(path: string, source: string): [string, WorkFile][] {
  if (statSync(source).isFile()) return [[path, fileOf(readFileSync(source))]];
  return readdirSync(source).flatMap((name) => filesAt(join(path, name), join(source, name)));
}

function readExample({ id, title, summary, tags, from, installed = [], inputs }: ExampleSource): Example {
  const files = new Map(Object.entries(from).flatMap(([path, source]) => filesAt(path, join(FOLDER, source))));
  for (const dir of installed) {
    const hash = hashDirectory(createMemoryFileSystem(Object.fromEntries(files)), `/${dir}`);
    const record = { registry: "example", slug: basename(dir), version: "1.0.0", installed_at: "2026-01-01T09:00:00Z" };
    files.set(`${dir}/${PROVENANCE_FILE}`, fileOf(`${JSON.stringify({ ...record, hash }, null, 2)}\n`));
  }
  return { id, title, summary, tags, work: storeWork({ name: id, files, inputs, origin: id, untouched: true }) };
}

/** Every example, read from the disk. */
export const readExamples = (): Example[] => EXAMPLE_SOURCES.map(readExample);

/** Provides the examples to the page as the module `virtual:examples`. */
export function examples(): Plugin {
  return {
    name: "examples",
    resolveId: (id) => (id === MODULE ? `\0${MODULE}` : undefined),
    load: (id) => (id === `\0${MODULE}` ? `export default ${JSON.stringify(readExamples())};` : undefined),
  };
}
