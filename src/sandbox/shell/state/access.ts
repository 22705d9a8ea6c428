// Reads and writes variables as scripts see them: through name references, with subscripts, and by their attributes.
import { type Bytes, changeCase } from "../../system/bytes.js";
import { ShellError } from "../control.js";
import { closingBracket } from "../syntax/arithmetic.js";
import { calculate } from "./arithmetic.js";
import { type Key, ShellArray } from "./array.js";
import type { Shell } from "./shell.js";
import { findVariable, isChanging, SPECIAL_NAMES } from "./specials.js";
import type { Variable } from "./variables.js";

/** A variable, or one of its elements. */
export interface Reference {
  name: string;
  /** Already expanded. For an indexed array it is an expression that has not been evaluated yet. */
  subscript?: Bytes;
  /** The scope to assign in, if it is not that of the visible variable. */
  scope?: "global" | "function" | "command";
}

/** One word of `name=(…)`, expanded. */
export interface Element {
  subscript?: Bytes;
  append?: boolean;
  value: Bytes;
}

/** Whether a text can be the name of a variable. */
export const isName = (text: Bytes): boolean => /^[A-Za-z_]\w*$/.test(text);

const expanded = (shell: Shell, subscript: Bytes) =>
  /[$`'"\\]/.test(subscript) ? shell.engine.expandSubscript(shell, subscript) : subscript;

/** Splits `name` or `name[subscript]`, with the subscript as it was written. */
export function splitReference(text: Bytes): Reference | undefined {
  const open = text.indexOf("[");
  if (open < 0) return isName(text) ? { name: text } : undefined;
  const name = text.slice(0, open);
  const isWhole = isName(name) && open < text.length - 2 && closingBracket(text, open) === text.length - 1;
  return isWhole ? { name, subscript: text.slice(open + 1, -1) } : undefined;
}

/** Reads `name` or `name[subscript]`, as builtins and name references take them. */
export function parseReference(shell: Shell, text: Bytes): Reference | undefined {
  const reference = splitReference(text);
  return reference?.subscript ? { name: reference.name, subscript: expanded(shell, reference.subscript) } : reference;
}

const MAX_HOPS = 8;

/** Follows name references. Returns `undefined`, after a warning, if they form a circle. */
export function follow(shell: Shell, start: Reference): Reference | undefined {
  let reference = start;
  for (let hop = 0; hop < MAX_HOPS; hop++) {
    const variable = variableAt(shell, reference);
    if (!variable?.flags.includes("n") || typeof variable.value !== "string") return reference;
    const next = parseReference(shell, variable.value);
    if (!next) return reference;
    if (next.subscript !== undefined && reference.subscript !== undefined)
      return { name: variable.value, subscript: reference.subscript };
    // A local reference to its own name stands for the global variable.
    const scope = next.name === reference.name ? "global" : undefined;
    reference = { name: next.name, subscript: next.subscript ?? reference.subscript, scope };
  }
  shell.warn(`warning: ${start.name}: circular name reference`);
  return undefined;
}

function variableAt({ variables }: Shell, { name, scope }: Reference): Variable | undefined {
  return scope ? variables.getIn(scope, name) : variables.get(name);
}

/** The variable that a followed reference names, for a script to read. */
export function readVariable(shell: Shell, reference: Reference): Variable | undefined {
  return reference.scope ? variableAt(shell, reference) : findVariable(shell, reference.name);
}

/** Evaluates an arithmetic expression whose text was expanded. */
export function evaluate(shell: Shell, text: Bytes): bigint {
  return calculate(text, {
    meter: shell.meter,
    cell({ name, subscript }) {
      const reference = follow(shell, { name, subscript: subscript && expanded(shell, subscript) }) ?? { name: "" };
      if (reference.subscript && !variableAt(shell, reference)?.flags.includes("A")) {
        reference.subscript = String(evaluate(shell, reference.subscript));
      }
      return {
        read() {
          const variable = readVariable(shell, reference);
          if (variable?.value === undefined && shell.options.has("nounset")) throw unbound(name);
          return elementOf(shell, variable, reference) ?? "";
        },
        write: (value) => assign(shell, reference, value),
      };
    },
  });
}

/** The error of `set -u`. */
export const unbound = (name: Bytes): ShellError => new ShellError(`${name}: unbound variable`, true);

/** The key that a subscript stands for, or `undefined` if it is out of range or empty. */
export function keyOf(shell: Shell, variable: Variable | undefined, subscript: Bytes): Key | undefined {
  if (variable?.flags.includes("A")) return subscript || undefined;
  const index = Number(evaluate(shell, subscript));
  if (!Number.isSafeInteger(index)) shell.system.run.notes.lack("array indexes above 2^53");
  if (index >= 0) return index;
  const end = typeof variable?.value === "object" ? variable.value.end : 0;
  return end + index >= 0 ? end + index : undefined;
}

/** The text of a variable, or of the element that a reference names. */
export function elementOf(
  shell: Shell,
  variable: Variable | undefined,
  { name, subscript }: Reference,
): Bytes | undefined {
  const value = variable?.value;
  if (subscript === undefined) return typeof value === "object" ? value.get(value.firstKey) : value;
  const key = keyOf(shell, variable, subscript);
  if (key === undefined) shell.warn(`${name}: bad array subscript`);
  else if (typeof value === "object") return value.get(key);
  else if (key === 0) return value;
  return undefined;
}

/** The value of `$name`. */
export function readText(shell: Shell, name: string): Bytes | undefined {
  const variable = findVariable(shell, name);
  if (!variable?.flags.includes("n")) return elementOf(shell, variable, { name });
  const reference = follow(shell, { name });
  return reference && elementOf(shell, readVariable(shell, reference), reference);
}

/** The names of all variables, sorted. */
export function variableNames(shell: Shell): string[] {
  const specials = SPECIAL_NAMES.filter((name) => !shell.unsetSpecials.has(name));
  return [...new Set([...shell.variables.names(), ...specials])].filter(isName).sort();
}

/** The variable that a followed reference names, ready to be changed. It may be read-only. */
export function writableVariable(shell: Shell, { name, scope }: Reference): Variable {
  const special =
    shell.variables.get(name) || (scope && scope !== "global") ? undefined : findVariable(shell, name, false);
  const variable = shell.variables.writable(name, scope);
  if (special) {
    variable.flags = special.flags;
    shell.variables.setValue(variable, special.value);
  }
  return variable;
}

/** Throws if a variable is read-only. */
export function assertWritable(shell: Shell, reference: Reference): void {
  const variable =
    variableAt(shell, reference) ?? (reference.scope ? undefined : findVariable(shell, reference.name, false));
  if (variable?.flags.includes("r")) throw new ShellError(`${reference.name}: readonly variable`);
}

function converted(shell: Shell, flags: string, value: Bytes, old: Bytes | undefined): Bytes {
  if (flags.includes("i")) return String(BigInt.asIntN(64, evaluate(shell, old ?? "") + evaluate(shell, value)));
  shell.meter.allow((old?.length ?? 0) + value.length);
  const whole = (old ?? "") + value;
  return /[lu]/.test(flags) ? changeCase(whole, flags.includes("u") ? "upper" : "lower", shell.utf8) : whole;
}

function target(shell: Shell, start: Reference): Reference {
  const reference = follow(shell, start);
  if (!reference) throw new ShellError(`${start.name}: circular name reference`);
  if (reference !== start && !isName(reference.name))
    throw new ShellError(`\`${reference.name}': not a valid identifier`);
  assertWritable(shell, reference);
  return reference;
}

function assignSpecial(shell: Shell, name: string, value: Bytes): void {
  const number = /^-?\d+$/.test(value) ? Number(value) : 0;
  if (name === "RANDOM") shell.randomSeed = number >>> 0;
  if (name === "SECONDS") shell.startedMs = shell.meter.elapsedMs - number * 1000;
}

const LACKING_SETTINGS = new Set([
  "BASH_COMPAT",
  "BASH_XTRACEFD",
  "EXECIGNORE",
  "FUNCNEST",
  "GLOBIGNORE",
  "POSIXLY_CORRECT",
]);

/** Assigns to a variable or to one of its elements. Throws a `ShellError`. */
export function assign(shell: Shell, start: Reference, value: Bytes, append = false): void {
  const { variables } = shell;
  const reference = target(shell, start);
  const { name, subscript, scope } = reference;
  if (!scope && isChanging(shell, name) && !variables.get(name)) {
    assignSpecial(shell, name, value);
    return;
  }
  if (name === "OPTIND") shell.optionOffset = 0;
  if (value && LACKING_SETTINGS.has(name)) shell.system.run.notes.lack(`bash's $${name}`);
  const key = subscript === undefined ? undefined : keyOf(shell, variableAt(shell, reference), subscript);
  if (subscript !== undefined && key === undefined) throw new ShellError(`${name}[${subscript}]: bad array subscript`);
  const variable = writableVariable(shell, reference);
  const { flags } = variable;
  if (key !== undefined || flags.includes("a") || flags.includes("A")) {
    const array = variables.arrayOf(variable);
    const at = key ?? array.firstKey;
    variables.setItem(array, at, converted(shell, flags, value, append ? array.get(at) : undefined));
    return;
  }
  if (flags.includes("n") && !splitReference(value)) throw new ShellError(`\`${value}': not a valid identifier`);
  const old = append && typeof variable.value === "string" ? variable.value : undefined;
  if (old && !/[ilu]/.test(flags)) variables.append(variable, old, value);
  else variables.setValue(variable, flags || old ? converted(shell, flags, value, old) : value);
  if (shell.options.has("allexport") && !flags.includes("x")) variable.flags += "x";
}

/** Assigns `name=(…)` or `name+=(…)`. Throws a `ShellError`. */
export function assignList(shell: Shell, start: Reference, elements: readonly Element[], append = false): void {
  const { variables } = shell;
  const reference = target(shell, start);
  if (reference.subscript !== undefined) {
    throw new ShellError(`${reference.name}[${reference.subscript}]: cannot assign list to array member`);
  }
  const variable = writableVariable(shell, reference);
  const old = variables.arrayOf(variable);
  const array = append ? old : new ShellArray(old.associative);
  variables.setValue(variable, array);
  shell.meter.step(elements.length);
  const store = (key: Key, { value, append }: Element) => {
    const before = append ? (array.associative ? old : array).get(key) : undefined;
    variables.setItem(array, key, converted(shell, variable.flags, value, before));
  };
  if (array.associative && elements[0]?.subscript === undefined) {
    for (let at = 0; at < elements.length; at += 2) store(elements[at]?.value ?? "", elements[at + 1] ?? { value: "" });
    return;
  }
  let next = array.associative ? 0 : array.end;
  for (const element of elements) {
    const { subscript, value } = element;
    const key = subscript !== undefined ? keyOf(shell, variable, subscript) : array.associative ? undefined : next;
    if (key !== undefined) store(key, element);
    else if (subscript !== undefined) shell.warn(`[${subscript}]=${value}: bad array subscript`);
    else shell.warn(`${reference.name}: ${value}: must use subscript when assigning associative array`);
    if (typeof key === "number") next = key + 1;
  }
}

/** Replaces a variable with an indexed array of these values. */
export function assignValues(shell: Shell, name: string, values: readonly Bytes[]): void {
  assignList(
    shell,
    { name },
    values.map((value) => ({ value })),
  );
}

/** Whether a variable or an element has a value, as `test -v` asks. */
export function isSet(shell: Shell, text: Bytes): boolean {
  if (/^\d+$/.test(text)) return Number(text) <= shell.args.length;
  const parsed = parseReference(shell, text);
  const reference = parsed && follow(shell, parsed);
  const variable = reference && readVariable(shell, reference);
  if (!reference || variable?.value === undefined) return false;
  if (!/^[@*]$/.test(reference.subscript ?? "") || variable.flags.includes("A")) {
    return elementOf(shell, variable, reference) !== undefined;
  }
  return typeof variable.value === "string" || variable.value.size > 0;
}
