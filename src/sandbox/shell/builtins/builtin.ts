import type { Bytes } from "../../system/bytes.js";
import { Failure } from "../../system/errors.js";
import type { Task } from "../../system/scheduler.js";
import type { Element } from "../state/access.js";
import type { Shell } from "../state/shell.js";

/** The expanded lists of arguments such as `name=(…)`, by their place in the command line. */
export type Lists = Map<number, Element[]>;

/** A command that the shell runs itself. It returns its status, or throws a `Failure`. */
export type Builtin = (shell: Shell, args: Bytes[], name: Bytes, lists?: Lists) => Task<number> | number;

/** Reads a builtin's options, which end at the first operand. In `letters`, a colon marks one that takes a value. */
export function readFlags(args: readonly Bytes[], letters: string): { flags: Map<string, Bytes>; operands: Bytes[] } {
  const flags = new Map<string, Bytes>();
  let at = 0;
  for (let word = args[0]; word !== undefined && /^-./s.test(word); word = args[at]) {
    at++;
    if (word === "--") break;
    for (let index = 1; index < word.length; index++) {
      const letter = word.charAt(index);
      if (letter === ":" || !letters.includes(letter)) throw new Failure(`-${letter}: invalid option`, 2);
      const takesValue = letters.includes(`${letter}:`);
      const value = takesValue ? word.slice(index + 1) || args[at++] : "";
      if (value === undefined) throw new Failure(`-${letter}: option requires an argument`, 2);
      // The last of two options that contradict each other is the last in the map.
      flags.delete(letter);
      flags.set(letter, value);
      if (takesValue) break;
    }
  }
  return { flags, operands: args.slice(at) };
}

/** A decimal integer of 64 bits, which may have spaces around it. */
export function parseInteger(text: Bytes): bigint | undefined {
  if (text.length > 256 || !/^[ \t-\r]*[-+]?\d+[ \t]*$/.test(text)) return undefined;
  const value = BigInt(text);
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

/** The failure for a word that cannot be the name of a variable. */
export const badName = (word: Bytes, status = 1): Failure => new Failure(`\`${word}': not a valid identifier`, status);
