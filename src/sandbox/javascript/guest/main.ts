import path from "path-browserify";
import type { Interpretation } from "../../command-line/arguments.js";
import { answer, isFetching } from "./fetch.js";
import { installGlobals } from "./globals.js";
import { codedError, host, lacking, runScript } from "./host.js";
import { library } from "./library.js";
import { compile, createRequire, instantiate, moduleSource, moduleTexts, readSource } from "./loader.js";
import { runTicks, runTimer } from "./loop.js";
import { beginProcess, console, process } from "./process.js";
import { findFile, resolveModule } from "./resolve.js";

/** One run of `node`. */
export interface Job extends Interpretation {
  env: Record<string, string>;
  cwd: string;
  pid: number;
}

/** Node's exit code for a top-level `await` that nothing will ever settle. */
const UNSETTLED = 13;

const rejections = new Map<unknown, unknown>();
let isImporting = false;
let saidBeforeExit = false;

function fail(error: unknown): void {
  const [, name, module] =
    /find export '(.*)' in module 'node:(.*)'/.exec(error instanceof SyntaxError ? error.message : "") ?? [];
  if (name) host("lack", `${module}.${name}`);
  if (process.emit("uncaughtException", error, "uncaughtException")) return;
  console.error(error);
  process.exit(1);
}

function importMain(name: string, text: string): void {
  moduleTexts.set(name, text);
  isImporting = true;
  const settle = () => {
    isImporting = false;
  };
  (runScript(`import(${JSON.stringify(name)})`, name) as Promise<unknown>).finally(settle).catch(fail);
}

function runFile(typed: string): void {
  const absolute = path.resolve(typed);
  process.argv.splice(1, 0, absolute);
  const file = findFile(absolute);
  if (!file) {
    host("kindAt", absolute, false);
    throw codedError("MODULE_NOT_FOUND", `Cannot find module '${absolute}'`);
  }
  if (/\.[cm]?ts$/.test(file)) throw lacking("TypeScript");
  const text = readSource(file);
  const body = compile(file, text);
  if (body) instantiate(file, body, null, true);
  else importMain(file, text);
}

function runText(text: string, name: string, options: string[]): void {
  if (options.includes("--input-type=module") || !compile(name, text)) {
    importMain(name, text);
    return;
  }
  const module = { exports: {} };
  for (const [key, value] of library) if (!(key in globalThis)) Reflect.set(globalThis, key, value);
  Object.assign(globalThis, { require: createRequire(name), module, exports: module.exports, __dirname: "." });
  const value = runScript(text, name);
  if (options.includes("--print")) console.log(value);
}

/** The functions that the host calls. Data is passed as strings in both directions. */
export const guest = {
  start(json: string): void {
    const job: Job = JSON.parse(json);
    const { source, options } = job;
    const inline = path.join(job.cwd, "[eval]");
    beginProcess(job);
    process.argv = [process.execPath, ...job.args];
    for (const option of options) {
      if (option.startsWith("--require=")) createRequire(inline)(option.slice("--require=".length));
      else if (!/^--(print|input-type)/.test(option)) throw lacking(`node ${option.split("=")[0]}`);
    }
    if (source.from === "version") console.log(process.version);
    else if (source.from === "file") runFile(source.value);
    else runText(source.from === "text" ? source.value : host("readText", 0), inline, options);
    runTicks();
  },

  /** Runs one turn of the event loop after `passedMs` have passed. Returns how long the loop will be idle. */
  step(passedMs: string): number {
    for (const [promise, reason] of rejections) {
      rejections.delete(promise);
      if (!process.emit("unhandledRejection", reason, promise)) fail(reason);
      return 0;
    }
    const idleMs = runTimer(Number(passedMs), isFetching());
    const wasLast = saidBeforeExit;
    saidBeforeExit = idleMs === undefined;
    if (idleMs !== undefined) return idleMs;
    if (!wasLast && process.emit("beforeExit", process.exitCode ?? 0)) return 0;
    return process.exit(process.exitCode ?? (isImporting ? UNSETTLED : 0));
  },

  /** Called when a promise is rejected with no handler. It is called without a reason if a handler is added later. */
  rejection(promise: unknown, ...reason: unknown[]): void {
    if (reason.length > 0) rejections.set(promise, reason[0]);
    else rejections.delete(promise);
  },

  resolve: (base: string, specifier: string) =>
    moduleTexts.has(specifier) ? specifier : resolveModule(base, specifier, "import"),
  source: moduleSource,
  fail,
  answer,
};

/** The guest's functions. */
export type Guest = typeof guest;

installGlobals();
