import { MIB } from "../../execution/executor.js";
import { type Image, Machine } from "./machine.js";
import { Added } from "./rewrite.js";

/** Above this size, copying a module's initial memory takes longer than creating a new instance. */
const MAX_PLAIN_IMAGE = MIB / 2;
/** How much more memory than its image an interpreter's machine may keep between runs. */
const MAX_SLACK = 16 * MIB;

/** Supplies machines for one module, each in a clean state, and keeps one ready. */
export class Stock {
  #image: Image | undefined;
  #slack = 0;
  #used: Machine | undefined;
  #ready: Machine | undefined;

  constructor(readonly module: WebAssembly.Module) {}

  /**
   * Makes every later run start from this machine's current state. Such a machine is reused even after its memory has
   * grown. Code that reads beyond its own memory could detect that, so use this only for the interpreters.
   */
  startFrom(machine: Machine): void {
    this.#image = machine.capture();
    this.#slack = MAX_SLACK;
    this.#ready = undefined;
    this.release(machine);
  }

  async #make(): Promise<Machine> {
    const used = this.#used;
    this.#used = undefined;
    const machine = used ?? (await Machine.create(this.module));
    if (this.#image && (used || this.#slack > 0)) machine.restore(this.#image);
    else if (Added.resettable in machine.exports && machine.memory.buffer.byteLength <= MAX_PLAIN_IMAGE) {
      this.#image ??= machine.capture();
    }
    return machine;
  }

  /** Returns a machine that is new, or that was reset so that nothing of an earlier run remains. */
  take(): Machine | Promise<Machine> {
    const ready = this.#ready;
    this.#ready = undefined;
    return ready ?? this.#make();
  }

  /** Takes a machine back, in any state. */
  release(machine: Machine): void {
    machine.meter = undefined;
    machine.imports = {};
    const room = this.#image ? this.#image.memory.length + this.#slack : -1;
    if (machine.memory.buffer.byteLength <= room) this.#used = machine;
  }

  /** Prepares a machine now, so that the next `take` does not have to. */
  async refill(): Promise<void> {
    if (this.#ready) return;
    const image = this.#image;
    const machine = await this.#make();
    if (image === this.#image || this.#slack === 0) this.#ready = machine;
  }
}
