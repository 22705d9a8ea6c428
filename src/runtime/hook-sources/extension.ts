import { basename, isAbsolute, join, resolve } from "pathe";
import * as z from "zod";
import { isObject } from "../../base/json.js";
import { didYouMean } from "../../base/suggest.js";
import { fileWords } from "../../execution/script-path.js";
import { type Document, problemAt, valueAt } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import { dataDirOf, type Locations } from "../../files/locations.js";
import { isFile, isInside, isReallyInside } from "../../files/paths.js";
import { readDocument } from "../../files/read-document.js";
import { validate } from "../../files/validate.js";
import type { HookDeclaration } from "../../hooks/declaration.js";
import { readAghList } from "../../hooks/forms/agh.js";
import { type AghFields, DECLARATION_KEYS, filled, namedDeclaration } from "../../hooks/forms/agh-schema.js";
import { type Declared, lastByName } from "../../hooks/forms/declared.js";

const HOOKS = ["resources", "hooks"];
const KEYS = DECLARATION_KEYS.filter((key) => key !== "enabled" && key !== "metadata");
const TEMPLATE = /\{\{\s*(?:config_dir|env:([^{}\s]+))\s*\}\}/g;

const identity = z.object({ name: filled, version: filled, min_agh_version: filled });

/** What is needed to read an extension. */
export interface ExtensionContext {
  fs: FileSystem;
  locations: Locations;
  env: Readonly<Record<string, string | undefined>>;
}

/** Refuses a program or script that starts from the extension's root and ends up outside it. */
function declarationIn(fs: FileSystem, root: string) {
  const leaves = (typed: string) => {
    const word = typed.replace(TEMPLATE, (template, variable) => (variable ? template : "."));
    const path = resolve(root, word);
    return (
      !isAbsolute(word) && (!isInside(root, path) || (fs.stat(path) !== undefined && !isReallyInside(fs, root, path)))
    );
  };
  const known = (raw: unknown) =>
    isObject(raw) ? Object.fromEntries(Object.entries(raw).filter(([key]) => KEYS.includes(key))) : raw;
  return z.preprocess(known, namedDeclaration).superRefine(({ executor, ...flat }: AghFields, context) => {
    const words = [flat.command ?? executor?.command ?? "", ...(flat.args ?? executor?.args ?? [])];
    const files = fileWords(words)
      .filter(({ essential }) => essential)
      .map(({ index }) => words[index] ?? "");
    for (const file of files.filter(leaves)) {
      const path = flat.command ? ["command"] : ["executor", "command"];
      context.addIssue({
        code: "custom",
        path,
        message: `"${file}" leads out of the extension.`,
        params: { hint: "Move it into the extension's folder." },
      });
    }
  });
}

function expand(hook: HookDeclaration, root: string, env: ExtensionContext["env"]): HookDeclaration {
  if (hook.handler.kind !== "process" || !("command" in hook.handler.program)) return hook;
  const secrets: string[] = [];
  const fill = (text: string) =>
    text.replace(TEMPLATE, (_template, variable?: string) => {
      if (variable === undefined) return root;
      const value = Object.hasOwn(env, variable) ? (env[variable] ?? "") : "";
      secrets.push(value);
      return value;
    });
  const { command, args } = hook.handler.program;
  const handler = { ...hook.handler, program: { command: fill(command), args: args.map(fill) } };
  return {
    ...hook,
    handler,
    env: Object.fromEntries(Object.entries(hook.env).map(([name, value]) => [name, fill(value)])),
    secrets,
  };
}

function ignoredKeys(manifest: Document): Declared["diagnostics"] {
  const list = valueAt(manifest.value, HOOKS);
  return (Array.isArray(list) ? list : []).flatMap((entry, at) =>
    Object.keys(isObject(entry) ? entry : {})
      .filter((key) => !KEYS.includes(key))
      .map((key) => {
        const [message, hint] = [`"${key}" is ignored in an extension's hook.`, didYouMean(key, KEYS) ?? "Remove it."];
        return problemAt(manifest, [...HOOKS, at, key], {
          severity: "warning",
          code: "unknown-hook-field",
          message,
          hint,
        });
      }),
  );
}

/** The hooks of the extension in `root`. They count as config hooks, and run in that folder. */
export function readExtensionHooks(
  { fs, locations, env }: ExtensionContext,
  root: string,
): Declared & { name: string } {
  const toml = join(root, "extension.toml");
  const { value: manifest, diagnostics } = readDocument(fs, isFile(fs, toml) ? toml : join(root, "extension.json"));
  if (!manifest) return { name: basename(root), hooks: [], diagnostics };
  const nested = manifest.value.extension;
  const flattened = { ...manifest, value: { ...manifest.value, ...(isObject(nested) && nested) } };
  const checked = validate(identity, flattened, [], "invalid-config");
  if (!checked.value) return { name: basename(root), hooks: [], diagnostics: [...diagnostics, ...checked.diagnostics] };

  const { name } = checked.value;
  const dataDir = dataDirOf(locations, { kind: "extension", name });
  const origin = {
    kind: "extension",
    source: "extension",
    skill: name,
    path: manifest.path,
    dir: root,
    root,
    dataDir,
  } as const;
  const read = readAghList(manifest, HOOKS, { source: "config", origin }, declarationIn(fs, root));
  const hooks = lastByName(read.hooks).map((hook) => ({ ...expand(hook, root, env), metadata: { extension: name } }));
  return { name, hooks, diagnostics: [...diagnostics, ...ignoredKeys(manifest), ...read.diagnostics] };
}
