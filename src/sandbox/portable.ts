// The build makes `#sandbox/portable` from this: as much of Node's own modules as memfs needs to load and to serve
// the FileSystem port. See runtime-node/sandbox/aliases.ts.
import path from "path-browserify";

export { Buffer } from "buffer/index.js";

export const { basename, dirname, isAbsolute, join, normalize, sep } = path;
export const posix = path;
export const { URL } = globalThis;

/** There is no current folder to ask for. */
export const resolve = (...paths: string[]): string => path.resolve("/", ...paths);
export const relative = (from: string, to: string): string => path.relative(resolve(from), resolve(to));

/** memfs extends these for its streams and watchers. */
export function EventEmitter(): void {}
export { EventEmitter as Readable, EventEmitter as Writable };
