// Claude Code runs the hooks of a skill that it loads itself. skillrig leaves those hooks to it, so that they fire once.

import { basename, join } from "pathe";
import type { DiagnosticCode } from "../../../src/base/diagnostic-codes.js";
import { isObject } from "../../../src/base/json.js";
import { type CodeContext, codeOf } from "../../../src/check/hook-code.js";
import { type LocationOptions, locate } from "../../../src/files/locations.js";
import { isFile, isInside } from "../../../src/files/paths.js";
import { readText } from "../../../src/files/text.js";
import { launchOf } from "../../../src/hooks/commands/launch.js";
import type { HookDeclaration } from "../../../src/hooks/declaration.js";
import type { Runtime } from "../../../src/runtime/runtime.js";
import { projectFolders } from "../../../src/skills/discover/roots.js";
import { eventNamesOf } from "../../../src/skills/read/dialect.js";
import type { Skill } from "../../../src/skills/skill.js";
import { createDiskFileSystem } from "../../disk.js";
import { nodeLocations } from "../../runtime.js";

/** With one of these problems in a skill's file, Claude Code may load the skill without its hooks. */
const READ_DIFFERENTLY: DiagnosticCode[] = [
  "encoding",
  "frontmatter",
  "repaired-yaml",
  "invalid-hook",
  "unknown-hook-field",
];

/** What skillrig gives a skill's hook and Claude Code does not. */
const ONLY_HERE = /TOOL_INPUT|TOOL_NAME|SKILL_DIR|CLAUDE_PLUGIN_DATA|\b(CLAUDE_)?SESSION_ID|\.wasm\b/;

/** Whether the file that Claude Code loads under the skill's name has the same text. It may be a link or a copy. */
function hasSameFile({ name, form, dir, text }: Skill, { fs, locations }: CodeContext): boolean {
  const roots = [locations.claudeHome ?? [], projectFolders(fs, locations).map((each) => join(each, ".claude"))].flat();
  const skills = roots.map((root) => join(root, "skills", form === "folder" ? basename(dir) : name, "SKILL.md"));
  const commands = roots.map((root) => join(root, "commands", `${name.replaceAll(":", "/")}.md`));
  const path = [...skills, ...commands].find((each) => isFile(fs, each));
  return path !== undefined && readText(fs, path).value === text;
}

function worksInClaude(hook: HookDeclaration, context: CodeContext): boolean {
  const { handler, origin, protocol } = hook;
  if (protocol !== "claude-code") return false;
  if (handler.kind !== "process") return true;
  // Claude Code looks for a relative script in the project, and not beside the skill.
  const { scripts } = launchOf(hook, handler, context.fs, context.locations.workspace);
  const namesFolder = /CLAUDE_PLUGIN_ROOT|\.(claude|agents)\/(skills|commands)\//.test(JSON.stringify(handler.program));
  if (!namesFolder && scripts.some((script) => isInside(origin.dir, script))) return false;
  return !codeOf(hook, context).some(({ text }) => ONLY_HERE.test(text));
}

/**
 * Whether Claude Code runs all hooks of this skill once it has invoked it. In case of doubt the answer is no, because a
 * guard that runs twice does less harm than one that does not run. Under `fail_closed` it is always no, because Claude
 * Code lets a call through when a hook fails.
 */
export function claudeRunsHooksOf(skill: Skill, { settings, diagnostics }: Runtime, options: LocationOptions): boolean {
  const hooks = skill.hooks.filter(({ needsActive }) => needsActive);
  // The hooks of a forked skill end with the fork.
  if (hooks.length === 0 || settings.hooks.fail_closed || skill.frontmatter.context === "fork") return false;
  if (diagnostics.some(({ path, code }) => path === skill.path && READ_DIFFERENTLY.includes(code))) return false;
  const known = eventNamesOf("claude");
  const declared = skill.frontmatter.hooks;
  if (!isObject(declared) || !Object.keys(declared).every((event) => known.has(event))) return false;
  const context = { fs: createDiskFileSystem(), locations: locate(nodeLocations(options)), settings };
  return hasSameFile(skill, context) && hooks.every((hook) => worksInClaude(hook, context));
}
