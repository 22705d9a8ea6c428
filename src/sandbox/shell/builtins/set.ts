// `set`, `shopt`, `shift` and `getopts`: the shell's options and arguments.
import type { Bytes } from "../../system/bytes.js";
import { Failure } from "../../system/errors.js";
import { ShellError } from "../control.js";
import { assign, isName, readText, variableNames } from "../state/access.js";
import { listText } from "../state/declaration.js";
import { LACKING_OPTIONS, LETTERS, SET_OPTIONS, SHOPT_OPTIONS } from "../state/options.js";
import type { Shell } from "../state/shell.js";
import { findVariable } from "../state/specials.js";
import { quoteIfNeeded } from "../syntax/quote.js";
import { type Builtin, badName, parseInteger, readFlags } from "./builtin.js";

/** Prints every variable that has a value. */
export function printVariables(shell: Shell): number {
  const { utf8 } = shell;
  for (const name of variableNames(shell)) {
    const value = findVariable(shell, name, false)?.value;
    if (value !== undefined)
      shell.print(`${name}=${typeof value === "string" ? quoteIfNeeded(value, utf8) : listText(value, utf8)}\n`);
  }
  return 0;
}

function changeOption(shell: Shell, name: string, on: boolean): void {
  if (LACKING_OPTIONS.has(name) && shell.options.has(name) !== on) shell.system.run.notes.lack(`bash's option ${name}`);
  shell.setOption(name, on);
}

function printOption(shell: Shell, name: string, asCommand: boolean): void {
  const on = shell.options.has(name);
  const command = SET_OPTIONS.includes(name) ? `set ${on ? "-" : "+"}o` : `shopt ${on ? "-s" : "-u"}`;
  shell.print(asCommand ? `${command} ${name}\n` : `${name.padEnd(15)}\t${on ? "on" : "off"}\n`);
}

/** `set`. */
export const set: Builtin = (shell, args) => {
  if (args.length === 0) return printVariables(shell);
  const changes: [name: string, on: boolean][] = [];
  let at = 0;
  let replaces = false;
  for (let word = args[0]; word !== undefined && /^[-+]/.test(word); word = args[at]) {
    at++;
    replaces = word === "--";
    if (word === "-") changes.push(["xtrace", false]);
    if (word === "-" || replaces) break;
    const on = word.startsWith("-");
    for (const letter of word.slice(1)) {
      if (letter === "o" && /^([-+]|$)/.test(args[at] ?? "")) {
        for (const name of SET_OPTIONS) printOption(shell, name, !on);
        continue;
      }
      const name = letter === "o" ? args[at++] : LETTERS.get(letter);
      if (name === undefined) throw new Failure(`${word[0]}${letter}: invalid option`, 2);
      changes.push([name, on]);
    }
  }
  for (const [name, on] of changes) {
    if (!SET_OPTIONS.includes(name)) throw new Failure(`${name}: invalid option name`, 2);
    changeOption(shell, name, on);
  }
  if (replaces || at < args.length) {
    shell.args = args.slice(at);
    shell.variables.holdArguments(shell.args.reduce((sum, arg) => sum + arg.length + 8, 0));
  }
  return 0;
};

/** `shopt`. */
export const shopt: Builtin = (shell, args) => {
  const { flags, operands } = readFlags(args, "opqsu");
  if (flags.has("s") && flags.has("u")) throw new Failure("cannot set and unset shell options simultaneously");
  const known = flags.has("o") ? SET_OPTIONS : SHOPT_OPTIONS;
  const wanted = flags.has("s") ? true : flags.has("u") ? false : undefined;
  const isListing = operands.length === 0;
  let status = 0;
  for (const name of isListing ? known : operands) {
    const on = shell.options.has(name);
    if (!known.includes(name)) {
      shell.warn(`shopt: ${name}: invalid shell option name`);
      status = 1;
    } else if (wanted !== undefined && !isListing) changeOption(shell, name, wanted);
    else {
      if (!flags.has("q") && on === (wanted ?? on)) printOption(shell, name, flags.has("p"));
      if (!on && !isListing) status = 1;
    }
  }
  return status;
};

/** `shift`. */
export const shift: Builtin = (shell, args) => {
  const [word = "1", another] = args[0] === "--" ? args.slice(1) : args;
  const count = parseInteger(word);
  if (count === undefined) throw new Failure(`${word}: numeric argument required`);
  if (another !== undefined) throw new ShellError("shift: too many arguments");
  if (count < 0) throw new Failure(`${word}: shift count out of range`);
  if (count > shell.args.length) return 1;
  shell.meter.step(shell.args.length / 64);
  shell.args = shell.args.slice(Number(count));
  return 0;
};

/** `getopts`. */
export const getopts: Builtin = (shell, args) => {
  const [letters, name, ...given] = readFlags(args, "").operands;
  if (letters === undefined || name === undefined) throw new Failure("usage: getopts optstring name [arg ...]", 2);
  const words = given.length > 0 ? given : shell.args;
  const isSilent = letters.startsWith(":");
  let index = Math.max(1, Number(parseInteger(readText(shell, "OPTIND") ?? "") ?? 1));
  const word = words[index - 1] ?? "";
  let offset = shell.optionOffset < word.length ? shell.optionOffset || 1 : 1;
  const finish = (option: Bytes, value: Bytes | undefined, status = 0) => {
    assign(shell, { name: "OPTIND" }, String(index));
    shell.optionOffset = offset;
    if (value === undefined) shell.variables.remove("OPTARG");
    else assign(shell, { name: "OPTARG" }, value);
    if (!isName(name)) throw badName(name);
    assign(shell, { name }, option);
    return status;
  };
  if (!/^-./s.test(word) || word === "--") {
    index = Math.min(index + (word === "--" ? 1 : 0), words.length + 1);
    offset = 0;
    return finish("?", undefined, 1);
  }
  const letter = word.charAt(offset++);
  const isKnown = letter !== ":" && letters.includes(letter);
  const takesValue = isKnown && letters.includes(`${letter}:`);
  const attached = word.slice(offset);
  if (takesValue || !attached) [index, offset] = [index + 1, 0];
  const value = takesValue ? attached || words[index - 1] : undefined;
  if (value !== undefined && !attached) index++;
  if (isKnown && (value !== undefined || !takesValue)) return finish(letter, value);
  if (isSilent) return finish(isKnown ? ":" : "?", letter);
  const problem = isKnown ? "option requires an argument" : "illegal option";
  if (readText(shell, "OPTERR") !== "0") shell.printError(`${shell.name}: ${problem} -- ${letter}\n`);
  return finish("?", undefined);
};
