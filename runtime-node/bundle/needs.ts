import { type Diagnostic, hasErrors } from "../../src/base/diagnostic.js";
import { SkillrigError } from "../../src/base/errors.js";
import { hookGaps, hookNeeds } from "../../src/check/sandbox-gaps.js";
import type { FileSystem } from "../../src/files/file-system.js";
import { isFile } from "../../src/files/paths.js";
import type { HookDeclaration } from "../../src/hooks/declaration.js";
import type { Snapshot } from "../../src/runtime/snapshot.js";
import type { Language } from "../../src/sandbox/command-line/commands.js";
import type { Needs } from "../../src/sandbox/needs/needs.js";
import { type PreparedModule, prepareModule } from "../../src/sandbox/wasm/prepare.js";
import { prepareInterpreter } from "../sandbox/prepare.js";

/** The warnings of a load that mean a hook would fail on every call. */
export const CANNOT_RUN: Diagnostic["code"][] = ["missing-script", "missing-handler"];

/** What the hooks of a bundle run on, and what stands in their way. */
export interface EdgeNeeds {
  languages: Language[];
  modules: PreparedModule[];
  diagnostics: Diagnostic[];
}

const PYTHON_IS_LARGE = "in local workerd it takes more than the 128 MB that a deployed worker may have";

/** The hooks whose files and interpreters are shipped: the live ones, and the config's, which an admin can enable. */
export function bundledHooks({ hooks }: Snapshot): HookDeclaration[] {
  return hooks.all.filter(({ dormant, origin }) => !dormant || origin.kind === "config");
}

function usesDataFolder(fs: FileSystem, { handler }: HookDeclaration, { files }: Needs): boolean {
  const texts = files.filter((path) => isFile(fs, path)).map((path) => new TextDecoder().decode(fs.readFile(path)));
  return [JSON.stringify(handler), ...texts].some((text) => text.includes("CLAUDE_PLUGIN_DATA"));
}

function warningOf({ name, origin: { path, line } }: HookDeclaration, uses: string, hint: string): Diagnostic {
  return { severity: "warning", code: "bundle", message: `The hook "${name}" uses ${uses}.`, path, line, hint };
}

/** Looks through the hooks as the edge will find them, and prepares their modules ahead. */
export async function edgeNeeds(
  snapshot: Snapshot,
  included: readonly Language[],
  allowGaps: boolean,
): Promise<EdgeNeeds> {
  const { fs, settings } = snapshot;
  const needs = bundledHooks(snapshot).map((hook) => ({ hook, ...hookNeeds(hook, snapshot) }));
  const live = needs.filter(({ hook }) => !hook.dormant);
  // A worker that outgrows its memory is ended with every guard in it, so Python goes only where it is asked for.
  const needed = needs.flatMap(({ interpreters }) => interpreters).filter((name) => name !== "python");
  const languages = new Set<Language>([...included, ...needed]);
  if (settings.skills.inline_commands) languages.add("shell");

  const asGap = (gap: Diagnostic, hint: string): Diagnostic =>
    allowGaps ? { ...gap, severity: "warning" } : { ...gap, severity: "error", hint };
  const diagnostics = [
    ...snapshot.diagnostics.filter(({ code }) => CANNOT_RUN.includes(code)),
    ...live.flatMap(({ hook }) => hookGaps(hook, snapshot)),
  ].map((gap) => asGap(gap, "Mend it, disable its skill, or bundle with --allow-gaps."));
  for (const { hook } of live.filter(({ interpreters }) => interpreters.includes("python"))) {
    if (languages.has("python")) {
      diagnostics.push(
        warningOf(hook, `Python, and ${PYTHON_IS_LARGE}`, "Try it on your account before you rely on it."),
      );
    } else {
      const hint = "Serve it from Node, or add --include python to try it all the same.";
      const gap = warningOf(hook, `Python, which is left out: ${PYTHON_IS_LARGE}`, hint);
      diagnostics.push(asGap(gap, `${hint} If it can do without Python, bundle with --allow-gaps.`));
    }
  }
  for (const { hook } of live.filter((each) => usesDataFolder(fs, each.hook, each))) {
    const uses = "CLAUDE_PLUGIN_DATA, which at the edge lasts only as long as one instance of the worker";
    diagnostics.push(warningOf(hook, uses, "Send what must last to an HTTP hook."));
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
