import type { InterpreterLoader } from "./interpreters.js";

/** The version of `#sandbox/installed` for a host that cannot read installed packages. Node has its own version. */
export const loadInterpreter: InterpreterLoader = async (name) => {
  throw new Error(`the sandbox has no ${name} interpreter here (set the loadInterpreter or modules option)`);
};
