import path from "path-browserify";
import { HOLLOW_MODULES, type NODE_MODULES } from "../builtins.js";
import { Buffer, StringDecoder, TextDecoder, TextEncoder } from "./bytes.js";
import { crypto } from "./crypto.js";
import { EventEmitter } from "./emitter.js";
import { fs, promises } from "./fs.js";
import { lacking, watched } from "./host.js";
import { format, inspect } from "./inspect.js";
import { promisedTiming, timing } from "./loop.js";
import { console, os, performance, process } from "./process.js";
import { readline } from "./readline.js";
import { consumers } from "./streams.js";
import { fileURLToPath, pathToFileURL, URL, URLSearchParams } from "./url.js";
import { assert, isDeepStrictEqual } from "./values.js";

const promisify =
  (call: (...args: unknown[]) => void) =>
  (...args: unknown[]) =>
    new Promise((resolve, reject) =>
      call(...args, (error: unknown, value: unknown) => (error ? reject(error) : resolve(value))),
    );

const withoutDrive = (name: string) => name.replace(/^[A-Za-z]:/, "").replaceAll("\\", "/");

/** The part of `path.win32` with which guards inspect a path that may come from Windows. */
const win32 = watched("path.win32", {
  sep: "\\",
  delimiter: ";",
  basename: (name: string, suffix?: string) => path.basename(withoutDrive(name), suffix),
  extname: (name: string) => path.extname(withoutDrive(name)),
  isAbsolute: (name: string) => withoutDrive(name).startsWith("/"),
});

/** Node's `module`. The loader adds `createRequire`. */
export const nodeModule = watched("module", {});

const modules: Record<(typeof NODE_MODULES)[number], object> = {
  assert: watched("assert", assert),
  "assert/strict": assert,
  buffer: watched("buffer", { Buffer, atob, btoa }),
  console: watched("console", console),
  crypto: watched("crypto", crypto),
  events: EventEmitter,
  fs,
  "fs/promises": promises,
  module: nodeModule,
  os: watched("os", os),
  path: watched("path", Object.assign(path, { win32 })),
  "path/posix": path,
  perf_hooks: watched("perf_hooks", { performance }),
  process: watched("process", process),
  readline: watched("readline", readline),
  "readline/promises": readline,
  "stream/consumers": watched("stream/consumers", consumers),
  string_decoder: { StringDecoder },
  timers: timing,
  "timers/promises": watched("timers/promises", promisedTiming),
  tty: watched("tty", { isatty: () => false }),
  url: watched("url", { URL, URLSearchParams, fileURLToPath, pathToFileURL }),
  util: watched("util", { format, inspect, promisify, isDeepStrictEqual, TextDecoder, TextEncoder }),
};

/** Returns a function that fails as if the program were not installed, because scripts usually handle that error. */
function unavailable(module: string, name: string) {
  return (command: unknown) => {
    if (module !== "child_process") throw lacking(module);
    const error = lacking(`${module} (${path.basename(String(command).trim().split(/\s/)[0] ?? "")})`, "ENOENT");
    if (name === "spawnSync") return { error, status: null, signal: null, stdout: null, stderr: null, output: null };
    throw Object.assign(error, { status: 127 });
  };
}

/** Node's built-in modules, by name. */
export const library = new Map<string, object>(Object.entries(modules));
for (const [module, names] of Object.entries(HOLLOW_MODULES)) {
  library.set(module, watched(module, Object.fromEntries(names.map((name) => [name, unavailable(module, name)]))));
}
