// Decides whether a script only computes an answer from its input. Strings are searched too, because they cannot be
// told from regular expressions without a parser. That can only leave a script out of the sandbox.

import { blank, type Doubt, firstSign, type Sign } from "./doubt.js";

const COMMENT_LINES = /^#!.*|^[ \t]*\/\/.*|^[ \t]*\/\*[\s\S]*?\*\//gm;
const module = (names: string) => `["'](?:node:)?(?:${names})["']`;
const required = (names: string) => `require\\(\\s*${module(names)}\\s*\\)`;
const STREAM_CALL = `(?:readFileSync\\(\\s*(?:0|["']/dev/stdin["']|process\\.stdin\\.fd)|writeSync\\(\\s*[12])\\s*(?=[,)])`;
const FS_NAMES = "(?:fs|\\{(?:\\s*(?:readFileSync|writeSync)\\s*,?)+\\s*\\})";

/** The uses of Node that reach nothing but the standard streams. */
const HARMLESS = new RegExp(
  [
    `(?:(?:${required("fs")}|\\bfs)\\s*\\.\\s*)?\\b${STREAM_CALL}`,
    `\\b(?:const|let|var)\\s+${FS_NAMES}\\s*=\\s*${required("fs")}(?!\\s*[.[])`,
    `\\bimport\\s+(?:\\*\\s+as\\s+)?${FS_NAMES}\\s+from\\s+${module("fs")}`,
    `\\b(?:const|let|var)\\s+(path|readline)\\s*=\\s*${required("path|readline")}`,
    `\\bimport\\s+(?:\\*\\s+as\\s+)?(path|readline|process)\\s+from\\s+${module("path|readline|process")}`,
    "\\bprocess\\.(?:exit|exitCode|argv|stdin|stdout|stderr)\\b",
    "\\brequire\\.main\\b",
    "\\bDate\\.now\\(\\)|\\bnew Date\\(\\)\\.toISOString\\(\\)",
  ].join("|"),
  "g",
);

/** The globals that start with a capital letter and are the same in the sandbox. */
const PURE_GLOBALS =
  "Array|BigInt|Boolean|Buffer|Error|JSON|Map|Math|Number|Object|Promise|RangeError|RegExp|Set|String|Symbol|TextDecoder|TextEncoder|TypeError|URL|URLSearchParams|Uint8Array|WeakMap|WeakSet";

const SIGNS: Sign[] = [
  [/\bprocess\.env\b\.?(\w*)/, ([, name]) => (name ? `reads $${name} from the environment` : "reads the environment")],
  [/\bprocess\.(platform|arch|versions?|pid|ppid)\b/, ([text]) => `asks about the machine (${text})`],
  [/\b(?:require\s*\(|import\s*\(?|from)\s*["']([^"'\n]+)["']/, ([, name]) => `uses the module ${name}`],
  [/\bfs\s*[.[]\s*\w*|\b(?:readFileSync|writeSync)\b/, ([text]) => `uses files (${text})`],
  [/\bpath\s*\.\s*(resolve|relative)\b/, ([text]) => `uses the current folder (${text})`],
  [/\b(?:Date|Intl|toLocale\w+|localeCompare)\s*[.(]|\bnew Date\b/, () => "depends on the time zone or the locale"],
  [
    /\b(?:process|globalThis|global|navigator|performance|crypto|module|import)(?:\.\w+|\[)|\b(?:fetch|eval|Function|require|import)\s*\(|\b__(?:dir|file)name\b/,
    ([text]) => `uses ${text.replace(/\s*[([]$/, "")}`,
  ],
  [/[=(,]\s*(process|fs|require|globalThis|fetch)\s*(?:[;,)]|$)/m, ([, name]) => `passes ${name} around`],
];

function unknownGlobal(code: string): Doubt | undefined {
  const uses = code.matchAll(/\bnew\s+([A-Z]\w*)|(?<![\w.$'"/\\-])([A-Z][a-z]\w*)\.[a-zA-Z]+\(/g);
  for (const { 1: made, 2: used, index } of uses) {
    const name = made ?? used ?? "";
    const isKnown = new RegExp(`^(${PURE_GLOBALS})$`).test(name);
    if (!isKnown && !new RegExp(`\\b(class|function|const|let|var)\\s+${name}\\b`).test(code))
      return { what: `uses ${name}`, at: index };
  }
  return undefined;
}

/** The first thing in a script that may need more than its input. */
export function doubtJavaScript(text: string): Doubt | undefined {
  const code = text
    .replace(COMMENT_LINES, blank)
    .replace(HARMLESS, blank)
    .replace(/\bmodule\.exports\b/g, blank);
  return firstSign(code, SIGNS) ?? unknownGlobal(code);
}
