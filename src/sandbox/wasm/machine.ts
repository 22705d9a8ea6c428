import type { Meter } from "../meter.js";
import { Added, HOST } from "./rewrite.js";

/** The functions that a module imports, by name. */
export type Imports = Record<string, ((...args: never[]) => unknown) | undefined>;

/** A copy of a machine's complete state. */
export interface Image {
  memory: Uint8Array;
  globals: unknown[];
}

const PAGE = 65_536;
/** The fuel that a guest may use between two checks of the meter. A unit of fuel is about one instruction. */
const SLICE = 500_000;
/** Converts fuel to time on a host whose clock is frozen during a run. */
const FUEL_PER_MS = 2_000_000;

/** An instance of a rewritten module. It serves one run at a time. */
export class Machine {
  /** The functions that the module's imports call during the current run. */
  imports: Imports = {};
  meter: Meter | undefined;
  exports: WebAssembly.Exports = {};
  readonly importNames: string[] = [];
  #globals: WebAssembly.Global[] = [];

  static async create(module: WebAssembly.Module): Promise<Machine> {
    const machine = new Machine();
    const imports: Record<string, WebAssembly.ModuleImports> = {};
    for (const { module: from, name } of WebAssembly.Module.imports(module)) {
      machine.importNames.push(name);
      imports[from] ??= {};
      imports[from][name] = (...args: never[]) => machine.imports[name]?.(...args);
    }
    imports[HOST] = { refuel: () => machine.#refuel(), grow: (pages: number) => machine.#grow(pages >>> 0) };
    machine.exports = (await WebAssembly.instantiate(module, imports)).exports;
    for (const name in machine.exports) {
      if (name.startsWith(Added.global)) machine.#globals.push(machine.exports[name] as WebAssembly.Global);
    }
    return machine;
  }

  get memory(): WebAssembly.Memory {
    return this.exports[Added.memory] as WebAssembly.Memory;
  }

  get #fuel(): WebAssembly.Global {
    return this.exports[Added.fuel] as WebAssembly.Global;
  }

  get #pages(): WebAssembly.Global {
    return this.exports[Added.pages] as WebAssembly.Global;
  }

  /** If the meter throws, the fuel stays empty. A guest that catches the error gets it again at its next charge. */
  #refuel(): void {
    const spent = SLICE - this.#fuel.value;
    this.#fuel.value = -1;
    this.meter?.spend(spent / FUEL_PER_MS);
    this.#fuel.value = SLICE;
  }

  #grow(pages: number): number {
    const before: number = this.#pages.value;
    const { meter } = this;
    meter?.spendOnCall();
    if (meter && (before + pages) * PAGE > meter.limits.memoryBytes) meter.overflow("memory");
    try {
      this.#extendTo((before + pages) * PAGE);
    } catch {
      // The new size exceeds the maximum that the module declares.
      return -1;
    }
    return before;
  }

  #extendTo(bytes: number): void {
    const lacking = bytes - this.memory.buffer.byteLength;
    if (lacking > 0) this.memory.grow(lacking / PAGE);
    this.#pages.value = bytes / PAGE;
  }

  /** Assigns the machine to a run. */
  attach(meter: Meter, imports: Imports): void {
    this.meter = meter;
    this.imports = imports;
    this.#fuel.value = SLICE;
    if (this.#pages.value * PAGE > meter.limits.memoryBytes) meter.overflow("memory");
  }

  /** Calls an export, if there is one. */
  call(name: string, ...args: number[]): number {
    return (this.exports[name] as ((...args: number[]) => number) | undefined)?.(...args) ?? 0;
  }

  /** Calls a function through a C function pointer. */
  callPointer(pointer: number, ...args: number[]): number {
    return (this.exports[Added.table] as WebAssembly.Table).get(pointer)(...args);
  }

  capture(): Image {
    const memory = new Uint8Array(this.memory.buffer, 0, this.#pages.value * PAGE).slice();
    return { memory, globals: this.#globals.map(({ value }) => value) };
  }

  /** Overwrites every byte and every global, so that nothing of an earlier run is left. */
  restore({ memory, globals }: Image): void {
    this.#extendTo(memory.length);
    const bytes = new Uint8Array(this.memory.buffer);
    bytes.set(memory);
    bytes.fill(0, memory.length);
    for (const [index, global] of this.#globals.entries()) global.value = globals[index];
  }
}
