import { basename, dirname } from "pathe";
import { isObject } from "../../base/json.js";
import { callsSkillrig } from "../../base/wire.js";
import type { Document } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import { readDocument } from "../../files/read-document.js";
import type { Dormancy, HookDeclaration } from "../../hooks/declaration.js";
import { readHookMap } from "../../hooks/forms/claude.js";
import { type Declared, joinDeclared, nameAfter } from "../../hooks/forms/declared.js";
import { actionOf, withoutRepeats } from "../../hooks/repeats.js";
import { looksSecret } from "../../hooks/secret-looking.js";
import { isAllowedUrl } from "../../hooks/url-allowlist.js";
import { misplacedHooks } from "./misplaced-hooks.js";

function callsUs({ handler }: HookDeclaration): boolean {
  if (handler.kind === "http") return callsSkillrig(handler.url);
  if (handler.kind !== "process") return false;
  const { program } = handler;
  return callsSkillrig("script" in program ? program.script : [program.command, ...program.args].join(" "));
}

/** Applies the settings with which a file restricts its own hooks. */
function restrict(hook: HookDeclaration, { value }: Document): HookDeclaration {
  const inactive = (code: Dormancy["code"], message: string) => ({ ...hook, dormant: { code, message } });
  const { disableAllHooks, allowedHttpHookUrls: urls, httpHookAllowedEnvVars: allowed } = value;
  const { handler } = hook;
  if (disableAllHooks === true) return inactive("disabled", "its file sets disableAllHooks");
  if (callsUs(hook)) return inactive("disabled", "it calls skillrig itself");
  if (handler.kind !== "http") return hook;
  if (Array.isArray(urls) && !isAllowedUrl(handler.url, urls.map(String))) {
    return inactive("untrusted", "its URL is not in its file's allowedHttpHookUrls");
  }
  const variables = handler.variables.filter((name) => !Array.isArray(allowed) || allowed.includes(name));
  return { ...hook, handler: { ...handler, variables } };
}

/** The variables that the `env` of some settings files gives to hooks. A later file wins. */
export function settingsEnv(files: readonly Document[]): Pick<HookDeclaration, "inheritedEnv" | "secrets"> {
  const entries = files
    .flatMap(({ value: { env } }) => (isObject(env) ? [env] : []))
    .flatMap((env) => Object.entries(env))
    .filter(([, value]) => value !== null && typeof value !== "object")
    .map(([name, value]) => [name, String(value)] as const);
  const secrets = entries.filter((entry) => entry.some(looksSecret)).map(([, value]) => value);
  return { inheritedEnv: Object.fromEntries(entries), secrets };
}

/** Joins the hooks of several files. As in an agent, a hook that is in more than one of them runs once. */
export function joinSettings(...files: Declared[]): Declared {
  const { hooks, diagnostics } = joinDeclared(files);
  const keyOf = (hook: HookDeclaration) =>
    hook.dormant ? undefined : JSON.stringify([hook.event, hook.subjectMatcher, hook.rule?.text, actionOf(hook)]);
  return { hooks: withoutRepeats(hooks, keyOf), diagnostics };
}

/** The hooks of the Claude Code settings files that the operator named. */
export function readSettingsHooks(fs: FileSystem, paths: readonly string[]): Declared {
  const documents = paths.map((path) => readDocument(fs, path));
  const files = documents.flatMap(({ value }) => value ?? []);
  return joinDeclared(
    documents.map(({ value: file, diagnostics }) => {
      if (!file) return { hooks: [], diagnostics };
      const { path } = file;
      // Files in one folder share their `env`, as settings.json and settings.local.json do. Files in different folders
      // do not, because a project must not change how the user's hooks start.
      const env = settingsEnv(files.filter((each) => dirname(each.path) === dirname(path)));
      const origin = { kind: "settings", source: "config", path, dir: dirname(path) } as const;
      const read = readHookMap(file, ["hooks"], { source: "config", origin });
      const hooks = nameAfter(basename(path, ".json"), read.hooks).map((hook) => restrict({ ...hook, ...env }, file));
      return { hooks, diagnostics: [...diagnostics, ...read.diagnostics, ...misplacedHooks(file)] };
    }),
  );
}
