import type { Reading } from "../base/diagnostic.js";
import type { Document } from "./document.js";
import type { FileSystem } from "./file-system.js";
import { parseJson } from "./json.js";
import { readText } from "./text.js";
import { parseToml } from "./toml.js";
import { parseYaml } from "./yaml.js";

/** Reads a `.json` file as JSON, a `.yaml` or `.yml` file as YAML, and any other as TOML. Never throws. */
export function readDocument(fs: FileSystem, path: string): Reading<Document> {
  const text = readText(fs, path);
  if (text.value === undefined) return { value: undefined, diagnostics: text.diagnostics };
  const parsed = (/\.json$/i.test(path) ? parseJson : /\.ya?ml$/i.test(path) ? parseYaml : parseToml)(text.value, path);
  return { value: parsed.value, diagnostics: [...text.diagnostics, ...parsed.diagnostics] };
}
