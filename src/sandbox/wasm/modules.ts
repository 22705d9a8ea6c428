import { type InterpreterName, installAdvice, type ModuleSources } from "../interpreters.js";
import type { Meter } from "../meter.js";
import type { Notes } from "../notes.js";
import { assertCommand } from "../wasi/command.js";
import { ModuleError } from "./binary.js";
import { contentKey, rewriteChecked } from "./prepare.js";
import { Added, isRewritten, rewrite } from "./rewrite.js";
import { Stock } from "./stock.js";

/** Waits for an interpreter or a module to load. The wait does not count towards the run's timeout. */
export type Load = <T>(work: () => Promise<T>) => Promise<T>;

const MAX_MODULES = 32;

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  const [left, right] = [new DataView(a.buffer, a.byteOffset), new DataView(b.buffer, b.byteOffset)];
  let at = 0;
  for (; at + 4 <= a.length; at += 4) if (left.getInt32(at, true) !== right.getInt32(at, true)) return false;
  for (; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

/** The compiled code of one executor, which its runs share. */
export class Modules {
  /** The most recently used comes first. */
  #commands: { bytes: Uint8Array; stock: Stock }[] = [];
  #interpreters = new Map<InterpreterName, Stock>();
  #starting = new Map<InterpreterName, Promise<Stock>>();
  #used = new Set<Stock>();

  constructor(private readonly sources: ModuleSources) {}

  #prepared(key: string): WebAssembly.Module | undefined {
    const module = this.sources.modules?.[key];
    if (!module || WebAssembly.Module.exports(module).some(({ name }) => name === Added.fuel)) return module;
    throw new ModuleError("was not prepared by this version of skillrig (bundle it again)");
  }

  async #compile(bytes: Uint8Array): Promise<WebAssembly.Module> {
    const module = this.sources.modules
      ? this.#prepared(contentKey(bytes))
      : await WebAssembly.compile(await rewriteChecked(bytes));
    if (!module) throw new ModuleError("is not among the modules that were prepared for this host (bundle it again)");
    assertCommand(module);
    return module;
  }

  /** Returns the machine supply for a WASI command. The same bytes are compiled only once. Throws a `ModuleError`. */
  async command(bytes: Uint8Array, compile: Load): Promise<Stock> {
    const index = this.#commands.findIndex((known) => sameBytes(known.bytes, bytes));
    let known = index < 0 ? undefined : this.#commands.splice(index, 1)[0];
    if (!known) {
      const copy = new Uint8Array(bytes);
      known = { bytes: copy, stock: new Stock(await compile(() => this.#compile(copy))) };
    }
    if (this.#commands.unshift(known) > MAX_MODULES) this.#used.delete(this.#commands.pop()?.stock ?? known.stock);
    this.#used.add(known.stock);
    return known.stock;
  }

  async #loadInterpreter(name: InterpreterName): Promise<WebAssembly.Module> {
    const { modules, loadInterpreter } = this.sources;
    const prepared = this.#prepared(name);
    if (prepared) return prepared;
    if (modules) throw new Error(`this host was bundled without the ${name} interpreter (bundle it again)`);
    const bytes = await (loadInterpreter ?? (await import("#sandbox/installed")).loadInterpreter)(name);
    if (!bytes) throw new Error(installAdvice(name));
    return WebAssembly.compile(isRewritten(bytes) ? new Uint8Array(bytes) : rewrite(bytes));
  }

  /**
   * Returns the machine supply for an interpreter. `boot` is called once, to create the state that every run starts in.
   */
  async interpreter(
    name: InterpreterName,
    run: { meter: Meter; notes: Notes; load: Load },
    boot: (stock: Stock) => Promise<void>,
  ): Promise<Stock> {
    const start = async () => {
      const stock = new Stock(await this.#loadInterpreter(name));
      await boot(stock);
      this.#interpreters.set(name, stock);
      return stock;
    };
    const stock =
      this.#interpreters.get(name) ??
      (await run.load(() => {
        const starting = this.#starting.get(name) ?? start().finally(() => this.#starting.delete(name));
        this.#starting.set(name, starting);
        return starting.catch((error: Error) => {
          run.notes.lack(name === "python" ? "python3" : "node");
          return run.meter.stop("start", `cannot start: ${error.message}`);
        });
      }));
    this.#used.add(stock);
    return stock;
  }

  /** Prepares a machine for each module that has run since the last refill. */
  async refill(): Promise<void> {
    for (const stock of this.#used) {
      this.#used.delete(stock);
      // An error here occurs again in the next run that needs the machine, and that run reports it.
      await stock.refill().catch(() => {});
    }
  }
}
