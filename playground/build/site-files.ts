import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Plugin } from "vite";
import { loadInterpreter } from "../../runtime-node/sandbox/installed.js";
import { prepareInterpreter } from "../../runtime-node/sandbox/prepare.js";
import { licencesOf } from "../../scripts/build/licences.js";
import { type InterpreterName, installAdvice } from "../../src/sandbox/interpreters.js";
import { interpreterPath, POLICY } from "../../src/work/site.js";

const require = createRequire(import.meta.url);

/** Packages whose files are copied to the site, and so do not appear in any bundle's list of modules. */
const COPIED = ["@fontsource-variable/inter", "@fontsource-variable/jetbrains-mono"];

/** Puts the content security policy in the page, before every element that it applies to. */
export function policy(): Plugin {
  const tag = `<meta http-equiv="Content-Security-Policy" content="${POLICY}" />`;
  return { name: "policy", transformIndexHtml: (html) => html.replace(/<!--.*policy.*-->/, tag) };
}

/** Copies interpreters into the site. One that is not installed is left out, and the page says so. */
export function interpreters(names: readonly InterpreterName[]): Plugin {
  return {
    name: "interpreters",
    async generateBundle() {
      for (const name of names) {
        const source = (await loadInterpreter(name)) && (await prepareInterpreter(name)).bytes;
        if (source) this.emitFile({ type: "asset", fileName: interpreterPath(name), source });
        else this.warn(installAdvice(name));
      }
    },
  };
}

/** Writes LICENSES.txt. Workers are bundled separately, so each bundle needs its own `collect`. */
export function licences(): { collect(): Plugin; emit: Plugin } {
  const paths = new Set(COPIED.map((name) => require.resolve(name)));
  return {
    collect: () => ({
      name: "collect-licences",
      renderChunk(_code, { moduleIds }) {
        for (const id of moduleIds) if (!id.startsWith("\0")) paths.add(id);
      },
    }),
    emit: {
      name: "licences",
      generateBundle() {
        const inputs = Object.fromEntries([...paths].map((path) => [path, { bytes: 0, imports: [] }]));
        const sandbox = readFileSync(new URL("../../dist/sandbox/LICENSES.txt", import.meta.url), "utf8");
        const source = `${licencesOf([{ inputs, outputs: {} }])}\n${sandbox}`;
        this.emitFile({ type: "asset", fileName: "LICENSES.txt", source });
      },
    },
  };
}
