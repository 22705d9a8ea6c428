import { basename } from "pathe";
import type { Target } from "../command-line/target.js";
import type { Process } from "../process.js";
import { ModuleError } from "../wasm/binary.js";
import { Added } from "../wasm/rewrite.js";
import { wasiImports } from "./imports.js";
import { onMachine } from "./on-machine.js";

/** Runs a WASI preview 1 command. */
export async function runModule({ bytes, path, argv }: Target & { kind: "wasm" }, process: Process): Promise<number> {
  const { run } = process;
  run.meter.spendOnCall(bytes.length);
  const stock = await run.modules.command(bytes, run.load).catch((error) => {
    if (!(error instanceof ModuleError || error instanceof WebAssembly.CompileError)) throw error;
    return run.meter.stop("start", `cannot start: ${basename(path)} ${error.message}`);
  });
  return onMachine(stock, run.meter, (machine) => {
    machine.attach(run.meter, wasiImports(machine, process, argv));
    machine.call(Added.start);
    machine.call("_start");
    return 0;
  });
}
