// Follows `cd`, `pushd` and `popd`, so that a relative path in a command can be compared with a rule.
import { isTooLong } from "./caller-paths.js";
import type { ShellWord } from "./shell-parts.js";

/**
 * Where a shell may be. A folder is absolute, or starts with `~`, or is relative to where the command line started.
 * It is `undefined` if it cannot be known.
 */
export interface ShellPosition {
  folder: string | undefined;
  /** Where `cd -` leads. */
  previous: string | undefined;
  /** What `pushd` saved, the latest first. */
  stack: readonly (string | undefined)[];
}

/** A shell about which nothing is known. */
export const ANYWHERE: ShellPosition = { folder: undefined, previous: undefined, stack: [] };

/** A shell at the start of a command line. An earlier command line may have set its previous folder and its stack. */
export const START: ShellPosition = { ...ANYWHERE, folder: "." };

/** Each `cd` that can fail doubles the positions. Past this many, the position counts as unknown. */
const MAX_POSITIONS = 64;
/** Older entries of the stack count as unknown. */
const MAX_STACK = 8;

/** The positions of several lists, each one once. */
export function mergePositions(...lists: (readonly ShellPosition[])[]): readonly ShellPosition[] {
  if (lists.every((list) => list === lists[0])) return lists[0] ?? [];
  const distinct = new Map(lists.flat().map((position) => [JSON.stringify(position), position]));
  return distinct.size > MAX_POSITIONS ? [ANYWHERE] : [...distinct.values()];
}

/** The path that a word names, or `undefined` if only the running shell knows it. */
export function pathOf({ typed, value, dynamic }: ShellWord): string | undefined {
  const belowHome = /^"?\$(?:HOME|\{HOME\})"?(\/[\w./"-]*)?$/.exec(typed);
  if (belowHome) return `~${belowHome[1]?.replaceAll('"', "") ?? ""}`;
  if (dynamic) return undefined;
  if (typed.startsWith("~")) return /^~(\/|$)/.test(typed) ? value : undefined;
  return value.startsWith("~") ? `./${value}` : value;
}

/** Where a path leads from a folder. */
export function pathFrom(folder: string | undefined, path: string | undefined): string | undefined {
  if (path === undefined || /^([/~]|[a-z]:[\\/])/i.test(path)) return path;
  return folder === undefined || isTooLong(folder) ? undefined : `${folder}/${path}`;
}

/** The position after `cd`, `pushd` or `popd` has succeeded. */
export function move({ folder, previous, stack }: ShellPosition, program: string, args: ShellWord[]): ShellPosition {
  const first = args.findIndex(({ value }) => !(program === "cd" ? /^-[LPe]+$/ : /^$/).test(value));
  const operands = first < 0 ? [] : args.slice(args[first]?.value === "--" ? first + 1 : first);
  const [operand] = operands;
  if (operands.length > 1 || (operand && (program === "popd" || /^([+-].|$)/.test(operand.value)))) return ANYWHERE;
  if (program === "popd") return { folder: stack[0], previous: folder, stack: stack.slice(1) };
  if (!operand && program === "cd") return { folder: "~", previous: folder, stack };
  if (!operand) return { folder: stack[0], previous: folder, stack: [folder, ...stack.slice(1)] };
  return {
    folder: operand.value === "-" ? previous : pathFrom(folder, pathOf(operand)),
    previous: folder,
    stack: program === "pushd" ? [folder, ...stack.slice(0, MAX_STACK)] : stack,
  };
}
