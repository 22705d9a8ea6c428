import type { Diagnostic } from "../base/diagnostic.js";
import { accessOf, runsSandboxed } from "../execution/runner.js";
import type { SandboxSettings } from "../execution/sandbox-settings.js";
import type { FileSystem } from "../files/file-system.js";
import type { Locations } from "../files/locations.js";
import { launchOf, pathVariables } from "../hooks/commands/launch.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import { type Needs, programNeeds } from "../sandbox/needs/needs.js";
import type { Gap } from "../sandbox/needs/survey.js";

interface Context {
  fs: FileSystem;
  locations: Locations;
  settings: { sandbox: SandboxSettings };
}

/** The interpreters and modules that a hook would use in the sandbox, and what it needs that the sandbox lacks. */
export function hookNeeds(hook: HookDeclaration, { fs, locations, settings }: Context): Needs {
  const { handler, origin, name, env } = hook;
  if (handler.kind !== "process") return { interpreters: [], modules: [], files: [], gaps: [] };
  const { workspace } = locations;
  const { program, cwd } = launchOf(hook, handler, fs, workspace);
  const access = accessOf({ ...origin, hook: name }, { settings: settings.sandbox, workspace });
  return programNeeds(fs, { program, cwd, access, env: { ...pathVariables(origin, workspace), ...env } });
}

const WORDING: Record<Gap["kind"], (name: string) => [need: string, hint: string]> = {
  program: (name) => [
    `the program ${name}, which the sandbox lacks`,
    "Run the hook as a subprocess, or do without it.",
  ],
  module: (name) => [
    `the module ${name}, which the sandbox lacks`,
    "Run the hook as a subprocess, or do without it. A package with no native code can be put in the hook's folder.",
  ],
  network: (name) => [
    `the network (${name}), and no URL is granted to it`,
    "List its URLs under [[sandbox.grants]] in skillrig.toml.",
  ],
};

/**
 * Reports what a hook needs and the sandbox lacks: as warnings if the hook must run in the sandbox, otherwise as info.
 */
export function hookGaps(hook: HookDeclaration, context: Context): Diagnostic[] {
  const { handler, origin } = hook;
  if (handler.kind !== "process") return [];
  const confined = runsSandboxed(
    { ...handler, principal: origin },
    { executor: "subprocess", settings: context.settings.sandbox },
  );
  return hookNeeds(hook, context).gaps.map(({ kind, name, path, line }) => {
    const [need, hint] = WORDING[kind](name);
    return {
      severity: confined ? "warning" : "info",
      code: "sandbox-gap",
      message: `The hook "${hook.name}" uses ${need}.`,
      ...(path ? { path, line } : { path: origin.path, line: origin.line }),
      hint,
    };
  });
}

/** What the loaded hooks need and the sandbox lacks, found by reading them. */
export function sandboxGaps(hooks: readonly HookDeclaration[], context: Context): Diagnostic[] {
  return hooks.flatMap((hook) => hookGaps(hook, context));
}
