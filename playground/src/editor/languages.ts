import { json } from "@codemirror/lang-json";
import { markdownLanguage } from "@codemirror/lang-markdown";
import { yaml, yamlFrontmatter } from "@codemirror/lang-yaml";
import { StreamLanguage } from "@codemirror/language";
import type { Extension } from "@codemirror/state";

type Loader = () => Extension | Promise<Extension>;

// The first screen shows Markdown and JSON. The others are fetched when a file needs them.
const LANGUAGES: [name: string, extensions: RegExp, shebang: RegExp | undefined, load: Loader][] = [
  ["Markdown", /\.md$/i, undefined, () => yamlFrontmatter({ content: markdownLanguage })],
  ["JSON", /\.jsonc?$/i, undefined, json],
  ["YAML", /\.ya?ml$/i, undefined, yaml],
  [
    "TOML",
    /\.toml$/i,
    undefined,
    async () => StreamLanguage.define((await import("@codemirror/legacy-modes/mode/toml")).toml),
  ],
  ["Python", /\.py$/i, /python/, async () => (await import("@codemirror/lang-python")).python()],
  ["JavaScript", /\.[cm]?js$/i, /node/, async () => (await import("@codemirror/lang-javascript")).javascript()],
  [
    "TypeScript",
    /\.[cm]?ts$/i,
    undefined,
    async () => (await import("@codemirror/lang-javascript")).javascript({ typescript: true }),
  ],
  [
    "Shell",
    /\.(ba)?sh$/i,
    /sh\b/,
    async () => StreamLanguage.define((await import("@codemirror/legacy-modes/mode/shell")).shell),
  ],
];

/** A file's language, by its name or else its `#!` line. */
export function languageOf(path: string, text: string): { name: string; load: Loader } {
  const line = /^#!.*/.exec(text)?.[0] ?? "";
  const found =
    LANGUAGES.find(([, named]) => named.test(path)) ?? LANGUAGES.find(([, , shebang]) => shebang?.test(line));
  return found ? { name: found[0], load: found[3] } : { name: "Text", load: () => [] };
}
