import { basename, dirname } from "pathe";
import { valueAt } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import { readText } from "../../files/text.js";
import { parseToml } from "../../files/toml.js";
import { parseMarkdown, splitFrontmatter } from "../frontmatter.js";
import { splitWords } from "./tidy-fields.js";
import { textOf } from "./typed-fields.js";

/** The skills that each AGENT.md turns off for its agent. What is wrong with such a file is reported with its hooks. */
export function readDisabledByAgent(fs: FileSystem, paths: readonly string[]): Map<string, string[]> {
  const byAgent = new Map<string, string[]>();
  for (const path of paths) {
    const text = readText(fs, path).value ?? "";
    const toml = parseToml(splitFrontmatter(text)?.fields ?? "", path).value;
    const fields = (toml ?? parseMarkdown(text, path).value?.frontmatter)?.value;
    const disabled = valueAt(fields, ["skills", "disabled"]);
    const names = Array.isArray(disabled) ? disabled.map(String) : splitWords(textOf(disabled) ?? "");
    byAgent.set(textOf(fields?.name) ?? basename(dirname(path)), names);
  }
  return byAgent;
}
