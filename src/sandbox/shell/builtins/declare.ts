// `declare`, `typeset`, `local`, `export`, `readonly` and `unset`.
import type { Bytes } from "../../system/bytes.js";
import { Failure } from "../../system/errors.js";
import type { Task } from "../../system/scheduler.js";
import { NullStream } from "../../system/streams.js";
import { ShellError } from "../control.js";
import { expandElements } from "../expand/words.js";
import {
  assertWritable,
  assign,
  assignList,
  type Element,
  follow,
  isName,
  keyOf,
  parseReference,
  type Reference,
  splitReference,
  variableNames,
  writableVariable,
} from "../state/access.js";
import { ShellArray } from "../state/array.js";
import { declarationOf } from "../state/declaration.js";
import type { Shell } from "../state/shell.js";
import { findVariable, SPECIAL_NAMES } from "../state/specials.js";
import { closingBracket } from "../syntax/arithmetic.js";
import { parseCommand } from "../syntax/word.js";
import { type Builtin, badName, readFlags } from "./builtin.js";
import { printVariables } from "./set.js";

/** The attributes to turn on and off, and which builtin asked. */
interface Request {
  builtin: Bytes;
  on: string;
  off: string;
}

/** Prints a function as it was written. bash prints it in its own layout, so the run gets a warning. */
export function printFunction(shell: Shell, name: Bytes): void {
  const defined = shell.functions.get(name);
  if (!defined || shell.fds[1] instanceof NullStream) return;
  shell.system.run.notes.warn("function", "It printed a function, which the sandbox does not lay out as bash does.");
  shell.print(`${name} () \n${defined.source.text.slice(defined.node.body.pos, defined.node.end)}\n`);
}

function declareFunctions(shell: Shell, { builtin, on, off }: Request, names: Bytes[]): number {
  let status = 0;
  for (const name of names.length > 0 ? names : [...shell.functions.keys()].sort()) {
    const defined = shell.functions.get(name);
    if (!defined) {
      if (builtin === "export" || builtin === "readonly") shell.warn(`${builtin}: ${name}: not a function`);
      status = 1;
    } else if (names.length > 0 && /[rxt]/.test(on + off)) {
      const exported = on.includes("x") || (defined.exported && !off.includes("x"));
      shell.functions = new Map(shell.functions).set(name, {
        ...defined,
        exported,
        readonly: defined.readonly || on.includes("r"),
      });
    } else if ((on.includes("x") && !defined.exported) || (on.includes("r") && !defined.readonly)) continue;
    else if (!on.includes("F")) printFunction(shell, name);
    else if (names.length > 0 && !on.includes("p")) shell.print(`${name}\n`);
    else shell.print(`declare -f${defined.readonly ? "r" : ""}${defined.exported ? "x" : ""} ${name}\n`);
  }
  return status;
}

function printDeclarations(shell: Shell, { builtin, on }: Request, names: Bytes[]): number {
  const wanted = [...on.replace(/[^aAilnrtux]/g, "")];
  const all = () =>
    builtin === "local" ? shell.variables.names("function").filter(isName).sort() : variableNames(shell);
  let status = 0;
  for (const name of names.length > 0 ? names : all()) {
    const variable = builtin === "local" ? shell.variables.getIn("function", name) : findVariable(shell, name, false);
    if (!variable) {
      shell.warn(`${builtin}: ${name}: not found`);
      status = 1;
    } else if (names.length > 0 || wanted.length === 0 || wanted.some((flag) => variable.flags.includes(flag))) {
      shell.print(`${declarationOf(name, variable, shell.utf8)}\n`);
    }
  }
  return status;
}

/** Makes a variable local to the running function. It hides the outer one, and stays exported if that was. */
function makeLocal(shell: Shell, name: string): void {
  const { variables } = shell;
  if (variables.getIn("function", name)) return;
  const outer = variables.get(name);
  if (!outer || outer === variables.getIn("global", name)) assertWritable(shell, { name });
  const value = variables.isTemporary(name) ? outer?.value : undefined;
  const variable = variables.writable(name, "function");
  variable.flags = outer?.flags.includes("x") ? "x" : "";
  if (typeof value === "string") variables.setValue(variable, value);
}

function setAttributes(shell: Shell, reference: Reference, on: string, off: string): void {
  const { name } = reference;
  const variable = writableVariable(shell, reference);
  const { flags, value } = variable;
  if (off.includes("r") && flags.includes("r")) throw new ShellError(`${name}: readonly variable`);
  if (/[aA]/.test(off) && /[aA]/.test(flags)) throw new Failure(`${name}: cannot destroy array variables in this way`);
  if (on.includes("A") && flags.includes("a"))
    throw new Failure(`${name}: cannot convert indexed to associative array`);
  if (on.includes("a") && flags.includes("A"))
    throw new Failure(`${name}: cannot convert associative to indexed array`);
  if (on.includes("n") && /[aA]/.test(flags)) throw new Failure(`${name}: reference variable cannot be an array`);
  if (on.includes("n") && typeof value === "string" && !splitReference(value)) {
    throw new Failure(`\`${value}': invalid variable name for name reference`);
  }
  const dropped = off + (on.includes("l") ? "u" : "") + (on.includes("u") ? "l" : "");
  const added = on.replace(on.includes("A") ? /[^Ailntux]/g : /[^ailntux]/g, "");
  variable.flags = [...new Set(flags + added)].filter((flag) => !dropped.includes(flag)).join("");
  if (/[aA]/.test(added) && typeof value === "string") shell.variables.arrayOf(variable);
}

function* declareOne(shell: Shell, { builtin, on, off }: Request, word: Bytes, list: Element[] | undefined): Task {
  const { variables } = shell;
  const name = /^[A-Za-z_]\w*/.exec(word)?.[0] ?? "";
  const end = word[name.length] === "[" ? closingBracket(word, name.length) + 1 : name.length;
  const [, operator, value = ""] = /^(?:(\+?=)(.*)|$)/s.exec(word.slice(end)) ?? [undefined, "?"];
  const onlyMarks = builtin === "export" || builtin === "readonly";
  const parsed = parseReference(shell, word.slice(0, end));
  if (!parsed || operator === "?" || (onlyMarks && parsed.subscript !== undefined)) throw badName(word);

  const inFunction = shell.frames.some(({ isFunction }) => isFunction);
  const scope = on.includes("g") ? "global" : inFunction && !onlyMarks ? "function" : undefined;
  if (scope === "function") makeLocal(shell, name);
  const isReference = (on + off).includes("n");
  const reference: Reference | undefined = isReference ? { name, scope } : follow(shell, { ...parsed, scope });
  if (!reference) throw new Failure(`${name}: circular name reference`);
  if (operator) assertWritable(shell, reference);
  if (on.includes("n") && operator) {
    if (!splitReference(value)) throw new Failure(`\`${value}': invalid variable name for name reference`);
    if (value === name && scope !== "function")
      throw new Failure(`${name}: nameref variable self references not allowed`);
    const variable = writableVariable(shell, reference);
    if (typeof variable.value !== "object") variables.setValue(variable, value);
  }
  if (onlyMarks && !operator && off.includes("x") && !variables.get(reference.name)) return;
  const isElement = reference.subscript !== undefined && !writableVariable(shell, reference).flags.includes("A");
  const kept = onlyMarks && !operator ? on.replace(/[aA]/g, "") : on;
  setAttributes(shell, reference, isElement && !on.includes("A") ? `${kept}a` : kept, off);

  let elements = list;
  const { flags } = writableVariable(shell, reference);
  if (!list && /[aA]/.test(onlyMarks ? on : flags) && parsed.subscript === undefined && /^\(.*\)$/s.test(value)) {
    const [assignment] = parseCommand(`a=${value}`)?.prefix ?? [];
    if (assignment?.type !== "Assignment" || assignment.value.type !== "ArrayValue")
      throw new Failure(`syntax error in ${value}`);
    elements = yield* expandElements(shell, assignment.value, flags.includes("A"));
  }
  if (elements) assignList(shell, reference, elements, operator === "+=");
  else if (operator && !on.includes("n")) assign(shell, reference, value, operator === "+=");
  if (on.includes("r") && !flags.includes("r")) writableVariable(shell, reference).flags += "r";
  if (onlyMarks) variables.keepTemporary(reference.name);
}

function readRequest(args: Bytes[], builtin: Bytes): { request: Request; operands: Bytes[] } {
  if (builtin === "export" || builtin === "readonly") {
    const { flags, operands } = readFlags(args, "aAfnp");
    const letters = [...flags.keys()].join("").replace(/[np]/g, "");
    const mark = builtin === "export" ? "x" : "r";
    const request = flags.has("n") ? { on: letters, off: mark === "x" ? mark : "" } : { on: letters + mark, off: "" };
    return { request: { builtin, ...request }, operands };
  }
  const request = { builtin, on: "", off: "" };
  let at = 0;
  for (let word = args[0]; word !== undefined && /^[-+]./.test(word); word = args[at]) {
    at++;
    if (word === "--") break;
    const { flags } = readFlags([`-${word.slice(1)}`], "aAfFgilnprtux");
    request[word.startsWith("-") ? "on" : "off"] += [...flags.keys()].join("");
  }
  return { request, operands: args.slice(at) };
}

/** Does something for each word. A failure is reported, and the other words are still tried. */
function* forEach(
  shell: Shell,
  builtin: Bytes,
  words: Bytes[],
  work: (word: Bytes, index: number) => Task | undefined,
): Task<number> {
  let status = 0;
  for (const [index, word] of words.entries()) {
    try {
      yield* work(word, index) ?? [];
    } catch (error) {
      if (!(error instanceof Failure || (error instanceof ShellError && !error.fatal))) throw error;
      shell.warn(`${builtin}: ${error.message}`);
      status = 1;
    }
  }
  return status;
}

/** `declare` and its kin. */
export const declare: Builtin = (shell, args, builtin, lists) => {
  const frame = shell.frames.findLast(({ isFunction }) => isFunction);
  if (builtin === "local" && !frame) throw new Failure("can only be used in a function");
  const { request, operands } = readRequest(args, builtin);
  if (/[fF]/.test(request.on)) return declareFunctions(shell, request, operands);
  if (args.length === 0 && /^(declare|typeset)$/.test(builtin)) return printVariables(shell);
  if (operands.length === 0 || request.on.includes("p")) return printDeclarations(shell, request, operands);
  const first = args.length - operands.length + 1;
  return forEach(shell, builtin, operands, (word, index) => {
    if (word !== "-" || !frame) return declareOne(shell, request, word, lists?.get(first + index));
    frame.options ??= shell.options;
    return undefined;
  });
};

function unsetFunction(shell: Shell, name: Bytes): undefined {
  if (shell.functions.get(name)?.readonly) throw new Failure(`${name}: cannot unset: readonly function`);
  if (shell.functions.has(name)) shell.functions = new Map([...shell.functions].filter(([other]) => other !== name));
}

function unsetVariable(shell: Shell, reference: Reference): undefined {
  const { variables } = shell;
  const { name, subscript } = reference;
  const variable = findVariable(shell, name, false);
  if (!variable) return;
  if (variable.flags.includes("r")) throw new Failure(`${name}: cannot unset: readonly variable`);
  if (subscript !== undefined && /[aA]/.test(variable.flags)) {
    const isAll = /^[@*]$/.test(subscript) && !variable.flags.includes("A");
    const key = isAll ? 0 : keyOf(shell, variable, subscript);
    if (key === undefined) throw new Failure(`[${subscript}]: bad array subscript`);
    const own = writableVariable(shell, reference);
    if (isAll) variables.setValue(own, new ShellArray());
    else if (typeof own.value === "object") variables.setItem(own.value, key, undefined);
    return;
  }
  if (subscript !== undefined && (/^[@*]$/.test(subscript) || keyOf(shell, variable, subscript) !== 0)) {
    throw new Failure(`${name}: not an array variable`);
  }
  variables.remove(name);
  if (SPECIAL_NAMES.includes(name) && !variables.get(name))
    shell.unsetSpecials = new Set(shell.unsetSpecials).add(name);
}

/** `unset`. */
export const unset: Builtin = (shell, args, builtin) => {
  const { flags, operands } = readFlags(args, "fnv");
  if (flags.has("f") && flags.has("v")) throw new Failure("cannot simultaneously unset a function and a variable");
  return forEach(shell, builtin, operands, (word) => {
    const parsed = flags.has("f") ? undefined : parseReference(shell, word);
    if (!parsed && flags.has("v")) throw badName(word);
    if (!parsed || (flags.size === 0 && !findVariable(shell, parsed.name, false))) return unsetFunction(shell, word);
    if (flags.has("n") && !shell.variables.get(parsed.name)?.flags.includes("n")) return undefined;
    return unsetVariable(shell, (!flags.has("n") && follow(shell, parsed)) || parsed);
  });
};
