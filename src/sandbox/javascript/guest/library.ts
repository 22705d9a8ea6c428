import path from "path-browserify";
import { HOLLOW_MODULES, type NODE_MODULES } from "../builtins.js";
import { Buffer, StringDecoder, TextDecoder, TextEncoder } from "./bytes.js";
import { crypto, random, webcrypto } from "./crypto.js";
import { EventEmitter } from "./emitter.js";
import { AbortController, AbortSignal, fetch, Headers } from "./fetch.js";
import { fs, promises } from "./fs.js";
import { host, lacking, watched } from "./host.js";
import { format, inspect } from "./inspect.js";
import { promisedTiming, timing } from "./loop.js";
import { console, os, performance, process } from "./process.js";
import { readline } from "./readline.js";
import { consumers } from "./streams.js";
import { fileURLToPath, pathToFileURL, URL, URLSearchParams } from "./url.js";
import { assert, isDeepStrictEqual, structuredClone } from "./values.js";

const promisify =
  (call: (...args: unknown[]) => void) =>
  (...args: unknown[]) =>
    new Promise((resolve, reject) =>
      call(...args, (error: unknown, value: unknown) => (error ? reject(error) : resolve(value))),
    );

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
  path: watched("path", path),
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

/** Fails as a program that is not installed does, which is what scripts are written to survive. */
function refusal(module: string, name: string) {
  return (command: unknown) => {
    if (module !== "child_process") throw lacking(module);
    const error = lacking(`${module} (${path.basename(String(command).trim().split(/\s/)[0] ?? "")})`, "ENOENT");
    if (name === "spawnSync") return { error, status: null, signal: null, stdout: null, stderr: null, output: null };
    throw Object.assign(error, { status: 127 });
  };
}

/** Node's own modules, by name. */
export const library = new Map<string, object>(Object.entries(modules));
for (const [module, names] of Object.entries(HOLLOW_MODULES)) {
  library.set(module, watched(module, Object.fromEntries(names.map((name) => [name, refusal(module, name)]))));
}

const ABSENT_GLOBALS = [
  "Intl",
  "WebAssembly",
  "WebSocket",
  "Request",
  "Response",
  "Blob",
  "FormData",
  "ReadableStream",
];
const LOCALE_METHODS = [Number, Date].flatMap(({ prototype }) =>
  Object.getOwnPropertyNames(prototype).flatMap((name) => (name.startsWith("toLocale") ? [{ prototype, name }] : [])),
);

/** Makes the globals that Node has. */
export function installGlobals(): void {
  Object.assign(globalThis, timing, { global: globalThis, process, console, Buffer, TextDecoder, TextEncoder, URL });
  Object.assign(globalThis, { URLSearchParams, fetch, Headers, AbortController, AbortSignal, structuredClone });
  Object.defineProperties(globalThis, { performance: { value: performance }, crypto: { value: webcrypto } });
  Math.random = random;
  for (const name of ABSENT_GLOBALS) {
    const set = (value: unknown) => Object.defineProperty(globalThis, name, { value, writable: true });
    Object.defineProperty(globalThis, name, { get: () => host("lack", name), set, configurable: true });
  }
  // QuickJS has no locales. Its plain forms are wrong without failing, so a script that asks for one is told on.
  for (const { prototype, name } of LOCALE_METHODS) {
    const plain = Reflect.get(prototype, name);
    Reflect.set(prototype, name, function (this: unknown, ...args: unknown[]) {
      if (typeof this === "number" && args[1] === undefined && /^(en(-US)?|undefined)$/.test(String(args[0]))) {
        return String(Number(this.toFixed(3))).replace(/\d+/, (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ","));
      }
      host("lack", `Intl (${name})`);
      return plain.call(this);
    });
  }
}
