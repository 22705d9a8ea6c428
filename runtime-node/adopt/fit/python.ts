// Decides whether a Python script only computes an answer from its input.

import { blank, type Doubt, firstSign, type Sign } from "./doubt.js";

/** The modules that reach nothing outside the process. */
const PURE_MODULES = new Set(
  `__future__ base64 binascii collections copy dataclasses difflib enum fnmatch functools itertools json math operator
  re shlex string textwrap typing unicodedata urllib.parse`.split(/\s+/),
);

const PATH_FUNCTIONS = "basename|commonpath|commonprefix|dirname|isabs|join|normpath|sep|split|splitext";

/** The modules of which only some members are harmless. */
const PURE_MEMBERS: Record<string, string> = {
  sys: "argv|exit|stderr|stdin|stdout",
  os: `sep|path\\.(?:${PATH_FUNCTIONS})`,
  "os.path": PATH_FUNCTIONS,
  pathlib: "PurePath|PurePosixPath",
};

const TEXT = /#.*|(?:\b([a-zA-Z]{1,2}))?("""|'''|"|')(?:\\[\s\S]|(?!\2)[^\\])*\2/g;
const IMPORT = /(?<=^|[;:])[ \t]*(?:from[ \t]+([\w.]+)[ \t]+)?import[ \t]+(\([^)]*\)|[^\n;]*)/gm;

const SIGNS: Sign[] = [
  [/\bos\.(?:environ|getenv)\b/, () => "reads the environment"],
  [/(?<![\w.])open\b/, () => "opens a file"],
  [
    /(?<![\w.])(?:exec|eval|compile|getattr|globals|vars|breakpoint)\s*\(|\b__(?:import|file|builtins)__/,
    ([text]) => `uses ${text.replace(/\s*\($/, "")}`,
  ],
];

/** Removes comments and strings. The expressions of an f-string are code, so they stay. */
function codeOf(text: string): string {
  return text.replace(TEXT, (whole, prefix = "") =>
    /f/i.test(prefix) ? whole.replace(/(?<=^|\})[^{]*/g, blank) : blank(whole),
  );
}

/** What an imported name is used for, if that is more than its harmless members. */
function impureUse(module: string, name: string, body: string): Doubt | undefined {
  const members = PURE_MEMBERS[module];
  const harmless = members ? `(?!\\.(?:${members})\\b)` : "";
  const use = new RegExp(`(?<![\\w.])${name}\\b${harmless}[\\w.]*`).exec(body);
  return use ? { what: `uses ${use[0] === name ? module : use[0]}`, at: use.index } : undefined;
}

/** The first thing in a script that may need more than its input. `isStandard` tells a module of Python's own. */
export function doubtPython(text: string, isStandard: (module: string) => boolean): Doubt | undefined {
  const code = codeOf(text);
  const body = code.replace(IMPORT, blank);
  const shown = firstSign(body, SIGNS);
  if (shown) return shown;
  for (const { 1: from, 2: list = "", index: at } of code.matchAll(IMPORT)) {
    for (const item of list.replace(/[()]/g, "").split(",")) {
      const [name = "", , alias] = item.trim().split(/\s+/);
      const module = from ?? name;
      const [top = ""] = module.split(".");
      if (name === "" || PURE_MODULES.has(module) || PURE_MODULES.has(`${from}.${name}`)) continue;
      if (!isStandard(top) || !/^[\w.]+$/.test(name)) return { what: `uses the module ${module}`, at };
      if (from && new RegExp(`^(?:${PURE_MEMBERS[from]})$`).test(name)) continue;
      const doubt = from
        ? impureUse(`${from}.${name}`, alias ?? name, body)
        : impureUse(alias ? module : top, alias ?? top, body);
      if (doubt) return doubt;
    }
  }
  return undefined;
}
