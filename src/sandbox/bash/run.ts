import { standardHandles } from "../files/handles.js";
import type { Process } from "../process.js";
import { encode } from "../system/bytes.js";
import { Scheduler } from "../system/scheduler.js";
import { HandleStream } from "../system/streams.js";
import { launch } from "./launch.js";

/** Runs a command line with the sandbox's shell and programs. */
export function runCommand(argv: readonly string[], process: Process): Promise<number> {
  const { run, cwd, depth } = process;
  const system = { run, scheduler: new Scheduler(run), launch };
  const env = new Map(Object.entries(process.env).map(([name, value]) => [encode(name), encode(value)]));
  const fds = standardHandles(process).map((handle) => new HandleStream(handle, run.meter));
  return system.scheduler.complete(launch(argv.map(encode), { system, env, cwd: encode(cwd), fds, depth }, "bash"));
}
