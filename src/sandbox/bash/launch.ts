import { SMALL_PROGRAMS } from "../programs/small-programs.js";
import { TEXT_PROGRAMS } from "../programs/text-programs.js";
import type { Bytes } from "../system/bytes.js";
import { Context } from "../system/context.js";
import type { Task } from "../system/scheduler.js";
import type { Inherited } from "../system/system.js";

const LOADERS = new Map(Object.entries({ ...SMALL_PROGRAMS, ...TEXT_PROGRAMS }));

/** Runs a command to its end. */
export function* launch([name = "", ...args]: readonly Bytes[], inherited: Inherited, caller: Bytes): Task<number> {
  const { run, scheduler } = inherited.system;
  const load = LOADERS.get(name);
  if (load) return yield* new Context(name, args, inherited).start(yield* scheduler.await(name, load));
  run.notes.lack(name);
  inherited.fds[2]?.write(`${caller}: ${name}: command not found\n`);
  return 127;
}
