import { WASIProcExit } from "@bjorn3/browser_wasi_shim";
import type { Meter } from "../meter.js";
import type { Machine } from "../wasm/machine.js";
import type { Stock } from "../wasm/stock.js";

const MAX_CHARGED_MS = 50;

/** Runs `work` on a clean machine. Returns the code that `work` returns, or the guest's exit code. */
export async function onMachine(
  stock: Stock,
  meter: Meter,
  work: (machine: Machine) => number | Promise<number>,
): Promise<number> {
  // Another run may take the thread while this one waits for its machine.
  const endWait = meter.beginWait(MAX_CHARGED_MS);
  const machine = await stock.take();
  endWait(false);
  try {
    return await work(machine);
  } catch (error) {
    if (error instanceof WASIProcExit) return error.code & 0xff;
    throw error;
  } finally {
    stock.release(machine);
  }
}
