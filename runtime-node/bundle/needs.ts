import { type Diagnostic, hasErrors } from "../../src/base/diagnostic.js";
import { SkillrigError } from "../../src/base/errors.js";
import { hookGaps, hookNeeds } from "../../src/check/sandbox-gaps.js";
import type { Settings } from "../../src/config/settings.js";
import type { FileSystem } from "../../src/files/file-system.js";
import type { Locations } from "../../src/files/locations.js";
import { isFile } from "../../src/files/paths.js";
import type { HookDeclaration } from "../../src/hooks/declaration.js";
import type { Language } from "../../src/sandbox/command-line/commands.js";
import type { Needs } from "../../src/sandbox/needs/needs.js";
import { type PreparedModule, prepareModule } from "../../src/sandbox/wasm/prepare.js";
import { prepareInterpreter } from "../sandbox/prepare.js";

/** The load warnings that mean that a hook would fail on every call. */
export const CANNOT_RUN: Diagnostic["code"][] = ["missing-script", "missing-handler"];

/** Loaded hooks, with the values that are needed to find their files. */
export interface LoadedHooks {
  fs: FileSystem;
  locations: Locations;
  settings: Settings;
  hooks: { all: readonly HookDeclaration[] };
}

/** The interpreters and modules that a bundle's hooks need, and the problems that would stop them. */
export interface EdgeNeeds {
  languages: Language[];
  modules: PreparedModule[];
  diagnostics: Diagnostic[];
}

const PYTHON_IS_LARGE = "in local workerd it uses more than a deployed worker's memory limit of 128 MB";

/**
 * The hooks whose files and interpreters are bundled: those that can run now, and all config hooks, because an admin
 * can enable those later.
 */
export function bundledHooks(hooks: readonly HookDeclaration[]): HookDeclaration[] {
  return hooks.filter(({ dormant, origin }) => !dormant || origin.kind === "config");
}

function usesDataFolder(fs: FileSystem, { handler }: HookDeclaration, { files }: Needs): boolean {
  const texts = files.filter((path) => isFile(fs, path)).map((path) => new TextDecoder().decode(fs.readFile(path)));
  return [JSON.stringify(handler), ...texts].some((text) => text.includes("PLUGIN_DATA"));
}

function warningOf({ name, origin: { path, line } }: HookDeclaration, uses: string, hint: string): Diagnostic {
  return { severity: "warning", code: "bundle", message: `The hook "${name}" uses ${uses}.`, path, line, hint };
}

/** Analyses the hooks as they load from the bundle, and prepares their WebAssembly modules in advance. */
export async function edgeNeeds(
  loaded: LoadedHooks & { diagnostics: readonly Diagnostic[] },
  included: readonly Language[],
  allowGaps: boolean,
): Promise<EdgeNeeds> {
  const { fs, settings } = loaded;
  const needs = bundledHooks(loaded.hooks.all).map((hook) => ({ hook, ...hookNeeds(hook, loaded) }));
  const runnable = needs.filter(({ hook }) => !hook.dormant);
  // A worker that exceeds its memory limit is terminated, with all its guards. Python is therefore bundled only on
  // request.
  const needed = needs.flatMap(({ interpreters }) => interpreters).filter((name) => name !== "python");
  const languages = new Set<Language>([...included, ...needed]);
  if (settings.skills.inline_commands) languages.add("shell");

  const asGap = (gap: Diagnostic, hint: string): Diagnostic =>
    allowGaps ? { ...gap, severity: "warning" } : { ...gap, severity: "error", hint };
  const diagnostics = [
    ...loaded.diagnostics.filter(({ code }) => CANNOT_RUN.includes(code)),
    ...runnable.flatMap(({ hook }) => hookGaps(hook, loaded)),
  ].map((gap) => asGap(gap, "Fix it, disable its skill, or bundle with --allow-gaps."));
  for (const { hook } of runnable.filter(({ interpreters }) => interpreters.includes("python"))) {
    if (languages.has("python")) {
      diagnostics.push(
        warningOf(hook, `Python, and ${PYTHON_IS_LARGE}`, "Test it on your Cloudflare account before you rely on it."),
      );
    } else {
      const hint = "Serve it from Node, or add --include python to try it anyway.";
      const gap = warningOf(hook, `Python, which is left out: ${PYTHON_IS_LARGE}`, hint);
      diagnostics.push(asGap(gap, `${hint} If the hook works without Python, bundle with --allow-gaps.`));
    }
  }
  for (const { hook } of runnable.filter((each) => usesDataFolder(fs, each.hook, each))) {
    const uses = "CLAUDE_PLUGIN_DATA, which at the edge lasts only as long as one instance of the worker";
    diagnostics.push(warningOf(hook, uses, "Use an HTTP hook to store data that must persist."));
  }

  const started = new Set(needs.flatMap(({ modules }) => modules));
  const modules = new Map<string, PreparedModule>();
  for (const path of [...started].filter((each) => isFile(fs, each))) {
    try {
      const prepared = await prepareModule(fs.readFile(path), "This module");
      modules.set(prepared.key, prepared);
    } catch (error) {
      if (!(error instanceof SkillrigError)) throw error;
      diagnostics.push({ severity: "error", code: "bundle", message: error.message, path, hint: error.hint });
    }
  }
  const interpreters = hasErrors(diagnostics) ? [] : [...languages].filter((name) => name !== "shell");
  return {
    languages: [...languages].sort(),
    modules: [...modules.values(), ...(await Promise.all(interpreters.map(prepareInterpreter)))],
    diagnostics,
  };
}
