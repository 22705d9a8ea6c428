import path from "path-browserify";
import { packageOf } from "../builtins.js";
import { codedError, host } from "./host.js";
import { library } from "./library.js";
import { fileURLToPath } from "./url.js";

interface Manifest {
  type?: string;
  main?: string;
  exports?: unknown;
}

type How = "require" | "import";

function kindAt(file: string): string | undefined {
  try {
    return host("kindAt", file, true);
  } catch {
    return undefined;
  }
}

function manifestOf(folder: string): Manifest | undefined {
  const file = `${folder}/package.json`;
  return kindAt(file) === "file" ? JSON.parse(host("readText", file)) : undefined;
}

function* upwards(file: string): Generator<string> {
  for (let end = file.lastIndexOf("/"); end > 0; end = file.lastIndexOf("/", end - 1)) yield file.slice(0, end);
}

/** Whether a file's name or its package says that it is an ES module. `undefined` if neither says. */
export function isDeclaredModule(file: string): boolean | undefined {
  if (/\.[cm]js$/.test(file)) return file.endsWith(".mjs");
  for (const folder of upwards(file)) {
    const manifest = manifestOf(folder);
    if (manifest) return manifest.type === undefined ? undefined : manifest.type === "module";
  }
  return undefined;
}

/** Resolves a path to a file, trying the same extensions and index files as `require`. */
export function findFile(base: string): string | undefined {
  const asFile = (name: string) =>
    ["", ".js", ".json"].map((ending) => name + ending).find((file) => kindAt(file) === "file");
  const inFolder = () => {
    const main = manifestOf(base)?.main;
    return (
      (main && (asFile(path.join(base, main)) ?? asFile(path.join(base, main, "index")))) || asFile(`${base}/index`)
    );
  };
  const file = asFile(base) ?? (kindAt(base) === "directory" ? inFolder() : undefined);
  return file && host("realPath", file);
}

function exported(target: unknown, subpath: string, how: How): string | undefined {
  if (typeof target === "string") return subpath === "." ? target : undefined;
  for (const [key, value] of Object.entries(target ?? {})) {
    const [before = "", after] = key.split("*");
    const starred = after !== undefined && subpath.startsWith(before) && subpath.endsWith(after);
    const isCondition = ["node", how, "default"].includes(key) || Array.isArray(target);
    const found =
      key === subpath || starred || isCondition ? exported(value, isCondition ? subpath : ".", how) : undefined;
    if (found)
      return starred ? found.replaceAll("*", subpath.slice(before.length, subpath.length - after.length)) : found;
  }
  return undefined;
}

function findPackage(from: string, specifier: string, how: How): string | undefined {
  const name = packageOf(specifier);
  for (const folder of upwards(from)) {
    const root = `${folder}/node_modules/${name}`;
    if (kindAt(root) !== "directory") continue;
    const subpath = `.${specifier.slice(name.length)}`;
    return findFile(path.join(root, exported(manifestOf(root)?.exports, subpath, how) ?? subpath));
  }
  return undefined;
}

/** Resolves a specifier to a file's absolute path, or to `node:` followed by the name of a built-in module. */
export function resolveModule(from: string, specifier: string, how: How): string {
  const bare = specifier.replace(/^node:/, "");
  if (library.has(bare)) return `node:${bare}`;
  const typed = specifier.startsWith("file:") ? fileURLToPath(specifier) : specifier;
  const local = /^(\.\.?(\/|$)|\/)/.test(typed) && path.resolve(path.dirname(from), typed);
  const file = local ? findFile(local) : findPackage(from, specifier, how);
  if (file) return file;
  // Repeat the lookup without `quiet`, so that the run gets a warning if the sandbox hides this file.
  if (local) host("kindAt", local, false);
  else host("lack", packageOf(bare));
  throw codedError(how === "import" ? "ERR_MODULE_NOT_FOUND" : "MODULE_NOT_FOUND", `Cannot find module '${specifier}'`);
}
