import path from "path-browserify";
import { host, lacking, runScript } from "./host.js";
import { library, nodeModule } from "./library.js";
import { MACHINE, process } from "./process.js";
import { isDeclaredModule, resolveModule } from "./resolve.js";
import { fileURLToPath, pathToFileURL } from "./url.js";

/** A CommonJS module. */
interface CommonModule {
  id: string;
  filename: string;
  exports: unknown;
  loaded: boolean;
  parent: CommonModule | null;
}

const cache: Record<string, CommonModule> = Object.create(null);

/** The source of ES modules that do not come from a file, or that were already read. */
export const moduleTexts = new Map<string, string>();

const ES_SYNTAX = /^\s*(import\s*[\w{*"']|export\s)|\bimport\.meta\b|\bawait\b/m;

/** Reads a script. A `#!` line becomes a comment, so that line numbers stay correct. */
export const readSource = (file: string): string =>
  host("readText", file)
    .replace(/^\uFEFF/, "")
    .replace(/^#!/, "//");

/** `require`, for the module at `from`. */
export function createRequire(from: string, parent: CommonModule | null = null) {
  const resolve = (specifier: string) => resolveModule(from, specifier, "require");
  const require = (specifier: string) => load(resolve(specifier), parent);
  return Object.assign(require, { resolve, cache, main: process.mainModule });
}

/** Compiles a file as CommonJS. Returns `undefined` for an ES module, even if only its syntax shows that. */
export function compile(file: string, text: string): ((...args: unknown[]) => void) | undefined {
  const mayBeModule = ES_SYNTAX.test(text);
  const declared = mayBeModule || file.endsWith(".mjs") ? isDeclaredModule(file) : false;
  if (declared) return undefined;
  try {
    return runScript(`(function(exports,require,module,__filename,__dirname){${text}\n})`, file) as () => void;
  } catch (error) {
    if (declared === undefined && error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Runs a compiled CommonJS module, and returns its exports. */
export function instantiate(
  file: string,
  body: (...args: unknown[]) => void,
  parent: CommonModule | null,
  isMain = false,
) {
  const module: CommonModule = { id: isMain ? "." : file, filename: file, exports: {}, loaded: false, parent };
  if (isMain) process.mainModule = module;
  cache[file] = module;
  try {
    body.call(module.exports, module.exports, createRequire(file, module), module, file, path.dirname(file));
  } catch (error) {
    delete cache[file];
    throw error;
  }
  module.loaded = true;
  return module.exports;
}

function load(name: string, parent: CommonModule | null): unknown {
  if (name.startsWith("node:")) return library.get(name.slice(5));
  const known = cache[name];
  if (known) return known.exports;
  if (name.endsWith(".node")) throw lacking(`${path.basename(name)} (a native addon)`);
  const text = readSource(name);
  const body = name.endsWith(".json")
    ? (_exports: unknown, _require: unknown, module: unknown) =>
        Object.assign(Object(module), { exports: JSON.parse(text) })
    : compile(name, text);
  if (!body) throw lacking("require() of an ES module", "ERR_REQUIRE_ESM");
  return instantiate(name, body, parent);
}

/** The expression that generated ES module code uses to reach the loader. */
const LOADER = "globalThis[Symbol.for('skillrig.loader')]";

Reflect.set(globalThis, Symbol.for("skillrig.loader"), {
  load: (name: string) => load(name, null),
  describe: (meta: object, filename: string) =>
    Object.assign(meta, {
      url: pathToFileURL(filename).href,
      filename,
      dirname: path.dirname(filename),
      main: filename === process.argv[1],
      resolve: (specifier: string) => pathToFileURL(resolveModule(filename, specifier, "import")).href,
    }),
});
Object.assign(nodeModule, {
  builtinModules: [...library.keys()],
  createRequire: (from: unknown) =>
    createRequire(String(from).startsWith("file:") ? fileURLToPath(from) : String(from)),
});

/** Returns the source of an ES module that re-exports a built-in, CommonJS or JSON module. */
function facade(name: string): string {
  const keys = name.endsWith(".json") ? [] : Object.keys(Object(load(name, null)));
  const names = keys.filter((key) => key !== "default" && /^[A-Za-z_$][\w$]*$/.test(key));
  // Reading these properties would report a fake value that the script may never use, so each is bound to a default.
  const unasked = new Map(name === "node:process" ? Object.entries(MACHINE) : []);
  const bindings = names.map((key, index) =>
    unasked.has(key) ? `_:_${index}=${JSON.stringify(unasked.get(key))}` : `${key}:_${index}`,
  );
  const exports = names.map((key, index) => `_${index} as ${key}`);
  return `const all=${LOADER}.load(${JSON.stringify(name)}),{${bindings}}=Object(all);export{all as default,${exports}}`;
}

/** Returns the source of the ES module with this resolved name. */
export function moduleSource(name: string): string {
  let text = moduleTexts.get(name);
  if (text === undefined) {
    if (name.startsWith("node:") || name.endsWith(".json") || cache[name]) return facade(name);
    text = readSource(name);
    const body = compile(name, text);
    if (body) {
      instantiate(name, body, null);
      return facade(name);
    }
  }
  for (const [statement] of text.matchAll(/import\b[^;"']*["'](node:)?process["']/g)) {
    const key = Object.keys(MACHINE).find((each) => statement.split(/\W+/).includes(each));
    if (key) host("fakeValue", `process.${key}`);
  }
  return text.includes("import.meta") ? `${LOADER}.describe(import.meta,${JSON.stringify(name)});${text}` : text;
}
