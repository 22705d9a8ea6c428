import { wasiCommand, wat } from "../../support/wat.js";
import { fails, has } from "./case.js";

/** A case that runs one module. */
export const module = (name, bytes, want, more = {}) => ({
  name,
  program: ["@/skill/m.wasm"],
  want,
  ...more,
  files: { "m.wasm": [...bytes], ...more.files },
});

const ECHO = wasiCommand(
  "(drop (call $put (i32.const 1) (i32.const 64) (call $get (i32.const 0) (i32.const 64) (i32.const 999))))",
);
const COUNTER = wasiCommand(
  `(global.set $n (i32.add (global.get $n) (i32.const 1))) (i32.store8 (i32.const 99) (i32.add (i32.load8_u (i32.const 99)) (i32.const 1)))
   (call $exit (i32.add (i32.add (global.get $n) (i32.load8_u (i32.const 99))) (memory.size)))`,
  "(global $n (mut i32) (i32.const 0))",
);

export const wasiCases = [
  module("a module reads and writes", ECHO, { stdout: "é", executor: "wasm" }, { stdin: "é" }),
  module("as a shell line", ECHO, { stdout: "é", executor: "wasm" }, { stdin: "é", program: '"${SKILL}"/m.wasm --x' }),
  module("in a pipeline", ECHO, { stdout: "B\n", executor: "shell" }, { program: 'echo b | "$SKILL/m.wasm" | tr b B' }),
  module(
    "arguments that are not ASCII",
    wasiCommand(`(drop (call $args_sizes_get (i32.const 16) (i32.const 20))) (drop (call $args_get (i32.const 32) (i32.const 64)))
      (drop (call $put (i32.const 1) (i32.const 64) (i32.load (i32.const 20))))`),
    { stdout: "@/skill/m.wasm\u0000éé😀\u0000" },
    { program: ["@/skill/m.wasm", "éé😀"] },
  ),
  module(
    "a relative path is taken from the workspace",
    wasiCommand(
      `(drop (call $path_open (i32.const 3) (i32.const 1) (i32.const 32) (i32.const 5) (i32.const 0) (i64.const 2) (i64.const 0) (i32.const 0) (i32.const 16)))
       (drop (call $put (i32.const 1) (i32.const 64) (call $get (i32.load (i32.const 16)) (i32.const 64) (i32.const 99))))`,
      '(data (i32.const 32) "a.txt")',
    ),
    { stdout: "text" },
    { files: { "@/work/a.txt": "text" }, grant: "read" },
  ),
  module(
    "a pointer outside memory is an error number",
    wasiCommand("(call $exit (call $fd_write (i32.const 1) (i32.const -8) (i32.const 1) (i32.const 8)))"),
    { exitCode: 21 },
  ),
  module("every run has fresh memory and globals", COUNTER, { exitCode: 3 }, { runs: 3 }),
  module("and its first size", wasiCommand("(call $exit (memory.grow (i32.const 2)))"), { exitCode: 1 }, { runs: 3 }),
  module(
    "and fresh tables",
    wasiCommand(
      "(call $exit (ref.is_null (table.get $t (i32.const 0))) (table.set $t (i32.const 0) (ref.func $f)))",
      "(table $t 1 funcref) (func $f) (elem declare func $f)",
    ),
    { exitCode: 1 },
    { runs: 3 },
  ),
  module(
    "a start function runs first",
    wasiCommand(
      "(call $exit (i32.load (i32.const 64)))",
      "(func $s (i32.store (i32.const 64) (i32.const 7))) (start $s)",
    ),
    { exitCode: 7 },
  ),
  module("a trap is a crash", wasiCommand("unreachable"), fails("crash", /unreachable/)),
];

/** A host that is given its modules meets these when they are prepared. */
export const refusedModules = [
  ["text", new TextEncoder().encode("<html>"), /not a valid WebAssembly module/],
  ["a module that is cut short", ECHO.subarray(0, 100), /truncated/],
  [
    "a module that does not validate",
    wat('(module (func (export "_start") i32.add))'),
    /not a valid WebAssembly module: .*(arguments|stack)/,
  ],
  ["a component", Uint8Array.of(0, 0x61, 0x73, 0x6d, 0x0d, 0, 1, 0), /component model/],
  [
    "an import that is not WASI",
    wat('(module (import "env" "abort" (func)) (func (export "_start")))'),
    /the import env\.abort/,
  ],
  ["a library", wat("(module (func))"), /exports no _start/],
  ["threads", wat("(module (memory 1 1 shared))"), /threads/],
  ["64-bit memory", wat("(module (memory i64 1))"), /64-bit/],
  ["a reach for the fuel", wat('(module (func (export "_start") (global.set 0 (i32.const 9))))'), /no global 0/],
  ["a reach for the host's imports", wat('(module (import "skillrig:1" "refuel" (func)))'), /the import skillrig/],
].map(([name, bytes, cause]) => ({
  ...module(`${name} is refused`, bytes, { ...fails("start", cause), executor: has(/wasm/) }),
  bytes,
  cause,
}));
