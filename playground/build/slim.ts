import { fileURLToPath } from "node:url";
import type { Plugin, Rolldown } from "vite";

const LAZY_RE2 = fileURLToPath(new URL("../src/engine/lazy-re2.ts", import.meta.url));
const NOTHING = "\0nothing";

/** memfs imports these for its snapshots and globs, which the FileSystem port does not have. */
const UNUSED = ["@jsonjoy.com/fs-snapshot", "@jsonjoy.com/fs-print", "glob-to-regex.js"];

/** Keeps out of the first screen's script what it does not use. */
export function slim(): Plugin {
  return {
    name: "slim",
    enforce: "pre",
    resolveId(id, importer) {
      // The shell imports it too, and must have the real one.
      if (id === "re2js" && importer?.endsWith("src/hooks/matchers/regex.ts")) return LAZY_RE2;
      return UNUSED.includes(id) ? NOTHING : undefined;
    },
    load: (id) => (id === NOTHING ? "export {};" : undefined),
  };
}

/** Names the chunks that hold an interpreter's own code as such. */
export function chunkFileNames({ moduleIds }: Rolldown.PreRenderedChunk): string {
  const language = moduleIds.map((id) => /dist\/sandbox\/(shell|javascript|python)\.js$/.exec(id)?.[1]).find(Boolean);
  return language ? `assets/interpreter-${language}-[hash].js` : "assets/[name]-[hash].js";
}
