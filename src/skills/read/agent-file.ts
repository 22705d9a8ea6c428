import { basename, dirname } from "pathe";
import type { Reading } from "../../base/diagnostic.js";
import { type Document, valueAt } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import { readText } from "../../files/text.js";
import { parseToml } from "../../files/toml.js";
import { parseMarkdown, splitFrontmatter } from "../frontmatter.js";
import { splitWords } from "./tidy-fields.js";
import { textOf } from "./typed-fields.js";

/** The first line that is not a comment is `key = value` or a `[table]`. */
const OPENS_AS_TOML = /^(?:[ \t]*(?:#.*)?\n)*[ \t]*(?:[\w."-]+[ \t]*=|\[)/;

function readFrontmatter(text: string, path: string): Reading<Document> {
  const fenced = splitFrontmatter(text);
  if (!fenced) return { value: { path, value: {}, lineOf: () => 1 }, diagnostics: [] };
  if (OPENS_AS_TOML.test(fenced.fields)) return parseToml(fenced.fields, path, fenced.firstLine);
  const { value, diagnostics } = parseMarkdown(text, path);
  return { value: value?.frontmatter, diagnostics };
}

/** An AGENT.md's fields, in YAML or in TOML, and the agent's name. */
export function readAgentFile(fs: FileSystem, path: string) {
  const text = readText(fs, path);
  const { value: fields, diagnostics } = readFrontmatter(text.value ?? "", path);
  const name = String(fields?.value.name ?? "").trim() || basename(dirname(path));
  return { name, fields, diagnostics: [...text.diagnostics, ...diagnostics] };
}

/**
 * The skills that each AGENT.md disables for its agent. Errors in these files are reported when their hooks are read.
 */
export function readDisabledByAgent(fs: FileSystem, paths: readonly string[]): Map<string, string[]> {
  const byAgent = new Map<string, string[]>();
  for (const path of paths) {
    const { name, fields } = readAgentFile(fs, path);
    const disabled = valueAt(fields?.value, ["skills", "disabled"]);
    const names = Array.isArray(disabled) ? disabled.map(String) : splitWords(textOf(disabled) ?? "");
    byAgent.set(name, names);
  }
  return byAgent;
}
