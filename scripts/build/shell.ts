import { readFileSync } from "node:fs";
import type { Plugin } from "esbuild";

/** The entry point of the shell. */
export const SHELL_ENTRY = "src/sandbox/shell/run.ts";

/**
 * Puts the shell and its programs in one file, which the sandbox imports as `specifier`. A host that runs no shell
 * hook can then leave that file out. The build must have `SHELL_ENTRY` as an entry point, and must split its code.
 */
export const separateShell = (specifier: string): Plugin => ({
  name: "separate-shell",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/shell\/run\.js$/ }, () => ({ path: specifier, external: true }));
    // esbuild makes a file for each `import()`. With `require`, a program stays here and is still set up on first use.
    bundler.onLoad({ filter: /sandbox.programs.\w+-programs\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replaceAll("await import(", "require("),
      loader: "ts",
    }));
  },
});
