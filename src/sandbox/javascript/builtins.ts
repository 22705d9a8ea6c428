/** The modules of Node that a script can use. */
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

/** Modules that load, so that a script may import them and not call them. Calling one of these functions fails. */
export const HOLLOW_MODULES: Record<string, readonly string[]> = {
  child_process: ["exec", "execFile", "execFileSync", "execSync", "fork", "spawn", "spawnSync"],
  http: ["createServer", "get", "request"],
  https: ["createServer", "get", "request"],
  net: ["connect", "createConnection", "createServer"],
};

/** The package that a bare specifier such as `@scope/name/file.js` is in. */
export function packageOf(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}
