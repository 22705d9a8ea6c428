import guest from "#sandbox/python";
import type { Interpretation } from "../command-line/arguments.js";
import { toBytes, toText } from "../encoding.js";
import { Content } from "../files/content.js";
import { FileError } from "../files/errors.js";
import { StreamHandle } from "../files/handles.js";
import { Input, newProcessId, type Process, type Run } from "../process.js";
import { bootProcess } from "../run.js";
import { wasiImports } from "../wasi/imports.js";
import { onMachine } from "../wasi/on-machine.js";
import type { Machine } from "../wasm/machine.js";
import type { Stock } from "../wasm/stock.js";

/** A guest function, as three addresses: the `tp_call` slot of its type, the function, and an empty tuple. */
type Callable = number[];

/** Preloading the common modules takes as long as several normal runs, so a process that runs one hook skips it. */
const RUNS_BEFORE_PRELOAD = 3;

const started = new WeakMap<Stock, { serve: Callable; preload: Callable; runs: number }>();

class Booted extends Error {}

function call(machine: Machine, [slot = 0, ...args]: Callable): number {
  return machine.callPointer(new DataView(machine.memory.buffer).getUint32(slot, true), ...args, 0);
}

/**
 * CPython exports only `_start`, so the host cannot ask it to start up and then wait. Instead, its first script prints
 * the addresses of two functions, and the host then stops it inside a host call. To CPython, a later call to one of
 * those functions looks like a callback from that host call, because the saved memory has all of its state, including
 * its C stack.
 */
async function boot(stock: Stock, run: Run): Promise<void> {
  const [stdout, stderr] = [new Content(), new Content()];
  const process = bootProcess(run, stdout, stderr);
  const machine = await stock.take();
  const imports = wasiImports(machine, process, ["python3", "-B", "-X", "utf8", "-c", guest], { isPython: true });
  const { clock_time_get: readClock } = imports;
  imports.clock_time_get = (...args) => {
    if (stdout.size > 0) throw new Booted();
    return readClock?.(...args);
  };
  machine.attach(process.run.meter, imports);
  try {
    machine.call("_start");
  } catch (error) {
    if (!(error instanceof Booted)) throw new Error(`Python did not start: ${toText(stderr.bytes) || error}`);
  }
  const pointers = toText(stdout.bytes).split(" ").map(Number);
  started.set(stock, { serve: pointers.slice(0, 3), preload: pointers.slice(3), runs: 0 });
  stock.startFrom(machine);
}

async function preload(stock: Stock, run: Run, callable: Callable): Promise<void> {
  const process = bootProcess(run, new Content(), new Content());
  const machine = await stock.take();
  machine.attach(process.run.meter, wasiImports(machine, process, [], { isPython: true }));
  if (call(machine, callable) !== 0) stock.startFrom(machine);
}

/** A script can write anything to the guest's channel, so an unknown kind of note counts as a missing feature. */
function takeNote(line: string, { notes, files }: Run): void {
  const name = line.slice(line.indexOf(":") + 1);
  if (line.startsWith("fakeValue:")) notes.fakeValue(name);
  else if (line.startsWith("chmod:"))
    files.setAttribute(name.slice(name.indexOf(" ") + 1), "mode", Number.parseInt(name, 8));
  else notes.lack(name);
}

/** A script's real folder, and the Python files in it. The guest would need a call for each part of each path. */
function surroundingsOf(script: string, { run: { files }, cwd }: Process): [folder: string, names: string] {
  try {
    const path = files.realPath(script.startsWith("/") ? script : `${cwd}/${script}`);
    const folder = path.slice(0, path.lastIndexOf("/")) || "/";
    const names = files.list(folder).map(({ name }) => name);
    return [folder, names.filter((name) => name.endsWith(".py")).join("/")];
  } catch (error) {
    // The guest reports a script that cannot be opened.
    if (error instanceof FileError) return [cwd, ""];
    throw error;
  }
}

/** Runs `python3`. */
export async function runPython({ source, args, options }: Interpretation, process: Process): Promise<number> {
  const { run, cwd, env } = process;
  const stock = await run.modules.interpreter("python", run, (fresh) => boot(fresh, run));
  const state = started.get(stock);
  if (!state) throw new Error("Python did not start");
  if (state.runs++ === RUNS_BEFORE_PRELOAD) await run.load(() => preload(stock, run, state.preload));

  const argv = [source.from === "text" ? "-c" : source.value, ...args];
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  const surroundings =
    source.from === "file" && !options.includes("-P") ? surroundingsOf(source.value, process) : ["", ""];
  const job = [
    source.from,
    source.value,
    cwd,
    options.join(" "),
    newProcessId(),
    ...surroundings,
    argv.length,
    ...argv,
    ...variables,
  ];
  const input = new Input(toBytes(job.map((field) => String(field).replaceAll("\0", "")).join("\0")));
  const devices = new Map([["/dev/host", new StreamHandle(input, { write: (line) => takeNote(toText(line), run) })]]);
  return onMachine(stock, run.meter, (machine) => {
    machine.attach(run.meter, wasiImports(machine, process, argv, { devices, isPython: true }));
    call(machine, state.serve);
    // `serve` always ends by exiting. If it returns, an error occurred outside the script.
    return run.meter.stop("crash", "crashed Python");
  });
}
