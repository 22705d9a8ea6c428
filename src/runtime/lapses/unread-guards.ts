// Finds guards that are in the files but did not load, although the loader reported no error for them.
import { join } from "pathe";
import type { Diagnostic } from "../../base/diagnostic.js";
import { type Document, problemAt } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import { isFile } from "../../files/paths.js";
import { readDocument } from "../../files/read-document.js";
import { readText } from "../../files/text.js";
import { eventsMentioned, nearMissOf, showsGuard } from "../../hooks/guard-signs.js";
import { below, isSkipped } from "../../skills/discover/folders.js";
import { MANIFEST } from "../../skills/discover/plugins.js";
import { splitFrontmatter } from "../../skills/frontmatter.js";
import { readAgentFile } from "../../skills/read/agent-file.js";
import type { Skill, SkillSet } from "../../skills/skill.js";

/** How many folders are searched for a guard that lies past a limit. If there are more, one is assumed. */
const MAX_FOLDERS = 50_000;
const HOOK_FILES = /\/(hooks\.json|extension\.(toml|json))$/;
const SKILL_FILES = /\/(skill|agent)\.md$|\/commands\/.*\.md$/i;

const SKILL_KEYS = [
  ["hooks"],
  ["metadata", "agh", "hooks"],
  ["disallowed-tools"],
  ["allowed-tools"],
  ["required_scope"],
];

/** The part of a Markdown file that declares things. If its fences are broken, that is all of it. */
export function declaringPart(path: string, text: string): string {
  return (/\.md$/i.test(path) && splitFrontmatter(text)?.fields) || text;
}

function typoIn(file: Document | undefined, keys: readonly string[]): Diagnostic[] {
  const typed = file && nearMissOf(file.value, keys);
  if (!file || !typed) return [];
  const message = `"${typed.join(".")}" is not read, so what it declares does not guard anything.`;
  const hint = `Did you mean "${keys.join(".")}"?`;
  return [problemAt(file, typed, { severity: "warning", code: "guard-not-loaded", message, hint })];
}

function unreadInSkill(skill: Skill, hasWarnings: boolean): Diagnostic[] {
  const { path, text, body, frontmatter, hooks, fields } = skill;
  if (!hasWarnings && !frontmatter.metadata) return [];
  const lineOf = ([key]: readonly PropertyKey[]) =>
    text.slice(0, Math.max(0, text.indexOf(`\n${String(key)}`) + 1)).split("\n").length;
  const typos = SKILL_KEYS.flatMap((keys) => typoIn({ path, value: frontmatter, lineOf }, keys));
  if (typos.length > 0 || !hasWarnings) return typos;
  // With a broken opening fence, the fields are at the top of the body.
  const head = body === text ? (/^[\s\S]*?\n---/.exec(text)?.[0] ?? "") : text.slice(0, text.length - body.length);
  const declared = head.replace(/^[ \t]*#.*/gm, "");
  const lostHooks =
    hooks.length === 0 && /\bcommand["']?\s*:/.test(declared) && eventsMentioned(declared, false).length > 0;
  const lostRules =
    fields.disallowedTools.length === 0 && /disallowed-tools["']?\W{0,2}\s[\s"'[-]*[A-Zm]/.test(declared);
  if (!lostHooks && !lostRules) return [];
  const message = `This file seems to declare ${lostHooks ? "a hook" : "disallowed-tools"}, but none was read.`;
  const hint = "Put each field on a line of its own, between two --- lines at the top.";
  return [{ severity: "warning", code: "guard-not-loaded", message, path, line: 1, hint }];
}

/** The first file below a folder that may hold a guard and was not loaded. */
function unreadBelow(fs: FileSystem, root: string, loaded: ReadonlySet<string>): string | undefined {
  const folders = [root];
  for (const folder of folders) {
    if (folders.length > MAX_FOLDERS) return root;
    let entries: ReturnType<FileSystem["readFolder"]>;
    try {
      entries = fs.readFolder(folder);
    } catch {
      return folder;
    }
    for (const { name, kind } of entries) {
      const path = below(folder, name);
      const isLinkedFolder = kind === "symlink" && folder === root && fs.stat(path)?.kind === "directory";
      if (kind === "directory" || isLinkedFolder) {
        if (!isSkipped(name)) folders.push(path);
      } else if (loaded.has(path)) continue;
      else if (HOOK_FILES.test(path)) return path;
      else if (SKILL_FILES.test(path) && showsGuard(splitFrontmatter(readText(fs, path).value ?? "")?.fields ?? ""))
        return path;
    }
  }
  return undefined;
}

/** The files that were loaded. */
export interface LoadedFiles {
  fs: FileSystem;
  skills: SkillSet;
  /** The paths of the config files and of the Claude Code settings files. */
  configs: readonly string[];
  settingsFiles: readonly string[];
  /** The files that hooks were read from. */
  hookFiles: ReadonlySet<string>;
}

/** Warnings for guards that a typo in a key hides, or that lie past a limit on the search. */
export function unreadGuards(files: LoadedFiles, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const { fs, skills } = files;
  const read = (path: string) => (isFile(fs, path) ? readDocument(fs, path).value : undefined);
  const inFiles = (paths: readonly string[], keys: string[]) => paths.flatMap((path) => typoIn(read(path), keys));
  const warned = new Set(diagnostics.filter(({ severity }) => severity === "warning").map(({ path }) => path));
  const pastLimits = diagnostics
    .filter(({ code, severity }) => code === "scan-limit" && severity === "warning")
    .flatMap((limit): Diagnostic[] => {
      const loaded = new Set([
        ...files.hookFiles,
        ...skills.agents,
        ...[...skills.skills, ...skills.shadowed].map(({ path }) => path),
      ]);
      const path = unreadBelow(fs, limit.path, loaded);
      return path
        ? [
            {
              ...limit,
              code: "guard-not-loaded",
              message: `${path} may hold a guard, and was not read. ${limit.message}`,
            },
          ]
        : [];
    });
  const pluginFiles = skills.plugins
    .filter(({ enabled }) => enabled)
    .flatMap(({ root }) => [join(root, MANIFEST), join(root, "hooks/hooks.json")]);
  const manifests = skills.extensions.flatMap((root) => [join(root, "extension.toml"), join(root, "extension.json")]);
  return [
    // An unknown key in skillrig.toml is an error already. In AGH's config.toml it may be one of AGH's own.
    ...inFiles(
      files.configs.filter((path) => path.endsWith("/config.toml")),
      ["hooks", "declarations"],
    ),
    ...inFiles([...files.settingsFiles, ...pluginFiles], ["hooks"]),
    ...inFiles(manifests, ["resources", "hooks"]),
    ...skills.agents.flatMap((path) => typoIn(readAgentFile(fs, path).fields, ["hooks"])),
    ...skills.skills.flatMap((skill) => (skill.enabled ? unreadInSkill(skill, warned.has(skill.path)) : [])),
    ...pastLimits,
  ];
}
