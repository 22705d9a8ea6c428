// The build creates `#sandbox/portable` from this file. It has only the parts of Node's built-in modules that memfs
// needs to load and to implement `FileSystem`. See runtime-node/sandbox/aliases.ts.
import path from "path-browserify";

export { Buffer } from "buffer/index.js";

export const { basename, dirname, isAbsolute, join, normalize, sep } = path;
export const posix = path;
export const { URL } = globalThis;

/** Resolves against `/`, because this host has no current folder. */
export const resolve = (...paths: string[]): string => path.resolve("/", ...paths);
export const relative = (from: string, to: string): string => path.relative(resolve(from), resolve(to));

/** memfs extends these for its streams and watchers. */
export function EventEmitter(): void {}
export { EventEmitter as Readable, EventEmitter as Writable };
