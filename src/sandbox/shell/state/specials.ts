// The variables that bash provides. Each is worked out when it is read, so a shell starts with almost none.
import type { Bytes } from "../../system/bytes.js";
import { ShellArray } from "./array.js";
import { SET_OPTIONS, SHOPT_OPTIONS } from "./options.js";
import type { Shell } from "./shell.js";
import type { Variable } from "./variables.js";

/** The version of bash that we follow. */
export const VERSION = "5.2.15(1)-release";
const MACHINE = "x86_64-pc-linux-gnu";

const scalar = (value: Bytes | number | undefined, flags = ""): Variable => ({ value: value?.toString(), flags });
const list = (values: readonly (Bytes | number)[], flags = "a"): Variable => ({
  value: ShellArray.of(values.map(String)),
  flags,
});
const now = ({ meter }: Shell) => Date.now() + meter.skippedMs;
const enabled = ({ options }: Shell, names: string[]) =>
  scalar(names.filter((name) => options.has(name)).join(":"), "r");

/** bash's generator, so that a script which sets a seed gets the same numbers. */
function random(shell: Shell): number {
  if (shell.randomSeed === undefined) return Math.floor(Math.random() * 32768);
  shell.randomSeed = ((shell.randomSeed || 123459876) * 16807) % 0x7fffffff;
  return ((shell.randomSeed >> 16) ^ shell.randomSeed) & 0x7fff;
}

/** The calls from the innermost out. A script in a file is the outermost. */
function calls({ frames, startedWith, name }: Shell) {
  const main = startedWith ? [] : [{ name: "main", file: name, line: () => 0 }];
  return [...main, ...frames].reverse();
}

type Table = Record<string, (shell: Shell) => Variable>;

/** These change by themselves, so assigning to one does not replace it. */
const CHANGING = new Map(
  Object.entries({
    _: (shell) => scalar(shell.lastArgument),
    BASHPID: (shell) => scalar(shell.pid, "i"),
    BASH_COMMAND: ({ interrupted, source, position }) =>
      scalar(interrupted?.command ?? source.text.slice(position.pos, position.end)),
    BASH_LINENO: (shell) => list(calls(shell).map(({ line }) => line())),
    BASH_SOURCE: (shell) => list(calls(shell).map(({ file }) => file ?? "environment")),
    BASH_SUBSHELL: (shell) => scalar(shell.subshells),
    DIRSTACK: (shell) => list([shell.cwd, ...shell.folderStack]),
    EPOCHREALTIME: (shell) => scalar((now(shell) / 1000).toFixed(6)),
    EPOCHSECONDS: (shell) => scalar(Math.floor(now(shell) / 1000)),
    FUNCNAME: (shell) =>
      shell.frames.some(({ isFunction }) => isFunction)
        ? list(calls(shell).map(({ name }) => name))
        : scalar(undefined, "a"),
    LINENO: (shell) => scalar(shell.lineHere()()),
    PIPESTATUS: (shell) => list(shell.pipeStatus),
    RANDOM: (shell) => scalar(random(shell), "i"),
    SECONDS: (shell) => scalar(Math.floor((shell.meter.elapsedMs - shell.startedMs) / 1000), "i"),
    SRANDOM: () => scalar(crypto.getRandomValues(new Uint32Array(1))[0], "i"),
  } satisfies Table),
);

const FIXED = new Map(
  Object.entries({
    BASH: () => scalar("/usr/bin/bash"),
    BASHOPTS: (shell) => enabled(shell, SHOPT_OPTIONS),
    BASH_VERSINFO: () => list([5, 2, 15, 1, "release", MACHINE], "ar"),
    BASH_VERSION: () => scalar(VERSION),
    OPTERR: () => scalar(1),
    OPTIND: () => scalar(1, "i"),
    PPID: () => scalar(1, "ir"),
    PS4: () => scalar("+ "),
    SHELL: () => scalar("/bin/bash"),
    SHELLOPTS: (shell) => enabled(shell, SET_OPTIONS),
    TERM: () => scalar("dumb"),
  } satisfies Table),
);

/** These describe the machine or the user, so a script that reads one gets a warning. */
const ABOUT_MACHINE = new Map(
  Object.entries({
    EUID: () => scalar(1000, "ir"),
    GROUPS: () => list([1000]),
    HOSTNAME: () => scalar("localhost"),
    HOSTTYPE: () => scalar("x86_64"),
    MACHTYPE: () => scalar(MACHINE),
    OSTYPE: () => scalar("linux-gnu"),
    UID: () => scalar(1000, "ir"),
  } satisfies Table),
);

const LACKING = /^BASH_(ALIASES|ARGC|ARGV0?|CMDS|EXECUTION_STRING)$/;

/** The names of them all. */
export const SPECIAL_NAMES = [...CHANGING.keys(), ...FIXED.keys(), ...ABOUT_MACHINE.keys()];

/** Whether bash keeps a variable up to date by itself. */
export const isChanging = (shell: Shell, name: string): boolean => CHANGING.has(name) && !shell.unsetSpecials.has(name);

/** A variable of the script's, or else one that bash provides. With `isRead`, the script is about to use its value. */
export function findVariable(shell: Shell, name: string, isRead = true): Variable | undefined {
  const variable = shell.variables.get(name);
  const { notes } = shell.system.run;
  if (variable) {
    if (name === "USER" && isRead && variable.value === "sandbox") notes.fakeValue("$USER");
    return variable;
  }
  if (shell.unsetSpecials.has(name)) return undefined;
  if (isRead && ABOUT_MACHINE.has(name)) notes.fakeValue(`$${name}`);
  if (isRead && LACKING.test(name)) notes.lack(`bash's $${name}`);
  return (CHANGING.get(name) ?? FIXED.get(name) ?? ABOUT_MACHINE.get(name))?.(shell);
}
