// Applies the operator's settings and the host's abilities to each hook, once for each snapshot.

import type { Diagnostic } from "../base/diagnostic.js";
import { own } from "../base/json.js";
import { TOKEN_VARIABLES } from "../base/wire.js";
import { trustHint } from "../config/load.js";
import type { Settings } from "../config/settings.js";
import { HEADER_VARIABLE } from "../dispatch/handlers/http.js";
import type { Executors } from "../execution/executor.js";
import { runsSandboxed } from "../execution/runner.js";
import type { FileSystem } from "../files/file-system.js";
import type { Locations } from "../files/locations.js";
import { isInside } from "../files/paths.js";
import { isAbsent, launchOf } from "../hooks/commands/launch.js";
import type { Handler, HookDeclaration } from "../hooks/declaration.js";
import type { Declared } from "../hooks/forms/declared.js";
import { isAllowedUrl } from "../hooks/url-allowlist.js";
import { fitsWildcard } from "../permissions/wildcard.js";
import { isWorkspaceHook } from "./hook-sources/workspace.js";

/** The settings and the host that the hooks will run under. */
export interface Admission {
  fs: FileSystem;
  locations: Locations;
  settings: Settings;
  workspaceTrusted: boolean;
  env: Readonly<Record<string, string | undefined>>;
  hasDelegate: boolean;
  executor: keyof Executors;
}

/** Whether a hook runs in the sandbox, or would if it were a command. */
function isSandboxed(
  { origin: principal, handler }: HookDeclaration,
  executor: keyof Executors,
  settings: Settings,
): boolean {
  const launch = handler.kind === "process" ? handler : { program: { command: "", args: [] } };
  return runsSandboxed({ principal, ...launch }, { executor, settings: settings.sandbox });
}

type Report = (code: Diagnostic["code"], message: string, hint: string) => void;

function admitHttp(
  hook: HookDeclaration,
  handler: Handler & { kind: "http" },
  admission: Admission,
  report: Report,
): HookDeclaration {
  const { executor, settings } = admission;
  // A source that is never trusted with a subprocess is not trusted with the network either.
  const isConfined = isSandboxed(hook, "subprocess", settings);
  const { allowed_urls: urls = isConfined ? [] : ["*"], allowed_header_env: operators } = settings.hooks;
  // A hook's author lists the variables, so a sandboxed hook also needs the operator to allow them.
  const isOffered = (name: string) =>
    operators
      ? operators.some((pattern) => fitsWildcard(pattern, name))
      : !isSandboxed(hook, executor, settings) &&
        !name.startsWith("SKILLRIG_") &&
        !settings.gateway.tokens.some(({ env }) => env === name);
  const secrets: string[] = [];
  const fill = (value: string) =>
    value.replace(HEADER_VARIABLE, (_typed, braced?: string, bare?: string) => {
      const name = braced ?? bare ?? "";
      const listed = handler.variables.includes(name);
      const found = listed && isOffered(name) ? own(admission.env, name) : undefined;
      const hint = !listed
        ? 'Add it to "allowedEnvVars".'
        : isOffered(name)
          ? "Set it."
          : "Add it to hooks.allowed_header_env.";
      if (found === undefined) report("hooks-left-out", `$${name} is left empty in this hook's headers.`, hint);
      else secrets.push(found);
      return found ?? "";
    });
  const headers = Object.fromEntries(Object.entries(handler.headers).map(([name, value]) => [name, fill(value)]));
  const refusal = isAllowedUrl(handler.url, urls)
    ? undefined
    : `${new URL(handler.url).origin} is not in hooks.allowed_urls`;
  if (refusal) report("hooks-left-out", `This hook will fail: ${refusal}.`, "Add its URL there.");
  return { ...hook, handler: { ...handler, headers, refusal }, secrets: [...secrets, ...Object.values(headers)] };
}

function admit(hook: HookDeclaration, admission: Admission, report: Report): HookDeclaration {
  const { fs, locations, settings } = admission;
  if (hook.dormant) return hook;
  const { handler, origin } = hook;

  const isUntrusted = !admission.workspaceTrusted && isWorkspaceHook(locations, origin);
  if (isUntrusted && !(handler.kind === "process" && isSandboxed(hook, admission.executor, settings))) {
    report(
      "untrusted-workspace",
      `The hook "${hook.name}" was left out, because the workspace is not trusted.`,
      trustHint(locations),
    );
    return { ...hook, dormant: { code: "untrusted", message: "the workspace is not trusted" } };
  }
  if (handler.kind === "http") return admitHttp(hook, handler, admission, report);
  if (handler.kind === "delegated" && !admission.hasDelegate) {
    const message = `This ${handler.declared.type} hook will fail: the host supplies no function to run it.`;
    report("missing-handler", message, 'Give the runtime a "delegate", or use a command.');
  }
  if (handler.kind === "process") {
    const { scripts, simple } = launchOf(hook, handler, fs, locations.workspace);
    const isOwn = (script: string) => origin.kind !== "config" && isInside(origin.root ?? origin.dir, script);
    for (const script of scripts.filter((each) => (simple || isOwn(each)) && isAbsent(fs, each))) {
      report("missing-script", `The script ${script} was not found.`, "Put it beside this file, or fix the path.");
    }
  }
  return isUntrusted ? { ...hook, origin: { ...origin, untrusted: true } } : hook;
}

/** Applies the settings to the hooks, and reports those that cannot work here. */
export function admitHooks(hooks: readonly HookDeclaration[], admission: Admission): Declared {
  const diagnostics = new Map<string, Diagnostic>();
  const admitted = hooks.map((hook) =>
    admit(hook, admission, (code, message, hint) => {
      const { path, line } = hook.origin;
      diagnostics.set(`${path}:${line}:${message}`, { severity: "warning", code, message, path, line, hint });
    }),
  );
  return { hooks: admitted, diagnostics: [...diagnostics.values()] };
}

/**
 * The host's environment variables that a subprocess gets: those that `hooks.pass_env` names, or all of them except the
 * gateway's tokens if the hook was adopted. A sandboxed hook gets none.
 */
export function passedEnv({ settings, env, executor }: Admission): (hook: HookDeclaration) => Record<string, string> {
  const pick = (isPassed: (name: string) => boolean) =>
    Object.fromEntries(Object.keys(env).flatMap((name) => (isPassed(name) ? [[name, env[name] ?? ""]] : [])));
  const isNamed = (name: string) => settings.hooks.pass_env.some((pattern) => fitsWildcard(pattern, name));
  const tokens = [...Object.values(TOKEN_VARIABLES), ...settings.gateway.tokens.map((token) => token.env)];
  const named = pick(isNamed);
  const isEmpty = Object.keys(named).length === 0;
  let whole: Record<string, string> | undefined;
  return (hook) => {
    if ((isEmpty && !hook.adopted) || isSandboxed(hook, executor, settings)) return {};
    if (!hook.adopted) return named;
    whole ??= pick((name) => env[name] !== undefined && (isNamed(name) || !tokens.includes(name)));
    return whole;
  };
}

/** Patterns for the names of all the variables that `passedEnv` may give to one of these hooks. */
export function passedPatterns(hooks: readonly HookDeclaration[], executor: keyof Executors, settings: Settings) {
  const getsAll = (hook: HookDeclaration) => hook.adopted && !hook.dormant && !isSandboxed(hook, executor, settings);
  return hooks.some(getsAll) ? ["*"] : settings.hooks.pass_env;
}
