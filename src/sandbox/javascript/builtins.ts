/** The built-in Node modules that a script can use. */
export const NODE_MODULES = [
  "assert",
  "assert/strict",
  "buffer",
  "console",
  "crypto",
  "events",
  "fs",
  "fs/promises",
  "module",
  "os",
  "path",
  "path/posix",
  "perf_hooks",
  "process",
  "readline",
  "readline/promises",
  "stream/consumers",
  "string_decoder",
  "timers",
  "timers/promises",
  "tty",
  "url",
  "util",
] as const;

/** Modules that can be imported, so that an unused import does not fail. Calling one of the listed functions fails. */
export const HOLLOW_MODULES: Record<string, readonly string[]> = {
  child_process: ["exec", "execFile", "execFileSync", "execSync", "fork", "spawn", "spawnSync"],
  http: ["createServer", "get", "request"],
  https: ["createServer", "get", "request"],
  net: ["connect", "createConnection", "createServer"],
};

/** Returns the package name in a bare specifier such as `@scope/name/file.js`. */
export function packageOf(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}
