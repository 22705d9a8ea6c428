import {
  ConsoleStdout,
  Directory,
  File,
  type Inode,
  OpenFile,
  PreopenDirectory,
  WASI,
} from "@bjorn3/browser_wasi_shim";
import { join, resolve } from "pathe";
import { messageOf } from "../errors.js";
import { Capture } from "../execution/capture.js";
import { type Executor, failedRun } from "../execution/executor.js";
import type { FileSystem } from "../files/file-system.js";

function copyFolder(fs: FileSystem, path: string): Map<string, Inode> {
  const entries = new Map<string, Inode>();
  for (const { name, kind } of fs.readFolder(path)) {
    if (kind === "directory") entries.set(name, new Directory(copyFolder(fs, join(path, name))));
    if (kind === "file") entries.set(name, new File(fs.readFile(join(path, name)), { readonly: true }));
  }
  return entries;
}

/** Runs WASI modules on the calling thread, over a copy of the folders that they may read. */
export function createSandboxExecutor({ fs }: { fs: FileSystem }): Executor {
  return {
    async run({ program, stdin, env, cwd, maxOutputBytes, access }) {
      if (!("command" in program)) return failedRun("wasm", "start", "cannot start: only WASI modules run here");
      const [stdout, stderr] = [new Capture(maxOutputBytes), new Capture(maxOutputBytes)];
      const output = () => ({ stdout: stdout.text(), stderr: stderr.text(), truncated: stdout.truncated });
      try {
        const module = await WebAssembly.compile(new Uint8Array(fs.readFile(resolve(cwd, program.command))));
        const files = [
          new OpenFile(new File(new TextEncoder().encode(stdin))),
          new ConsoleStdout((bytes) => stdout.write(bytes)),
          new ConsoleStdout((bytes) => stderr.write(bytes)),
          ...access.read.map((folder) => new PreopenDirectory(folder, copyFolder(fs, folder))),
        ];
        const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
        const wasi = new WASI([program.command, ...program.args], variables, files, { debug: false });
        const instance = await WebAssembly.instantiate(module, { wasi_snapshot_preview1: wasi.wasiImport });
        const exitCode = wasi.start(instance as unknown as Parameters<WASI["start"]>[0]);
        return { executor: "wasm", exitCode, ...output() };
      } catch (error) {
        return { ...failedRun("wasm", "crash", `crashed: ${messageOf(error)}`), ...output() };
      }
    },
  };
}
