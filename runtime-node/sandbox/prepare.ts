import { SkillrigError } from "../../src/base/errors.js";
import { type InterpreterName, installAdvice } from "../../src/sandbox/interpreters.js";
import type { PreparedModule } from "../../src/sandbox/wasm/prepare.js";
import { rewrite } from "../../src/sandbox/wasm/rewrite.js";
import { loadInterpreter } from "./installed.js";

/**
 * Returns an installed interpreter, rewritten for the sandbox and without debug sections. Pass it in `modules`, or
 * serve it to a browser.
 */
export async function prepareInterpreter(name: InterpreterName): Promise<PreparedModule> {
  const bytes = await loadInterpreter(name);
  if (!bytes) throw new SkillrigError("BAD_INPUT", `Cannot continue: ${installAdvice(name)}.`);
  return { key: name, bytes: rewrite(bytes) };
}
