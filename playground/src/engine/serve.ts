import { messageOf, SkillrigError } from "../../../src/base/errors.js";
import { createWorkerSandbox } from "../../../src/sandbox/pool/web.js";
import { Engine } from "./engine.js";
import { hasPython } from "./interpreters.js";
import type { Call, Reply } from "./messages.js";
import { spawn } from "./spawn.js";

let engine: Engine | undefined;

/** Handles one of the page's calls. */
export async function answer({ id, script, method, args }: Call): Promise<Reply> {
  engine ??= new Engine((fs) => createWorkerSandbox({ fs, createWorker: () => spawn(script, "sandbox") }), hasPython);
  try {
    return { id, value: await Reflect.apply(engine[method], engine, args) };
  } catch (error) {
    return { id, error: { message: messageOf(error), hint: error instanceof SkillrigError ? error.hint : undefined } };
  }
}
