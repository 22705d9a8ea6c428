import { createRequire } from "node:module";
import { LANGUAGES, type Language } from "../../src/sandbox/command-line/commands.js";

/**
 * What a bundler must put in place of some imports for skillrig to run in a browser or in workerd with no Node
 * compatibility: exact specifiers and the absolute paths to use, as esbuild's `alias` and Vite's `resolve.alias` take
 * them. Where `interpreters` is given, the code of the others is left out.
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
