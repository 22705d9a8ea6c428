import { createRequire } from "node:module";
import { LANGUAGES, type Language } from "../../src/sandbox/command-line/commands.js";

/**
 * Returns the import aliases that a bundler needs for skillrig to run in a browser, or in workerd without Node
 * compatibility. They map exact specifiers to absolute paths, as esbuild's `alias` and Vite's `resolve.alias` expect.
 * If `interpreters` is passed, the code of all other interpreters is left out.
 */
export function portableAliases(interpreters?: readonly Language[]): Record<string, string> {
  const { resolve } = createRequire(import.meta.url);
  const builtins = resolve("#sandbox/portable");
  const unwanted = LANGUAGES.filter((name) => interpreters?.includes(name) === false);
  return Object.fromEntries([
    // These are for memfs, whose streams and watchers skillrig does not use.
    ...["buffer", "events", "path", "stream", "url"].map((name) => [`node:${name}`, builtins]),
    ...unwanted.map((name) => [`#sandbox/${name}`, resolve("#sandbox/left-out")]),
  ]);
}
