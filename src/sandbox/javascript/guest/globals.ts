import { Buffer, TextDecoder, TextEncoder } from "./bytes.js";
import { random, webcrypto } from "./crypto.js";
import { AbortController, AbortSignal, fetch, Headers } from "./fetch.js";
import { host } from "./host.js";
import { timing } from "./loop.js";
import { console, performance, process } from "./process.js";
import { URL, URLSearchParams } from "./url.js";
import { structuredClone } from "./values.js";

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

/** Formats a stack trace as V8 does: the message first, and none of the sandbox's own frames. */
function prepareStackTrace(error: Error, frames: NodeJS.CallSite[]): string {
  const lines = frames.flatMap((frame) => {
    const file = frame.getFileName();
    if (!file || file === "node:internal") return [];
    return `    at ${frame.getFunctionName() || "<anonymous>"} (${file}:${frame.getLineNumber()}:${frame.getColumnNumber()})`;
  });
  return [Error.prototype.toString.call(error), ...lines].join("\n");
}

/**
 * Approximates English collation: compares letters without case and accents, then puts lower case before upper case.
 */
function localeCompare(this: string, other: unknown, ...options: unknown[]): number {
  if (options[1] !== undefined) host("lack", "Intl (localeCompare)");
  const [a, b] = [String(this), String(other)];
  const letters = (text: string) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const order = (left: string, right: string) => Number(left > right) - Number(left < right);
  return order(letters(a), letters(b)) || order(a.toLowerCase(), b.toLowerCase()) || order(b, a);
}

/** Installs the globals that Node has. */
export function installGlobals(): void {
  Object.assign(globalThis, timing, { global: globalThis, process, console, Buffer, TextDecoder, TextEncoder, URL });
  Object.assign(globalThis, { URLSearchParams, fetch, Headers, AbortController, AbortSignal, structuredClone });
  Object.defineProperties(globalThis, { performance: { value: performance }, crypto: { value: webcrypto } });
  Math.random = random;
  Error.prepareStackTrace = prepareStackTrace;
  String.prototype.localeCompare = localeCompare;
  for (const name of ABSENT_GLOBALS) {
    const set = (value: unknown) => Object.defineProperty(globalThis, name, { value, writable: true });
    Object.defineProperty(globalThis, name, { get: () => host("lack", name), set, configurable: true });
  }
  // QuickJS has no locales. These methods silently return wrong results, so a call is reported as a missing feature.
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
