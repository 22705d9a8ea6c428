import { WASI } from "@bjorn3/browser_wasi_shim";
import { ModuleError, unsupported } from "../wasm/binary.js";
import { HOST } from "../wasm/rewrite.js";

/** Throws a `ModuleError` if a module needs more than WASI preview 1, or has no `_start` function. */
export function assertCommand(module: WebAssembly.Module): void {
  const { wasiImport } = new WASI([], [], [], { debug: false });
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    if (from === HOST || (from === "wasi_snapshot_preview1" && Object.hasOwn(wasiImport, name))) continue;
    throw unsupported(`the import ${from}.${name}`);
  }
  if (!WebAssembly.Module.exports(module).some(({ name, kind }) => name === "_start" && kind === "function")) {
    throw new ModuleError("exports no _start function, so it is not a WASI command");
  }
}
