import { MIB } from "../../execution/executor.js";
import { type Image, Machine } from "./machine.js";
import { Added } from "./rewrite.js";

/** Past this, copying a module's first memory takes longer than making a new instance. */
const MAX_PLAIN_IMAGE = MIB / 2;
/** How much more memory than its image an interpreter's machine may keep between runs. */
const MAX_SLACK = 16 * MIB;

/** Supplies machines of one module, each as if new, and keeps one ready. */
export class Stock {
  #image: Image | undefined;
  #slack = 0;
  #used: Machine | undefined;
  #ready: Machine | undefined;

  constructor(readonly module: WebAssembly.Module) {}

  /**
   * Has every later run begin where this machine now is. Such a machine is reused even after its memory has grown,
   * which only code that reads past its own memory could tell, so this is for the interpreters alone.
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

  /** A machine that no run has touched, or none that anything is left of. */
  take(): Machine | Promise<Machine> {
    const ready = this.#ready;
    this.#ready = undefined;
    return ready ?? this.#make();
  }

  /** Takes a machine back, in whatever state. */
  release(machine: Machine): void {
    machine.meter = undefined;
    machine.imports = {};
    const room = this.#image ? this.#image.memory.length + this.#slack : -1;
    if (machine.memory.buffer.byteLength <= room) this.#used = machine;
  }

  /** Does now what the next `take` would have to. */
  async refill(): Promise<void> {
    if (this.#ready) return;
    const image = this.#image;
    const machine = await this.#make();
    if (image === this.#image || this.#slack === 0) this.#ready = machine;
  }
}
