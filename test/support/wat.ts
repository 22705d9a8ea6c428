import wabt from "wabt";

const { parseWat } = await wabt();
const FEATURES = { exceptions: true, tail_call: true, threads: true, memory64: true, multi_memory: true };

/** Assembles a module from the text format. */
export function wat(text) {
  const module = parseWat("test.wat", text, FEATURES);
  module.resolveNames();
  const { buffer } = module.toBinary({});
  module.destroy();
  return new Uint8Array(buffer);
}

const IMPORTS = {
  fd_read: "i32 i32 i32 i32",
  fd_write: "i32 i32 i32 i32",
  args_sizes_get: "i32 i32",
  args_get: "i32 i32",
  poll_oneoff: "i32 i32 i32 i32",
  path_open: "i32 i32 i32 i32 i32 i64 i64 i32 i32",
};

/** A WASI command with one page of memory. `$put` writes a range of it to a descriptor, and `$get` reads into one. */
export function wasiCommand(body, more = "") {
  const from = '(import "wasi_snapshot_preview1"';
  const imports = Object.entries(IMPORTS).map(
    ([name, params]) => `${from} "${name}" (func $${name} (param ${params}) (result i32)))`,
  );
  const vectored = (name, call) => `(func $${name} (param $fd i32) (param $at i32) (param $size i32) (result i32)
    (i32.store (i32.const 0) (local.get $at)) (i32.store (i32.const 4) (local.get $size))
    (drop (call $${call} (local.get $fd) (i32.const 0) (i32.const 1) (i32.const 8))) (i32.load (i32.const 8)))`;
  return wat(`(module ${imports.join("\n")} ${from} "proc_exit" (func $exit (param i32)))
    (memory (export "memory") 1) ${vectored("put", "fd_write")} ${vectored("get", "fd_read")} ${more}
    (func (export "_start") ${body}))`);
}
