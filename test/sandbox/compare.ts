// Runs a command with the sandbox's shell and programs, in this process, and with the machine's own.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect } from "vitest";
import { createDiskFileSystem } from "../../runtime-node/disk.js";
import type { Limits } from "../../src/execution/executor.js";
import { Input } from "../../src/sandbox/process.js";
import { createRun } from "../../src/sandbox/run.js";
import { runCommand } from "../../src/sandbox/shell/run.js";
import { start } from "../../src/sandbox/start.js";
import { Modules } from "../../src/sandbox/wasm/modules.js";

/** A command and what it starts with. */
export interface Trial {
  /** A command line, or a script for `bash -c`. */
  run: string[] | string;
  stdin?: string | Uint8Array;
  /** The files of the current folder. A name that ends in `/` is a folder, and `{ link }` is a symbolic link. */
  files?: Record<string, string | Uint8Array | { link: string }>;
  env?: Record<string, string>;
  timeoutMs?: number;
  limits?: Limits;
  urls?: string[];
}

const host = { fs: createDiskFileSystem(), modules: new Modules({}) };
const argvOf = ({ run }: Trial) => (typeof run === "string" ? ["bash", "-c", run] : run);
const envOf = ({ env }: Trial) => ({
  PATH: "/usr/bin:/bin",
  HOME: "/home/sandbox",
  LANG: "C.UTF-8",
  TZ: "UTC",
  ...env,
});

function readTree(folder: string, prefix = "", tree = {}) {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const [file, name] = [path.join(folder, entry.name), prefix + entry.name];
    if (entry.isSymbolicLink()) tree[name] = { link: fs.readlinkSync(file) };
    else if (entry.isDirectory()) readTree(file, `${name}/`, Object.assign(tree, { [`${name}/`]: "" }));
    else tree[name] = fs.readFileSync(file, "latin1");
  }
  return tree;
}

/** Output and files are byte strings, with the folder's path replaced by `/cwd`. */
async function inFolder({ files = {} }: Trial, work) {
  const cwd = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), "compare-")));
  try {
    for (const [name, content] of Object.entries(files)) {
      const file = path.join(cwd, name);
      fs.mkdirSync(name.endsWith("/") ? file : path.dirname(file), { recursive: true });
      if (typeof content === "object" && "link" in content) fs.symlinkSync(content.link, file);
      else if (!name.endsWith("/")) fs.writeFileSync(file, content);
    }
    const { stdout, stderr, ...rest } = await work(cwd);
    const text = (bytes) => bytes.toString("latin1").replaceAll(cwd, "/cwd");
    return { ...rest, stdout: text(stdout), stderr: text(stderr), files: readTree(cwd) };
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}

/** What the machine's own program does: `status`, `stdout`, `stderr` and `files`. */
export function real(trial: Trial) {
  return inFolder(trial, (cwd) => {
    // Node gives a child sockets, on which /dev/stdin and /dev/stdout cannot be opened. A hook has pipes.
    const piped = ['cat | "$@" 2> >(cat >&2) | cat; exit "${PIPESTATUS[1]}"', "bash", ...argvOf(trial)];
    const needsPipes = argvOf(trial).some((word) => /\/dev\/(std|fd)/.test(word));
    const [command, ...args] = needsPipes ? ["bash", "-c", ...piped] : argvOf(trial);
    const options = { cwd, env: envOf(trial), input: trial.stdin ?? "", timeout: 20_000, maxBuffer: 1 << 26 };
    const { status, stdout, stderr, error } = spawnSync(command, args, options);
    if (error && status === null) throw error;
    return { status, stdout, stderr };
  });
}

/** What ours does. It also has `missing`, `warnings`, and the `failure` of a run that passed a limit. */
export function ours(trial: Trial) {
  return inFolder(trial, async (cwd) => {
    const { timeoutMs = 20_000, limits, urls = [] } = trial;
    const run = createRun({ timeoutMs, limits, cwd, access: { read: [], write: [cwd], urls } }, host);
    const [stdout, stderr] = [[], []];
    const into = (chunks) => ({ write: (bytes) => chunks.push(Buffer.from(bytes)) });
    const stdin = new Input(Buffer.from(trial.stdin ?? ""));
    const process = { run, cwd, env: envOf(trial), depth: 0, stdin, stdout: into(stdout), stderr: into(stderr) };
    const status = await runCommand(argvOf(trial), process, start).catch((error) => {
      if (!run.meter.failure) throw error;
    });
    run.finish();
    const { failure } = run.meter;
    return { status, stdout: Buffer.concat(stdout), stderr: Buffer.concat(stderr), failure, ...run.notes.report() };
  });
}

/** Expects the same status, output and files from both, and no gap. With `stderr`, also the same error messages. */
export async function expectSame(trial: Trial, { stderr = false } = {}) {
  const compared = (result) => {
    const { status, stdout, files, missing, failure } = result;
    return { status, stdout, files, missing, failure, stderr: stderr ? result.stderr : undefined };
  };
  const got = await ours(trial);
  expect(compared(got), `${JSON.stringify(trial)}\n${got.stderr}`).toEqual(compared(await real(trial)));
}
