// Finds guards that are in the files but did not load, although the loader reported no error for them.

import { join } from "pathe";
import type { Diagnostic } from "../../base/diagnostic.js";
import type { KeyPath } from "../../files/document.js";
import { type Document, problemAt } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import { isFile } from "../../files/paths.js";
import { readDocument } from "../../files/read-document.js";
import { readText } from "../../files/text.js";
import type { HookDeclaration } from "../../hooks/declaration.js";
import { eventsMentioned, nearMissOf, showsGuard, strayGuardIn } from "../../hooks/guard-signs.js";
import { below, isSkipped } from "../../skills/discover/folders.js";
import { MANIFEST } from "../../skills/discover/plugins.js";
import { splitFrontmatter } from "../../skills/frontmatter.js";
import { readAgentFile } from "../../skills/read/agent-file.js";
import type { Skill, SkillSet } from "../../skills/skill.js";

/** How many folders are searched for a guard that lies past a limit. If there are more, one is assumed. */
const MAX_FOLDERS = 50_000;
const HOOK_FILES = /\/(hooks\.json|extension\.(toml|json))$/;
const SKILL_FILES = /\/(skill|agent)\.md$|\/commands\/.*\.md$/i;

/** The keys under which a skill declares what it guards. The first two hold hooks. */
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

/** Reports a guard that a parsed file holds under other keys than those in `read`. */
function misplacedIn(file: Document | undefined, read: readonly (readonly string[])[], mayStray = true): Diagnostic[] {
  if (!file) return [];
  const meant = read.find((keys) => nearMissOf(file.value, keys));
  const typed = meant ? nearMissOf(file.value, meant) : mayStray && strayGuardIn(file.value, read);
  if (!typed) return [];
  const message = `${typed.length > 0 ? `"${typed.join(".")}"` : "The top level"} is not read, so what it declares does not guard anything.`;
  const places = read.slice(0, 2).map((keys) => `"${keys.join(".")}"`);
  const hint = meant ? `Did you mean "${meant.join(".")}"?` : `Move it under ${places.join(" or ")}.`;
  return [problemAt(file, typed, { severity: "warning", code: "guard-not-loaded", message, hint })];
}

/** Reports a guard that the head of a Markdown file shows, but that a broken fence or a joined line turned into text. */
function swallowedIn(path: string, text: string, loaded: { hooks: boolean; rules: boolean }): Diagnostic[] {
  const fields = splitFrontmatter(text)?.fields.trim();
  // If the fences are broken, the fields are in the first paragraph of the body.
  const head = (fields || (/^[^\n]*\n[^\w]*(?:[^\n]+\n?)*/.exec(text)?.[0] ?? "")).replace(/^[ \t]*#.*/gm, "");
  const showsHook =
    /mode\W{1,4}sync/.test(head) ||
    (/\bcommand["']?\s*:/.test(head) &&
      /[A-Za-z]:\s*\n\s*- /.test(head) &&
      !/\bevent\b|async/.test(head) &&
      eventsMentioned(head).length > 0);
  const showsRule = /(di.allowed-tools|disall.{0,6}tools|disallowed-.{0,5}).{0,2}\s[\s"'[-]*[A-Zm]/s.test(head);
  const lost = showsHook && !loaded.hooks ? "a hook" : showsRule && !loaded.rules ? "disallowed-tools" : undefined;
  if (!lost) return [];
  const message = `This file seems to declare ${lost}, but none was read.`;
  const hint = "Put each field on a line of its own, between two --- lines at the top.";
  return [{ severity: "warning", code: "guard-not-loaded", message, path, line: 1, hint }];
}

function unreadInSkill({ path, text, frontmatter, hooks, fields }: Skill, hasWarnings: boolean): Diagnostic[] {
  // Most skills have neither, and loading thousands of them must stay quick.
  if (!hasWarnings && !frontmatter.metadata) return [];
  const lineOf = ([key]: KeyPath) => text.slice(0, text.indexOf(`\n${String(key)}`) + 1).split("\n").length;
  const misplaced = misplacedIn({ path, value: frontmatter, lineOf }, SKILL_KEYS);
  if (misplaced.length > 0 || !hasWarnings) return misplaced;
  const loaded = { hooks: hooks.some(({ mode }) => mode === "sync"), rules: fields.disallowedTools.length > 0 };
  return swallowedIn(path, text, loaded);
}

function unreadInAgent(fs: FileSystem, path: string, hasGuards: boolean): Diagnostic[] {
  const misplaced = misplacedIn(readAgentFile(fs, path).fields, [["hooks"]]);
  return misplaced.length > 0
    ? misplaced
    : swallowedIn(path, readText(fs, path).value ?? "", { hooks: hasGuards, rules: true });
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
  hooks: readonly HookDeclaration[];
}

/** Warnings for guards that a typo in a key hides, or that lie past a limit on the search. */
export function unreadGuards(files: LoadedFiles, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const { fs, skills } = files;
  const read = (path: string) => (isFile(fs, path) ? readDocument(fs, path).value : undefined);
  const inFiles = (paths: readonly string[], keys: string[], mayStray = true) =>
    paths.flatMap((path) => misplacedIn(read(path), [keys], mayStray));
  const warned = new Set(diagnostics.filter(({ severity }) => severity === "warning").map(({ path }) => path));
  const pastLimits = diagnostics
    .filter(({ code, severity }) => code === "scan-limit" && severity === "warning")
    .flatMap((limit): Diagnostic[] => {
      const loaded = new Set([
        ...files.hooks.map(({ origin }) => origin.path),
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
  const inPlugins = (name: string) =>
    skills.plugins.filter(({ enabled }) => enabled).map(({ root }) => join(root, name));
  const manifests = skills.extensions.flatMap((root) => [join(root, "extension.toml"), join(root, "extension.json")]);
  const guarding = new Set(files.hooks.filter(({ mode }) => mode === "sync").map(({ origin }) => origin.path));
  const found = [
    // An unknown key in skillrig.toml is an error already. In AGH's config.toml it may be one of AGH's own.
    ...inFiles(
      files.configs.filter((path) => path.endsWith("/config.toml")),
      ["hooks", "declarations"],
    ),
    ...inFiles([...files.settingsFiles, ...inPlugins(MANIFEST)], ["hooks"]),
    // This file may also be a bare map of events.
    ...inFiles(inPlugins("hooks/hooks.json"), ["hooks"], false),
    ...inFiles(manifests, ["resources", "hooks"]),
    ...skills.agents.flatMap((path) => unreadInAgent(fs, path, guarding.has(path))),
    ...skills.skills.flatMap((skill) => (skill.enabled ? unreadInSkill(skill, warned.has(skill.path)) : [])),
  ];
  const failed = new Set(diagnostics.filter(({ severity }) => severity === "error").map(({ path }) => path));
  return [...found.filter(({ path }) => !failed.has(path) || skills.agents.includes(path)), ...pastLimits];
}
