import { toBytes, toText } from "../encoding.js";
import type { Imports, Machine } from "../wasm/machine.js";

/** A handle to a JavaScript value inside QuickJS: the address of the box that holds the value. */
export type Value = number;

/** The host functions that QuickJS calls. Their arguments are borrowed: the callback does not own them. */
interface Callbacks {
  /** Called when the guest calls a function that `define` created. QuickJS takes ownership of the returned value. */
  call(name: string, args: Value[]): Value;
  rejection(promise: Value, reason: Value, handled: boolean): void;
  /** Returns `undefined` if an exception is pending. */
  resolve(base: string, specifier: string): string | undefined;
  source(name: string): string | undefined;
}

/** About the most that the stack of a browser's worker allows. Beyond this size, QuickJS throws its own RangeError. */
const STACK_BYTES = 256 * 1024;

/**
 * Wraps the C functions that quickjs-wasi exports. That package's own class is not used, because it creates its own
 * instance, which could not be metered or restored from a memory image.
 */
export class Engine {
  constructor(private readonly machine: Machine) {}

  get #view(): DataView {
    return new DataView(this.machine.memory.buffer);
  }

  #bytesAt(pointer: number, length?: number): Uint8Array {
    return new Uint8Array(this.machine.memory.buffer, pointer >>> 0, length);
  }

  #allocate(bytes: Uint8Array): number {
    const pointer = this.machine.call("wasm_malloc", bytes.length + 1);
    const target = this.#bytesAt(pointer, bytes.length + 1);
    target.set(bytes);
    target[bytes.length] = 0;
    return pointer;
  }

  #withBytes(bytes: Uint8Array, use: (pointer: number, length: number) => number): number {
    const pointer = this.#allocate(bytes);
    const result = use(pointer, bytes.length);
    this.machine.call("wasm_free", pointer);
    return result;
  }

  /** Calls a C function that returns a pointer and writes a length to the address in its second argument. */
  #span(name: string, value: Value): [pointer: number, length: number] {
    let length = 0;
    const pointer = this.#withBytes(new Uint8Array(4), (slot) => {
      const found = this.machine.call(name, value, slot);
      length = this.#view.getUint32(slot, true);
      return found;
    });
    return [pointer, length];
  }

  #cString(pointer: number): string {
    const bytes = this.#bytesAt(pointer);
    return toText(bytes.subarray(0, bytes.indexOf(0)));
  }

  /** The imports of the module, other than WASI. */
  imports(callbacks: Callbacks): Imports {
    return {
      host_get_timezone_offset: () => 0,
      host_interrupt: () => 0,
      host_call: (name: number, length: number, _self: number, count: number, list: number) => {
        const view = this.#view;
        const args = Array.from({ length: count }, (_, index) => view.getUint32(list + index * 4, true));
        return callbacks.call(toText(this.#bytesAt(name, length)), args);
      },
      host_promise_rejection: (promise: Value, reason: Value, handled: number) => {
        callbacks.rejection(promise, reason, handled !== 0);
        this.free(promise, reason);
      },
      host_module_normalize: (base: number, specifier: number) => {
        const name = callbacks.resolve(this.#cString(base), this.#cString(specifier));
        return name === undefined ? 0 : this.#allocate(toBytes(name));
      },
      host_module_load: (name: number, length: number) => {
        const source = callbacks.source(this.#cString(name));
        if (source === undefined) return 0;
        const bytes = toBytes(source);
        this.#view.setUint32(length, bytes.length, true);
        return this.#allocate(bytes);
      },
    };
  }

  /** Creates the QuickJS runtime and its only context. */
  initialize(): void {
    const { machine } = this;
    machine.call("_initialize");
    if (machine.call("qjs_init") !== 0) throw new Error("QuickJS did not start");
    machine.call("qjs_set_max_stack_size", STACK_BYTES);
    machine.call("qjs_set_promise_rejection_handler", 1);
    machine.call("qjs_set_module_loader", 1);
  }

  /** Creates a guest function that calls the host. */
  define(name: string): Value {
    return this.#withBytes(toBytes(name), (...text) => this.machine.call("qjs_new_host_function", ...text, 0));
  }

  /** Runs a script. */
  evaluate(code: string, path: string): Value {
    return this.#withBytes(toBytes(code), (...text) =>
      this.#withBytes(toBytes(path), (name) => this.machine.call("qjs_eval", ...text, name, 0)),
    );
  }

  /** Calls a function. */
  invoke(target: Value, ...args: Value[]): Value {
    const list = new Uint8Array(Uint32Array.from(args).buffer);
    return this.#withBytes(list, (pointer) => this.machine.call("qjs_call", target, target, args.length, pointer));
  }

  property(object: Value, name: string): Value {
    return this.#withBytes(toBytes(name), (pointer) => this.machine.call("qjs_get_prop_string", object, pointer));
  }

  /** Runs pending promise jobs until none is left or one throws. Returns true if one threw. */
  runJobs(): boolean {
    while (this.machine.call("qjs_is_job_pending")) if (this.machine.call("qjs_execute_pending_job") < 0) return true;
    return false;
  }

  /** Whether a call threw. If so, it returned no value and its exception is pending. */
  threw(result: Value): boolean {
    return this.machine.call("qjs_is_exception", result) !== 0;
  }

  takeException(): Value {
    return this.machine.call("qjs_get_exception");
  }

  newString(text: string): Value {
    return this.#withBytes(toBytes(text), (...span) => this.machine.call("qjs_new_string", ...span));
  }

  newBytes(bytes: Uint8Array): Value {
    return this.#withBytes(bytes, (...span) => this.machine.call("qjs_new_array_buffer", ...span));
  }

  readString(value: Value): string {
    const [pointer, length] = this.#span("qjs_get_string_len", value);
    const text = toText(this.#bytesAt(pointer, length));
    if (pointer) this.machine.call("qjs_free_cstring", pointer);
    return text;
  }

  /** Returns a copy of an ArrayBuffer. */
  readBytes(value: Value): Uint8Array {
    return this.#bytesAt(...this.#span("qjs_get_array_buffer", value)).slice();
  }

  free(...values: Value[]): void {
    for (const value of values) this.machine.call("qjs_free_value", value);
  }
}
