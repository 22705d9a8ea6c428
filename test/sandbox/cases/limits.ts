import { expect } from "vitest";
import { wasiCommand, wat } from "../../support/wat.js";
import { fails, scripts } from "./case.js";
import { module } from "./wasi.js";

const sh = scripts("bash", "hook.sh");
const js = scripts("node", "hook.js");
const py = scripts("python3", "hook.py");

const brief = { timeoutMs: 100 };
const small = { limits: { memoryBytes: 32 << 20, fileBytes: 1 << 20 } };
const TIME = fails("timeout", /^timed out after 100ms$/);
const MEMORY = fails("limit", /memory limit of 32 MiB/);
const OUTPUT = fails("limit", /output limit of 1 MiB/);
const FILES = fails("limit", /file size limit of 1 MiB/);

export const limitCases = [
  module("a module that loops", wasiCommand("(loop $l (br $l))"), TIME, brief),
  module("that loops in its start function", wasiCommand("", "(func $s (loop $l (br $l))) (start $s)"), TIME, brief),
  module(
    "that loops through a table of branches",
    wasiCommand("(loop $l (block $b (br_table $b $l (i32.const 1))))"),
    TIME,
    brief,
  ),
  module("that loops by tail calls", wasiCommand("(call $f)", "(func $f (return_call $f))"), TIME, brief),
  module(
    "that branches out with no loop",
    wasiCommand(
      "(call $f (i32.const 60))",
      "(func $f (param i32) (if (local.get 0) (then (call $f (i32.sub (local.get 0) (i32.const 1))) (call $f (i32.sub (local.get 0) (i32.const 1))))))",
    ),
    TIME,
    brief,
  ),
  module(
    "that fills memory again and again",
    wasiCommand(
      "(drop (memory.grow (i32.const 500))) (loop $l (memory.fill (i32.const 0) (i32.const 1) (i32.const 32000000)) (br $l))",
    ),
    TIME,
    brief,
  ),
  module(
    "that catches what stops it",
    wasiCommand("(loop $a (try (do (loop $b (br $b))) (catch_all)) (br $a))"),
    TIME,
    brief,
  ),
  module(
    "that calls the host again and again",
    wasiCommand("(loop $l (drop (call $get (i32.const 9) (i32.const 0) (i32.const 0))) (br $l))"),
    TIME,
    brief,
  ),
  module(
    "that sleeps",
    wasiCommand(
      "(i64.store (i32.const 88) (i64.const 3600000000000)) (drop (call $poll_oneoff (i32.const 64) (i32.const 128) (i32.const 1) (i32.const 8)))",
    ),
    TIME,
    brief,
  ),
  module("that recurses", wasiCommand("(call $f)", "(func $f (call $f))"), fails("limit", /call stack/)),
  module(
    "that allocates",
    wasiCommand("(loop $l (drop (memory.grow (i32.const 16))) (br $l))"),
    fails("limit", /memory limit of 64 MiB/),
  ),
  module("that begins too large", wat('(module (memory 600) (func (export "_start")))'), MEMORY, small),
  module(
    "whose table cannot grow without end",
    wasiCommand("(call $exit (table.grow $t (ref.null func) (i32.const 9000000)))", "(table $t 1 funcref)"),
    { exitCode: 255 },
  ),
  module(
    "that prints",
    wasiCommand("(loop $l (drop (call $put (i32.const 1) (i32.const 64) (i32.const 60000))) (br $l))"),
    { ...OUTPUT, truncated: true },
    small,
  ),

  sh("a shell script that loops", "while :; do :; done", TIME, brief),
  sh("that sleeps", "sleep 3600", TIME, brief),
  sh("that sleeps a little, again and again", "while :; do sleep 0.02; done", TIME, brief),
  sh("that recurses", "f() { f; }; f", fails("limit", /recursion depth/)),
  sh("that starts itself", 'bash "$0"', fails("limit", /nested programs/)),
  sh("that doubles a string", "s=x; while :; do s=$s$s; done", MEMORY, small),
  sh(
    "that keeps many strings",
    's=$(printf %0100000d 0); i=0; while :; do declare "v$((i++))=$s"; done',
    MEMORY,
    small,
  ),
  ...[
    's=$(printf %0100000d 0); while :; do a+=("$s"); done',
    's=$(printf %0100000d 0); while :; do set -- "$@" "$s"; done',
    "x=$(yes)",
    ": {1..99999999}",
    ": {a,b}{a,b}{a,b}{a,b}{1..999}{1..9999}",
    "printf %0999999999d 1",
    "s=$(printf %099999d 0); : ${s//0/$s}",
    "read -r line </dev/zero",
    `awk 'BEGIN { s = "x"; for (k = 0; k < 20; k++) s = s s; for (;;) a[i++] = toupper(s i) }'`,
  ].map((script) => sh(`that grows by ${script}`, script, MEMORY, small)),
  sh("that starts jobs without end", "while :; do sleep 99 & done", fails("limit", /512 processes/)),
  sh("that prints to nowhere", "s=$(printf %0999999d 0)é; while :; do declare -p s; done >/dev/null", TIME, brief),
  sh("that loops by continue", "while :; do continue; done", TIME, brief),
  sh("that loops in a pipeline", "yes | cat >/dev/null", TIME, brief),
  sh("that loops in its EXIT trap", "trap 'while :; do :; done' EXIT", TIME, brief),
  sh("that loops in awk", "awk 'BEGIN { for (;;) for (i = 0; i < 9999; i++) n++ }'", TIME, brief),
  sh(
    "that cuts a record into over a million fields",
    `awk -F, 'BEGIN { s = ","; for (i = 0; i < 20; i++) s = s s; $0 = s; print NF }'`,
    MEMORY,
    small,
  ),
  sh("that loops in sed", "echo a | sed ':a; ba'", TIME, brief),
  sh("that loops in jq", "jq -n 'try until(false; .) catch 1'", TIME, brief),
  sh("that recurses in jq", "jq -n 'def f: 1 + f; try f catch 1'", fails("limit", /limit of jq/)),
  ...['[range(1e9) | "text" * 99]', '"x" * 1e9', ".[1e9] = 1", "reduce range(99) as $n (1; [., .])"].map((program) =>
    sh(`that grows by ${program} in jq`, `jq -n 'try (${program}) catch 1'`, MEMORY, small),
  ),
  sh("that sorts again and again", "while :; do seq 50000 | sort | wc -l; done", TIME, brief),
  sh("that fills a file", 's=$(printf %0100000d 0); while :; do echo "$s" >>"$DATA/f"; done', FILES, small),
  sh("that hides the end of a program that loops", "node -e 'for (;;);' 2>/dev/null || true", TIME, brief),

  sh("that backtracks in a pattern", `printf '%060d!' 0 | sed -E 's/^(0+)+\\1$/x/'`, TIME, brief),

  js("JavaScript that loops", "for (;;) try { for (;;); } catch {}", TIME, brief),
  // Whether QuickJS's stack or the host's runs out first depends on how the host has compiled QuickJS so far.
  js("that recurses", "const f = () => f() + 1; f(); console.log('on')", {
    stdout: "",
    exitCode: expect.toBeOneOf([1, undefined]),
    failure: expect.toBeOneOf([undefined, { kind: "limit", message: "exceeded the call stack limit" }]),
  }),
  js("that backtracks", '/(a+)+$/.test("a".repeat(60) + "b")', TIME, brief),
  js("that never stops its timer", "setInterval(() => {}, 1)", TIME, brief),
  js("that allocates", "const all = []; for (;;) try { all.push(new Uint8Array(1e6)); } catch {}", MEMORY, small),
  js("that prints", 'for (;;) console.error("x".repeat(1e5))', OUTPUT, small),
  js(
    "that makes a sparse file",
    'const fs = require("fs"); fs.ftruncateSync(fs.openSync("/tmp/f", "w"), 1e9)',
    FILES,
    small,
  ),
  js("that makes files", 'for (let n = 0; ; n++) require("fs").mkdirSync("/tmp/" + n)', fails("limit", /10000 files/)),

  py("Python that loops", "while True: pass", TIME, brief),
  py("that sleeps", "import time; time.sleep(3600)", TIME, brief),
  py("that allocates", "all = []\nwhile True: all.append(bytearray(10**6))", MEMORY, small),
  py("that fills a file", "f = open('/tmp/f', 'w')\nwhile True: f.write('x' * 10**5)", FILES, small),
  py("and then works as before", "print(1)", "1\n"),
];
