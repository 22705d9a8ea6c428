// A plugin's options: its manifest declares them under `userConfig`, and the user sets them in Claude Code's settings.
import { join } from "pathe";
import type { Diagnostic } from "../../base/diagnostic.js";
import { isObject, type JsonObject, own } from "../../base/json.js";
import { valueAt } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import { isFile } from "../../files/paths.js";
import { readDocument } from "../../files/read-document.js";
import type { Handler, HookDeclaration } from "../../hooks/declaration.js";
import type { Declared } from "../../hooks/forms/declared.js";
import { looksSecret } from "../../hooks/secret-looking.js";
import type { Plugin } from "../../skills/skill.js";
import { manifestOf } from "./plugin.js";

const REFERENCE = /\$\{user_config\.([^}]+)\}/g;

const variableOf = (key: string) => `CLAUDE_PLUGIN_OPTION_${key.replace(/\W/g, "_").toUpperCase()}`;

/** The user's values. They are stored under `NAME@MARKETPLACE`, or under `NAME@inline` for a plain folder. */
function chosenValues(settings: JsonObject | undefined, { name, root }: Plugin): JsonObject {
  const configs = isObject(settings?.pluginConfigs) ? settings.pluginConfigs : {};
  const ids = Object.keys(configs).filter((id) => id.split("@", 1)[0] === name);
  const marketplace = /\/plugins\/(?:cache|marketplaces)\/([^/]+)\//.exec(root)?.[1];
  const id = marketplace ? `${name}@${marketplace}` : (ids.find((each) => each.endsWith("@inline")) ?? ids[0]);
  const values = id && valueAt(configs, [id, "options"]);
  return isObject(values) ? values : {};
}

/** Fills the options into a command's arguments. Returns the problem instead if Claude Code would not run the command. */
function fillIn(handler: Handler, values: Record<string, string>): Handler | { message: string; hint: string } {
  if (handler.kind !== "process") return handler;
  const { program } = handler;
  const texts = "script" in program ? [program.script] : [program.command, ...program.args];
  for (const [reference, key = ""] of texts.flatMap((text) => [...text.matchAll(REFERENCE)])) {
    if ("script" in program) {
      const hint = `Read "$${variableOf(key)}" instead, or move the value into "args".`;
      return { message: `${reference} cannot be used in a shell command, which would run its value as code`, hint };
    }
    if (own(values, key) === undefined) {
      const hint = `Set it under "pluginConfigs" in Claude Code's settings.json, or give it a default in the manifest.`;
      return { message: `the plugin's option "${key}" has no value`, hint };
    }
  }
  if ("script" in program) return handler;
  const [command = "", ...args] = texts.map((text) => text.replace(REFERENCE, (_, key: string) => values[key] ?? ""));
  return { ...handler, program: { command, args } };
}

function applyOptions(
  fs: FileSystem,
  claudeHome: string | undefined,
  plugin: Plugin,
  hooks: HookDeclaration[],
): Declared {
  const userConfig = manifestOf(fs, plugin.root)?.value.userConfig;
  const options = Object.entries(isObject(userConfig) ? userConfig : {});
  // A plugin of an untrusted workspace could take the name of any other, to get that plugin's values.
  const path = options.length > 0 && claudeHome && !plugin.untrusted ? join(claudeHome, "settings.json") : undefined;
  const settings = path && isFile(fs, path) ? readDocument(fs, path) : undefined;
  const chosen = chosenValues(settings?.value?.value, plugin);
  const values: Record<string, string> = {};
  const secrets: string[] = [];
  for (const [key, option] of options) {
    const value = own(chosen, key) ?? valueAt(option, ["default"]);
    if (value === undefined || value === null) continue;
    values[key] = String(value);
    if (valueAt(option, ["sensitive"]) === true || looksSecret(key)) secrets.push(String(value));
  }
  const inheritedEnv = Object.fromEntries(Object.entries(values).map(([key, value]) => [variableOf(key), value]));

  const diagnostics: Diagnostic[] = [...(settings?.diagnostics ?? [])];
  const withOptions = (hook: HookDeclaration): HookDeclaration => {
    const filled = fillIn(hook.handler, values);
    if ("kind" in filled) return { ...hook, handler: filled, inheritedEnv, secrets };
    const { path, line } = hook.origin;
    const message = `This hook will fail: ${filled.message}.`;
    diagnostics.push({ severity: "warning", code: "hooks-left-out", message, path, line, hint: filled.hint });
    return { ...hook, handler: { kind: "invalid", why: `${filled.message}. ${filled.hint}` } };
  };
  return { hooks: hooks.map(withOptions), diagnostics };
}

/** Gives the hooks of each plugin, and those of its skills, the plugin's options. */
export function withPluginOptions(
  fs: FileSystem,
  claudeHome: string | undefined,
  plugins: readonly Plugin[],
  declared: Declared,
): Declared {
  const replaced = new Map<HookDeclaration, HookDeclaration | undefined>();
  const diagnostics = [...declared.diagnostics];
  for (const plugin of plugins) {
    const hooks = declared.hooks.filter(({ origin, dormant }) => origin.root === plugin.root && !dormant);
    if (hooks.length === 0) continue;
    const applied = applyOptions(fs, claudeHome, plugin, hooks);
    for (const [at, hook] of hooks.entries()) replaced.set(hook, applied.hooks[at]);
    diagnostics.push(...applied.diagnostics);
  }
  return { ...declared, hooks: declared.hooks.map((hook) => replaced.get(hook) ?? hook), diagnostics };
}
