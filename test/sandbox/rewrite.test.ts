import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/execution/executor.js";
import { Meter } from "../../src/sandbox/meter.js";
import { ModuleError } from "../../src/sandbox/wasm/binary.js";
import { Machine } from "../../src/sandbox/wasm/machine.js";
import { rewriteChecked } from "../../src/sandbox/wasm/prepare.js";
import { Added, rewrite } from "../../src/sandbox/wasm/rewrite.js";
import { wat } from "../support/wat.js";

const SEED = { seed: 20261220, numRuns: 150 };

const small = (value) => `(i32.and ${value} (i32.const 255))`;
const form = (...parts) => ({ of: (write) => fc.tuple(...parts).map((values) => write(...values)) });

/** Code that always ends, and that has every construct which the rewriter treats in a way of its own. */
const { value: values, step: steps } = fc.letrec((tie) => {
  const [value, step] = [tie("value"), tie("step")];
  return {
    value: fc.oneof(
      { maxDepth: 4 },
      fc.integer().map((number) => `(i32.const ${number})`),
      fc.constantFrom("(local.get $x)", "(global.get $g)", "(memory.size)", "(table.size $t)"),
      form(fc.constantFrom("add", "mul", "xor", "rotl", "div_s", "lt_u"), value, value).of(
        (op, a, b) => `(i32.${op} ${a} ${b})`,
      ),
      form(value).of((a) => `(i32.load offset=300 ${small(a)})`),
      form(fc.constantFrom("$host", "$twice", "$tail"), value).of((name, a) => `(call ${name} ${a})`),
      form(value, value).of((a, b) => `(call_indirect $t (param i32) (result i32) ${a} (i32.and ${b} (i32.const 3)))`),
      form(value, value, value).of((a, b, c) => `(if (result i32) ${a} (then ${b}) (else ${c}))`),
      form(value, value).of(
        (a, b) => `(block (result i32) (i32.add (block (result i32) (br_table 0 1 0 ${a} ${b})) (i32.const 1)))`,
      ),
      form(value).of((a) => `(try (result i32) (do (throw $e ${a})) (catch $e) (catch_all (i32.const 0)))`),
      form(value).of((a) => `(i32x4.extract_lane 1 (i32x4.add (v128.const i32x4 1 2 3 4) (i32x4.splat ${a})))`),
      form(value).of(
        (a) => `(i32.trunc_sat_f64_s (f64.mul (f64.const 1.5) (f64.convert_i64_s (i64.extend_i32_s ${a}))))`,
      ),
      form(value).of((a) => `(memory.grow (i32.and ${a} (i32.const 3)))`),
    ),
    step: fc.oneof(
      { maxDepth: 3 },
      form(value).of((a) => `(local.set $x ${a})`),
      form(value).of((a) => `(global.set $g ${a})`),
      form(value, value).of((a, b) => `(i32.store offset=300 ${small(a)} ${b})`),
      form(fc.constantFrom("fill", "copy", "init $d"), value, value, value).of(
        (op, ...all) => `(memory.${op} ${all.map(small).join(" ")})`,
      ),
      form(value).of((a) => `(table.set $t (i32.and ${a} (i32.const 3)) (ref.func $twice))`),
      form(value).of((a) => `(if (i32.eqz ${small(a)}) (then (return (local.get $x))))`),
      fc.array(step, { maxLength: 3 }).map(
        (body) => `(loop ${body.join(" ")} (global.set $turns (i32.add (global.get $turns) (i32.const 1)))
          (br_if 0 (i32.lt_u (global.get $turns) (i32.const 40))))`,
      ),
    ),
  };
});

const modules = form(fc.array(steps, { minLength: 1, maxLength: 12 }), values).of((body, result) =>
  wat(`(module (import "env" "host" (func $host (param i32) (result i32)))
    (memory (export "memory") 1 6) (table $t 4 funcref) (tag $e (param i32)) (data $d "${"seed".repeat(128)}")
    (global $g (export "g") (mut i32) (i32.const 7)) (global $turns (mut i32) (i32.const 0)) (global $f funcref (ref.func $tail))
    (elem (table $t) (i32.const 0) func $host $twice) (elem (table $t) (i32.const 2) funcref (ref.func $tail))
    (func $twice (param i32) (result i32) (i32.shl (local.get 0) (i32.const 1)))
    (func $tail (param i32) (result i32) (return_call $twice (i32.add (local.get 0) (i32.const 1))))
    (func $begin (global.set $g (i32.const 9))) (start $begin)
    (func (export "main") (param $x i32) (result i32) ${body.join("\n")} ${result}))`),
);

const host = (number) => number ^ 0x55;

/** All that can be seen of a run: its result or its trap, and the state that it leaves. */
function observe({ main, memory, g }, argument) {
  const attempt = () => {
    try {
      return main(argument);
    } catch (error) {
      return String(error);
    }
  };
  return [attempt(), g.value, memory.buffer.byteLength, [...new Uint8Array(memory.buffer, 0, 600)]];
}

test("a rewritten module computes the same, and does so again once it is restored", async () => {
  const property = fc.asyncProperty(modules, fc.integer(), async (bytes, argument) => {
    const { instance } = await WebAssembly.instantiate(bytes, { env: { host } });
    const expected = observe(instance.exports, argument);
    const machine = await Machine.create(await WebAssembly.compile(rewrite(bytes)));
    const image = machine.capture();
    const run = () => {
      machine.attach(new Meter(60_000, DEFAULT_LIMITS), { host });
      machine.call(Added.start);
      return observe(machine.exports, argument);
    };
    expect(run()).toEqual(expected);
    if (!(Added.resettable in machine.exports)) return;
    machine.restore(image);
    expect(run()).toEqual(expected);
  });
  await fc.assert(property, SEED);
});

const damages = fc.array(fc.tuple(fc.constantFrom("set", "insert", "remove", "cut"), fc.nat(), fc.nat(255)), {
  minLength: 1,
  maxLength: 3,
});

function damaged(bytes, edits) {
  const result = [...bytes];
  for (const [kind, place, byte] of edits) {
    const at = place % Math.max(1, result.length);
    if (kind === "cut") result.length = at;
    else result.splice(at, kind === "insert" ? 0 : 1, ...(kind === "remove" ? [] : [byte]));
  }
  return Uint8Array.from(result);
}

test("damaged bytes are refused, unless they are still a module, and then so is what they become", async () => {
  const samples = fc.sample(modules, { ...SEED, numRuns: 20 });
  const seen = new Set();
  const property = fc.asyncProperty(fc.constantFrom(...samples), damages, async (bytes, edits) => {
    const input = damaged(bytes, edits);
    const output = await rewriteChecked(input).catch((error) => error);
    seen.add(output instanceof ModuleError);
    if (!(output instanceof ModuleError))
      expect([WebAssembly.validate(input), WebAssembly.validate(output)]).toEqual([true, true]);
  });
  await fc.assert(property, { ...SEED, numRuns: 3000 });
  expect(seen).toEqual(new Set([true, false]));
});
