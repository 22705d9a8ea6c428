// Loads the hooks that `skillrig adopt` took from an agent, so that they run as that agent ran them.

import { dirname, join } from "pathe";
import type { Diagnostic } from "../../base/diagnostic.js";
import { AGENT_NAMES, type AgentName } from "../../base/wire.js";
import type { Document } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import type { Locations } from "../../files/locations.js";
import { resolveTyped } from "../../files/paths.js";
import { readDocument } from "../../files/read-document.js";
import { validate } from "../../files/validate.js";
import type { HookDeclaration } from "../../hooks/declaration.js";
import { readHookMap } from "../../hooks/forms/claude.js";
import { type Declared, joinDeclared, losing } from "../../hooks/forms/declared.js";
import {
  ADOPTED_SCOPES,
  type AdoptedHook,
  type AdoptedScope,
  adoptedFileSchema,
  adoptedHookSchema,
  adoptedPath,
} from "./adopted-file.js";
import { settingsEnv } from "./claude-settings.js";

/** The variable in which an agent gives its hooks the project's folder, besides `CLAUDE_PROJECT_DIR`. */
const PROJECT_VARIABLES: Partial<Record<AgentName, string>> = {
  gemini: "GEMINI_PROJECT_DIR",
  cursor: "CURSOR_PROJECT_DIR",
  copilot: "COPILOT_PROJECT_DIR",
};

/** Where adopted hooks are loaded. */
export interface AdoptedContext {
  fs: FileSystem;
  locations: Locations;
  workspaceTrusted: boolean;
  /** Whether the `cwd` of an event is a folder of this machine. */
  localSessions?: boolean;
}

/** The variables that an agent adds for its hooks. They are read from its settings each time, and never copied. */
function agentEnv(agent: AgentName, { fs, locations, workspaceTrusted }: AdoptedContext) {
  const { workspace, claudeHome } = locations;
  const variable = PROJECT_VARIABLES[agent];
  if (agent !== "claude-code") return { inheritedEnv: variable ? { [variable]: workspace } : {} };
  const ofWorkspace = ["settings.json", "settings.local.json"].map((name) => join(workspace, ".claude", name));
  const paths = [...(claudeHome ? [join(claudeHome, "settings.json")] : []), ...(workspaceTrusted ? ofWorkspace : [])];
  return settingsEnv(paths.flatMap((path) => (fs.stat(path) && readDocument(fs, path).value) || []));
}

/** Converts one entry of an agent's adopted file, which is at `path` and `line`. */
export function declareAdopted(
  { name, event, matcher, handler: typed, cwd, sandbox }: AdoptedHook,
  { agent, path, line }: { agent: AgentName; path: string; line?: number },
  context: AdoptedContext,
): Declared {
  const { workspace, home } = context.locations;
  const absolute = (folder: string) => resolveTyped(workspace, folder, home);
  const reads = sandbox?.read.map(absolute);
  const origin = { kind: "settings", source: "config", path, dir: dirname(path), reads } as const;
  const value = { hooks: { [event]: [{ matcher, hooks: [typed] }] } };
  const read = readHookMap({ path, value, lineOf: () => line }, ["hooks"], { source: "config", origin });
  const env = agentEnv(agent, context);
  const adopted = {
    agent,
    cwd: cwd && cwd !== "." ? absolute(cwd) : undefined,
    followsSession: !cwd && !sandbox && context.localSessions,
  };
  const hooks = read.hooks.map(({ handler, ...hook }): HookDeclaration => {
    const confined = sandbox && handler.kind === "process" ? { ...handler, sandboxed: true } : handler;
    // The variables of the settings may hold secrets, and a sandboxed hook was found to read none of them.
    return { ...hook, ...(sandbox && agent === "claude-code" ? {} : env), name, adopted, handler: confined };
  });
  // A field that only the agent knows, such as a description, is kept for `adopt --undo`.
  const isForAgent = ({ code, hint }: Diagnostic) => code === "unknown-hook-field" && hint === "Remove it.";
  return { hooks, diagnostics: read.diagnostics.filter((each) => !isForAgent(each)) };
}

function hooksIn(file: Document, agent: AgentName, context: AdoptedContext): Declared {
  const { value, diagnostics } = validate(adoptedFileSchema, file, [], "invalid-hook");
  const entries = value?.hooks.map((raw, at) => {
    const entry = validate(adoptedHookSchema, file, ["hooks", at], "invalid-hook");
    const place = { agent, path: file.path, line: file.lineOf(["hooks", at]) };
    if (entry.value) return declareAdopted(entry.value, place, context);
    return losing({ hooks: [], diagnostics: entry.diagnostics }, raw, JSON.stringify(raw));
  });
  return joinDeclared([{ hooks: [], diagnostics }, ...(entries ?? [])]);
}

function readFile(agent: AgentName, scope: AdoptedScope, context: AdoptedContext): Declared {
  const { fs, locations, workspaceTrusted } = context;
  const path = adoptedPath(locations, agent, scope);
  // In the home folder, the workspace's file is the user's.
  const isReadAlready = scope === "project" && path === adoptedPath(locations, agent, "user");
  if (isReadAlready || !fs.linkStat(path)) return { hooks: [], diagnostics: [] };
  if (scope !== "user" && !workspaceTrusted) {
    const message = "The hooks in this file do not run, because the workspace is not trusted.";
    const hint = `Review them with \`skillrig adopt ${agent}\`, and add --write to trust them.`;
    return { hooks: [], diagnostics: [{ severity: "warning", code: "untrusted-workspace", message, path, hint }] };
  }
  const { value: file, diagnostics } = readDocument(fs, path);
  return joinDeclared([{ hooks: [], diagnostics }, ...(file ? [hooksIn(file, agent, context)] : [])]);
}

/** The adopted hooks of every agent. They belong to the standard roots, so they are not read if `dirs` is set. */
export function readAdoptedHooks(context: AdoptedContext): Declared {
  if (context.locations.dirs) return { hooks: [], diagnostics: [] };
  return joinDeclared(ADOPTED_SCOPES.flatMap((scope) => AGENT_NAMES.map((agent) => readFile(agent, scope, context))));
}
