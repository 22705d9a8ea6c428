import { join, resolve } from "pathe";
import { type Document, type KeyPath, valueAt } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import { isFile, isReallyInside } from "../../files/paths.js";
import { readDocument } from "../../files/read-document.js";
import { readHookMap } from "../../hooks/forms/claude.js";
import { type Declared, joinDeclared, nameAfter } from "../../hooks/forms/declared.js";
import { MANIFEST } from "../../skills/discover/plugins.js";
import { TIERS } from "../../skills/read/skill-hooks.js";
import type { Plugin } from "../../skills/skill.js";
import { misplacedHooks } from "./misplaced-hooks.js";

/** A plugin's manifest, if it can be read. The skill loader reports any problems with it. */
export function manifestOf(fs: FileSystem, root: string): Document | undefined {
  const path = [MANIFEST, "plugin.json"].map((file) => join(root, file)).find((file) => isFile(fs, file));
  return path === undefined ? undefined : readDocument(fs, path).value;
}

/** The hooks of a plugin: first those in `hooks/hooks.json`, then those that its manifest names or contains. */
export function readPluginHooks(fs: FileSystem, { name, root, source, dataDir }: Plugin): Declared {
  const inDocument = (document: Document, keys: KeyPath) => {
    const origin = { kind: "plugin", source, skill: name, path: document.path, dir: root, root, dataDir } as const;
    const wrapped = valueAt(document.value, [...keys, "hooks"]) !== undefined;
    return readHookMap(document, wrapped ? [...keys, "hooks"] : keys, { source: "skill", tier: TIERS[source], origin });
  };
  const read = new Set<string>();
  const inFile = (path: string): Declared => {
    if (read.has(path)) return { hooks: [], diagnostics: [] };
    read.add(path);
    if (isFile(fs, path) && !isReallyInside(fs, root, path)) {
      const [message, hint] = [
        "This hooks file is outside its plugin, and was skipped.",
        "Move it into the plugin's folder.",
      ];
      return { hooks: [], diagnostics: [{ severity: "error", code: "invalid-hook", message, path, hint }] };
    }
    const { value, diagnostics } = readDocument(fs, path);
    if (value && "hooks" in value.value) diagnostics.push(...misplacedHooks(value));
    return joinDeclared([{ hooks: [], diagnostics }, ...(value ? [inDocument(value, [])] : [])]);
  };

  const standard = join(root, "hooks/hooks.json");
  const parts = fs.linkStat(standard) ? [inFile(standard)] : [];
  const manifest = manifestOf(fs, root);
  const declared = manifest?.value.hooks ?? [];
  const items: [unknown, KeyPath][] = Array.isArray(declared)
    ? declared.map((item, at) => [item, ["hooks", at]])
    : [[declared, ["hooks"]]];
  for (const [item, keys] of items) {
    if (manifest)
      parts.push(
        typeof item === "string"
          ? inFile(resolve(root, item.replace("${CLAUDE_PLUGIN_ROOT}", ".")))
          : inDocument(manifest, keys),
      );
  }
  const { hooks, diagnostics } = joinDeclared(parts);
  return { hooks: nameAfter(name, hooks), diagnostics };
}
