import { type Diagnostic, hasErrors } from "../../src/diagnostic.js";
import { SkillrigError } from "../../src/errors.js";
import { isFile } from "../../src/files/paths.js";
import type { HookDeclaration } from "../../src/hooks/declaration.js";
import { hookGaps, hookNeeds } from "../../src/sandbox/gaps.js";
import type { Language } from "../../src/sandbox/programs/commands.js";
import { type PreparedModule, prepareModule } from "../../src/sandbox/wasm/prepare.js";
import type { Snapshot } from "../../src/snapshot.js";
import { prepareInterpreter } from "../sandbox/prepare.js";

/** The warnings of a load that mean a hook would fail on every call. */
export const CANNOT_RUN: Diagnostic["code"][] = ["missing-script", "missing-handler"];

/** What the hooks of a bundle run on, and what stands in their way. */
export interface EdgeNeeds {
  languages: Language[];
  modules: PreparedModule[];
  diagnostics: Diagnostic[];
}

function usesDataFolder(hook: HookDeclaration, snapshot: Snapshot): boolean {
  const files = hookNeeds(hook, snapshot).files.filter((path) => isFile(snapshot.fs, path));
  const texts = [
    JSON.stringify(hook.handler),
    ...files.map((path) => new TextDecoder().decode(snapshot.fs.readFile(path))),
  ];
  return texts.some((text) => text.includes("CLAUDE_PLUGIN_DATA"));
}

/** Looks through the hooks as the edge will find them, and prepares their modules ahead. */
export async function edgeNeeds(
  snapshot: Snapshot,
  included: readonly Language[],
  allowGaps: boolean,
): Promise<EdgeNeeds> {
  const { fs, hooks, settings } = snapshot;
  const live = hooks.all.filter(({ dormant }) => !dormant);
  const needs = hooks.all
    .filter((hook) => !hook.dormant || hook.origin.kind === "config")
    .map((hook) => hookNeeds(hook, snapshot));
  const languages = new Set<Language>([...included, ...needs.flatMap(({ interpreters }) => interpreters)]);
  if (settings.skills.inline_commands) languages.add("shell");

  const gaps = [
    ...snapshot.diagnostics.filter(({ code }) => CANNOT_RUN.includes(code)),
    ...live.flatMap((hook) => hookGaps(hook, snapshot)),
  ];
  const hint = "Mend it, disable its skill, or bundle with --allow-gaps.";
  const diagnostics = gaps.map(
    (gap): Diagnostic => (allowGaps ? { ...gap, severity: "warning" } : { ...gap, severity: "error", hint }),
  );
  for (const { name, origin } of live.filter((hook) => usesDataFolder(hook, snapshot))) {
    const message = `The hook "${name}" uses CLAUDE_PLUGIN_DATA, which at the edge lasts only as long as one instance of the worker.`;
    diagnostics.push({
      severity: "warning",
      code: "bundle",
      message,
      path: origin.path,
      line: origin.line,
      hint: "Send what must last to an HTTP hook.",
    });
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
