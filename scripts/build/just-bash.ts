import { readFileSync } from "node:fs";
import type { Plugin } from "esbuild";
import { SHELL_UTILITIES } from "../../src/sandbox/command-line/commands.js";
import { CHANGES } from "./just-bash-changes.js";

/** It uses Buffer where there is one, and gets UTF-8 wrong where there is none. */
const PRELUDE = 'import { Buffer } from "buffer"; export const mends = {};';

/** How our copy differs, for the notice that its licence asks for. */
export const JUST_BASH_CHANGES = [...Object.keys(CHANGES), "the commands that the sandbox does not offer are left out"];

function changed(original: string): string {
  return Object.entries(CHANGES).reduce((code, [what, [place, replacement, expected = 1]]) => {
    const places = new RegExp(typeof place === "string" ? place.replace(/\W/g, "\\$&") : place, "g");
    const count = code.match(places)?.length ?? 0;
    if (count !== expected) throw new Error(`just-bash has ${count} places for the change "${what}".`);
    return code.replace(places, replacement);
  }, original);
}

/** Drops the commands that we do not offer from its table, and marks its lazy modules so that theirs shake out. */
function pruned(code: string): string {
  const [, lazy, define] = /var (\w+)=\(\w+,\w+\)=>\(\)=>.*?,(\w+)=\(\w+,\w+\)=>\{for/.exec(code) ?? [];
  return code
    .replace(/\{name:"([\w-]+)",load:async[^}]*\},?/g, (entry, name) => (SHELL_UTILITIES.has(name) ? entry : ""))
    .replaceAll(`=${lazy}(()=>`, `=/*@__PURE__*/${lazy}(()=>`)
    .replace(new RegExp(`var (\\w+)=\\{\\};${define}\\(\\1,`, "g"), "var $1=/*@__PURE__*/exportsOf(")
    .concat(`\nfunction exportsOf(getters) { const all = {}; ${define}(all, getters); return all; }`);
}

/** Makes those changes, and leaves out what only the commands that we do not offer import. */
export const justBash: Plugin = {
  name: "just-bash",
  setup(bundler) {
    bundler.onResolve({ filter: /^(node:zlib|turndown)$/ }, ({ path }) => ({ path, namespace: "unused" }));
    bundler.onLoad({ filter: /./, namespace: "unused" }, () => ({
      contents: `export default function none() { throw new Error("not supported in the sandbox"); }
        export const constants = {}, gunzipSync = none, gzipSync = none;`,
    }));
    bundler.onLoad({ filter: /just-bash.dist.bundle.browser\.js$/ }, ({ path }) => ({
      contents: PRELUDE + pruned(changed(readFileSync(path, "utf8"))),
    }));
  },
};
