import { type Builtin, Evaluator } from "../evaluate.js";
import { parse } from "../parser.js";
import { COLLECTIONS } from "./collections.js";
import { COMPOSED } from "./composed.js";
import { CONTROL } from "./control.js";
import { DATES } from "./dates.js";
import { MATCHING } from "./matching.js";
import { NUMBERS } from "./numbers.js";
import { TEXT } from "./text.js";

/** A function that is written in jq, and read when it is first called. */
function composed([signature, body]: [string, string]): [string, Builtin] {
  const [name, ...parameters] = signature.split(/[(;]/);
  let program: ReturnType<typeof parse> | undefined;
  const builtin: Builtin = (input, args, world) => {
    program ??= parse(`def ${signature}: ${body};`, (used) => used === "$ENV" || BUILTINS.has(used));
    return program.kind === "define" ? new Evaluator(world).apply(program.definition, input, args) : [];
  };
  return [`${name}/${parameters.length}`, builtin];
}

/** Every function that a program starts with, by name and number of arguments. */
export const BUILTINS: ReadonlyMap<string, Builtin> = new Map([
  ...Object.entries({ ...CONTROL, ...COLLECTIONS, ...TEXT, ...MATCHING, ...NUMBERS, ...DATES }),
  ...Object.entries(COMPOSED).map(composed),
]);
