import { WASIProcExit } from "@bjorn3/browser_wasi_shim";
import type { Machine } from "../wasm/machine.js";
import type { Stock } from "../wasm/stock.js";

/** Lends `work` a fresh machine. Gives the code that it returns, or that the guest exits with. */
export async function onMachine(stock: Stock, work: (machine: Machine) => number | Promise<number>): Promise<number> {
  const machine = await stock.take();
  try {
    return await work(machine);
  } catch (error) {
    if (error instanceof WASIProcExit) return error.code & 0xff;
    throw error;
  } finally {
    stock.release(machine);
  }
}
