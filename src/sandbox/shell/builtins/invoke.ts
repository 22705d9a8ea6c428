import type { Bytes } from "../../system/bytes.js";
import { Failure, reasonOf, Unsupported } from "../../system/errors.js";
import type { Task } from "../../system/scheduler.js";
import { ShellError } from "../control.js";
import type { Shell } from "../state/shell.js";
import type { Builtin, Lists } from "./builtin.js";
import { declare, unset } from "./declare.js";
import { calculateAll, caller, exec, exit, jump, leave, runText, source } from "./flow.js";
import { cd, dirs, popd, pushd, pwd, umask } from "./folders.js";
import { disown, kill, listJobs, trap, wait } from "./jobs.js";
import { alias, builtin, command, compgen, hash, type, unalias } from "./lookup.js";
import { echo, printf } from "./print.js";
import { mapfile, read } from "./read.js";
import { getopts, set, shift, shopt } from "./set.js";
import { test } from "./test.js";

const lacking: Builtin = (_shell, _args, name) => {
  throw new Unsupported(`bash's ${name}`);
};

const TABLE: [names: string, run: Builtin][] = [
  [": true", () => 0],
  ["false", () => 1],
  [". source", source],
  ["[ test", test],
  ["break continue", jump],
  ["declare export local readonly typeset", declare],
  ["eval", runText],
  ["jobs", listJobs],
  ["let", calculateAll],
  ["mapfile readarray", mapfile],
  ["return", leave],
  ...Object.entries({ alias, builtin, caller, cd, command, compgen, dirs, disown, echo, exec, exit, getopts, hash }),
  ...Object.entries({
    kill,
    popd,
    printf,
    pushd,
    pwd,
    read,
    set,
    shift,
    shopt,
    trap,
    type,
    umask,
    unalias,
    unset,
    wait,
  }),
  ["bg bind complete compopt enable fc fg help history logout suspend times ulimit", lacking],
];

/** All of bash's builtins by name. */
export const BUILTINS = new Map(TABLE.flatMap(([names, run]) => names.split(" ").map((name) => [name, run])));

/** A builtin fails with an error in a value that it was given. These errors drop the rest of the line instead. */
const DROPS_LINE = /^(exit|return|break|continue|shift|eval|source|\.|command|builtin)$/;

/** Runs a builtin or a program. */
export function* invoke(shell: Shell, argv: Bytes[], lists?: Lists): Task<number> {
  const [name = ""] = argv;
  const run = BUILTINS.get(name);
  if (!run) {
    try {
      return yield* shell.system.launch(argv, shell.inherited(), () => shell.messagePrefix, shell.setting("PATH"));
    } catch (error) {
      return shell.catchSignal(error);
    }
  }
  try {
    const result = run(shell, argv.slice(1), name, lists);
    return typeof result === "number" ? result : yield* result;
  } catch (error) {
    if (error instanceof ShellError && (error.fatal || DROPS_LINE.test(name))) throw error;
    const isReported = error instanceof Failure || error instanceof ShellError;
    shell.warn(`${name}: ${isReported ? error.message : `write error: ${reasonOf(error)}`}`);
    return error instanceof Failure ? error.status : 1;
  }
}
