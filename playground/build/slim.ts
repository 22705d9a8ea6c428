import { fileURLToPath } from "node:url";
import type { Plugin, Rolldown } from "vite";

const LAZY_RE2 = fileURLToPath(new URL("../src/engine/lazy-re2.ts", import.meta.url));
const NOTHING = "\0nothing";

/** memfs imports these for its snapshots and globs, which the FileSystem port does not have. */
const UNUSED = ["@jsonjoy.com/fs-snapshot", "@jsonjoy.com/fs-print", "glob-to-regex.js"];

/** Removes unused code from the script that the first screen loads. */
export function slim(): Plugin {
  return {
    name: "slim",
    enforce: "pre",
    resolveId(id, importer) {
      // The module that replaces it imports the real one.
      if (id === "re2js" && importer?.endsWith("src/hooks/matchers/regex.ts")) return LAZY_RE2;
      return UNUSED.includes(id) ? NOTHING : undefined;
    },
    load: (id) => (id === NOTHING ? "export {};" : undefined),
  };
}

/** Gives a recognizable name to each chunk that holds an interpreter's code. */
export function chunkFileNames({ moduleIds }: Rolldown.PreRenderedChunk): string {
  const INTERPRETER = /dist\/sandbox\/(javascript|python)\.js$|src\/sandbox\/(shell)\//;
  const language = moduleIds.flatMap((id) => INTERPRETER.exec(id)?.slice(1) ?? []).find(Boolean);
  return language ? `assets/interpreter-${language}-[hash].js` : "assets/[name]-[hash].js";
}
