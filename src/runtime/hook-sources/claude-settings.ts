import { basename, dirname } from "pathe";
import { callsSkillrig } from "../../base/wire.js";
import type { Document } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import { readDocument } from "../../files/read-document.js";
import type { Dormancy, HookDeclaration } from "../../hooks/declaration.js";
import { readHookMap } from "../../hooks/forms/claude.js";
import { type Declared, joinDeclared, nameAfter } from "../../hooks/forms/declared.js";
import { isAllowedUrl } from "../../hooks/url-allowlist.js";

function callsUs({ handler }: HookDeclaration): boolean {
  if (handler.kind === "http") return callsSkillrig(handler.url);
  if (handler.kind !== "process") return false;
  const { program } = handler;
  return callsSkillrig("script" in program ? program.script : [program.command, ...program.args].join(" "));
}

/** What a settings file says about its own hooks, beside declaring them. */
function restrict(hook: HookDeclaration, { value }: Document): HookDeclaration {
  const asleep = (code: Dormancy["code"], message: string) => ({ ...hook, dormant: { code, message } });
  const { disableAllHooks, allowedHttpHookUrls: urls, httpHookAllowedEnvVars: allowed } = value;
  const { handler } = hook;
  if (disableAllHooks === true) return asleep("disabled", "its file sets disableAllHooks");
  if (callsUs(hook)) return asleep("disabled", "it calls skillrig itself");
  if (handler.kind !== "http") return hook;
  if (Array.isArray(urls) && !isAllowedUrl(handler.url, urls.map(String))) {
    return asleep("untrusted", "its URL is not in its file's allowedHttpHookUrls");
  }
  const variables = handler.variables.filter((name) => !Array.isArray(allowed) || allowed.includes(name));
  return { ...hook, handler: { ...handler, variables } };
}

/** The hooks of the Claude Code settings files that the operator named. One that is in several of them runs once. */
export function readSettingsHooks(fs: FileSystem, paths: readonly string[]): Declared {
  const seen = new Set<string>();
  const isNew = ({ event, subjectMatcher, rule, handler }: HookDeclaration) =>
    seen.size < seen.add(JSON.stringify([event, subjectMatcher, rule?.text, handler])).size;
  return joinDeclared(
    paths.map((path) => {
      const { value: file, diagnostics } = readDocument(fs, path);
      if (!file) return { hooks: [], diagnostics };
      const origin = { kind: "settings", source: "config", path, dir: dirname(path) } as const;
      const read = readHookMap(file, ["hooks"], { source: "config", origin });
      const hooks = nameAfter(basename(path, ".json"), read.hooks).map((hook) => restrict(hook, file));
      return {
        hooks: hooks.filter((hook) => hook.dormant || isNew(hook)),
        diagnostics: [...diagnostics, ...read.diagnostics],
      };
    }),
  );
}
