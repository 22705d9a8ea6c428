import { readFileSync } from "node:fs";
import type { Plugin } from "esbuild";
import { SHELL_UTILITIES } from "../../src/sandbox/programs/commands.js";

/** What we change in just-bash's minified bundle. Each must match exactly once, so a new version fails the build. */
const CHANGES: Record<string, [RegExp, string | ((code: string, group: string) => string)]> = {
  "its interpreter class is exported": [
    /var (\w+)=class\{ctx;constructor\(\w+,\w+\)\{this\.ctx=\{state:/g,
    "export{$1 as Interpreter};$&",
  ],
  "patterns that RE2 refuses can go to another engine": [
    /this\._re2=(\w+)\((\w+),(\w+)\)\}catch\((\w+)\)\{if\(\4 instanceof \w+\)/g,
    "this._re2=patterns.compile($2,$3,$1)}catch($4){if(!1)",
  ],
  "it uses the re2js package": [
    /\|=(\w+)\.CASE_INSENSITIVE\),\w+\.includes\("m"\).*?function \w+\(\w+,\w+="",\w+=\{\}\)/g,
    (code, own) => code.replaceAll(`${own}.`, "RE2JS."),
  ],
  "its own copy of re2js is never started": [
    /("use strict";)\w+\(\);(\w+\(\);\w+\(\);\w+=1e6,\w+=64\*1024\*1024;)/g,
    "$1$2",
  ],
  "it makes a new matcher for each text": [/acquireMatcher\((\w+)\)\{/g, "$&return this._re2.matcher($1);"],
  "sed keeps an escaped backslash in a replacement": [
    /(this\.advance\(\)\):\w+\+=)"\\\\"(\):\w+===`\n`)/g,
    '$1"\\\\\\\\"$2',
  ],
  "sed looks for the end of a range only after its first line": [
    /(\.startLine=\w+,\w+\.set\(\w+,\w+\),)(\w+\((\w+),\w+,\w+,\w+,\w+\)&&)/g,
    "$1$3.pattern===void 0&&$2",
  ],
  "a dot in [[ =~ ]] matches a newline": [
    /(case"=~":try\{let (\w+)=\w+\.state\.shoptOptions\.nocasematch,[^;]*?)\2\?"i":""/g,
    '$1$2?"is":"s"',
  ],
  "awk's sub keeps a backslash that escapes nothing": [
    /(\(\w+\.append\("\\\\"\),\w+\+=2\):\(\w+\.append\()(\w+\[\w+\+1\]\),\w+\+=2\))/g,
    '$1"\\\\"+$2',
  ],
  "awk's printf does not read escapes a second time": [
    /(\}else if\()(\w+\[\w+\]==="\\\\"&&\w+\+1<\w+\.length\)\{let \w+=\w+\[\w+\+1\];switch\(\w+\)\{case"n":\w+\()/g,
    "$1!1&&$2",
  ],
  "jq's //= sets a key that is absent": [/(case"\/\/=":return \w+)===null/g, "$1==null"],
  "jq's functions for strings, lists and objects refuse null": [
    /(case"Call":)(return \w+\((\w+),(\w+\.name),\w+\.args,\w+\))/g,
    "$1$3===null&&NOT_FOR_NULL.test($4)&&jqError($4+' cannot be applied to null');$2",
  ],
  "jq reports how many values a function gave": [
    /return (\w+\(\w+,\w+\.name,\w+\.args,(\w+)\));case"VarBind"/g,
    'return(values=>($2.coverage?.hit("",values.length),values))($1);case"VarBind"',
  ],
  "jq cannot iterate over null or a scalar": [
    /(case"Iterate":\{let [^;]+;return [^;]+?Object\.values\((\w+)\)):\[\]/g,
    '$1:jqError("Cannot iterate over "+JSON.stringify($2))',
  ],
  "jq's test takes only a string and a valid pattern": [
    /(case"test":\{if\(typeof (\w+)!="string"[^)]*\))return\[!1\](;.*?catch)\{return\[!1\]\}/g,
    '$1jqError(JSON.stringify($2)+" cannot be matched, as it is not a string")$3(error){throw error}',
  ],
};

const NOT_FOR_NULL = `startswith endswith contains split splits ascii_downcase ascii_upcase sub gsub match capture scan
  join map map_values keys keys_unsorted to_entries with_entries sort sort_by unique tonumber fromjson`;

/** It uses Buffer where there is one, and gets UTF-8 wrong where there is none. */
const PRELUDE = `import { Buffer } from "buffer";
  import { RE2JS } from "re2js";
  export const patterns = { compile: (pattern, flags, linear) => linear(pattern, flags) };
  const NOT_FOR_NULL = /^(${NOT_FOR_NULL.split(/\s+/).join("|")})$/;
  const jqError = (message) => { throw new Error(message); };`;

/** How our copy differs, for the notice that its licence asks for. */
export const JUST_BASH_CHANGES = [...Object.keys(CHANGES), "the commands that the sandbox does not offer are left out"];

function changed(original: string): string {
  return Object.entries(CHANGES).reduce((code, [what, [pattern, replacement]]) => {
    const count = code.match(pattern)?.length ?? 0;
    if (count !== 1) throw new Error(`just-bash has ${count} places for the change by which ${what}.`);
    return typeof replacement === "string" ? code.replace(pattern, replacement) : code.replace(pattern, replacement);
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
