import type { InterpreterLoader } from "./interpreters.js";

/** What `#sandbox/installed` is on a host with no installed packages to read. Node has its own. */
export const loadInterpreter: InterpreterLoader = async (name) => {
  throw new Error(`the sandbox has no ${name} interpreter here (give it loadInterpreter or modules)`);
};
