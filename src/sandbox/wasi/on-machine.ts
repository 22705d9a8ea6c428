import { WASIProcExit } from "@bjorn3/browser_wasi_shim";
import type { Machine } from "../wasm/machine.js";
import type { Stock } from "../wasm/stock.js";

/** Runs `work` on a clean machine. Returns the code that `work` returns, or the guest's exit code. */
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
