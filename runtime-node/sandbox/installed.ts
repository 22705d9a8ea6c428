import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { INTERPRETER_FILES, type InterpreterLoader } from "../../src/sandbox/interpreters.js";

/** Reads an interpreter from its package. On Node, this is `#sandbox/installed`. */
export const loadInterpreter: InterpreterLoader = async (name) => {
  try {
    return await readFile(createRequire(import.meta.url).resolve(INTERPRETER_FILES[name]));
  } catch (error) {
    if ((error as { code?: string }).code === "MODULE_NOT_FOUND") return undefined;
    throw error;
  }
};
