// just-bash hands `local` and its kin their lists as text and reads that again, which loses quotes and takes any value
// in parentheses for a list. It also lets a local's list and attributes outlast its function.
import type { Command, Outcome, State, Word } from "#sandbox/shell";

type Run = (name: string, args: string[]) => Promise<Outcome>;

/** The builtins that declare variables. */
export const DECLARES = /^(local|declare|typeset|readonly|export)$/;

const ATTRIBUTES = [
  "associativeArrays",
  "readonlyVars",
  "namerefs",
  "integerVars",
  "lowercaseVars",
  "uppercaseVars",
  "declaredVars",
  "exportedVars",
] as const;
const FLAGS: Record<string, string> = { readonly: "-gr", export: "-gx" };

const literalOf = (word: Word | null | undefined) => (word?.parts.length === 1 ? (word.parts[0]?.value ?? "") : "");

function setOrDelete<T>(map: Map<string, T> | undefined, name: string, value: T | undefined): void {
  if (value === undefined) map?.delete(name);
  else map?.set(name, value);
}

/** Takes a variable out of sight, and gives what brings it back. A local that hides an exported variable is exported. */
function hide(state: State, name: string): () => void {
  const [value, array] = [state.env.get(name), state.arrays?.get(name)];
  const attributes = ATTRIBUTES.filter((attribute) => state[attribute]?.has(name));
  state.env.delete(name);
  state.arrays?.delete(name);
  for (const attribute of attributes) if (!/^(exported|readonly)/.test(attribute)) state[attribute]?.delete(name);
  return () => {
    setOrDelete(state.env, name, value);
    setOrDelete(state.arrays, name, array);
    for (const attribute of ATTRIBUTES) {
      if (attributes.includes(attribute)) state[attribute]?.add(name);
      else state[attribute]?.delete(name);
    }
  };
}

/** The declarations of one shell. */
export class Variables {
  /** For each function that is running, the process that it began in and how to undo each of its locals. */
  #frames: { pid: number; undo: Map<string, () => void> }[] = [];
  /** The lists that have been expanded for a declaration, by the text that stands for each in its arguments. */
  #lists = new Map<string, Map<string, string>>();
  #count = 0;

  /** Runs a function. */
  async inFunction(state: State, run: () => Promise<Outcome>): Promise<Outcome> {
    const undo = new Map<string, () => void>();
    this.#frames.push({ pid: state.bashPid, undo });
    try {
      return await run();
    } finally {
      this.#frames.pop();
      for (const restore of undo.values()) restore();
    }
  }

  /** Runs a simple command. A declaration's lists are expanded first, as those of plain assignments are. */
  async command(state: State, command: Command, run: (command: Command) => Promise<Outcome>): Promise<Outcome> {
    const { args = [], assignments = [] } = command;
    if (assignments.some(({ name, array }) => array && state.namerefs?.has(name))) {
      const target = (name: string) => (state.namerefs?.has(name) && state.env.get(name)) || name;
      return run({ ...command, assignments: assignments.map((each) => ({ ...each, name: target(each.name) })) });
    }
    if (!args.some(({ list }) => list) || !DECLARES.test(literalOf(command.name))) return run(command);
    const hasKeys = args.some((word) => /^-\w*A/.test(literalOf(word)));
    const words: Word[] = [];
    let stderr = "";
    for (const word of args) {
      if (!word.list) {
        words.push(word);
        continue;
      }
      const name = `_skillrig_list_${this.#count++}`;
      const restore = hide(state, name);
      state.associativeArrays ??= new Set();
      if (hasKeys) state.associativeArrays.add(name);
      const assignment = { name, array: word.list.elements, append: false };
      stderr += (await run({ ...command, name: null, args: [], redirections: [], assignments: [assignment] })).stderr;
      this.#lists.set(name, state.arrays?.get(name)?.elements ?? new Map());
      restore();
      words.push({ ...word, parts: [{ type: "Literal", value: `${word.list.target}=${name}` }] });
    }
    const outcome = await run({ ...command, args: words });
    return { ...outcome, stderr: stderr + outcome.stderr };
  }

  #makeLocal(state: State, name: string): void {
    const frame = this.#frames.at(-1);
    if (!frame || frame.undo.has(name) || state.readonlyVars?.has(name)) return;
    const restore = hide(state, name);
    // A subshell's variables end with it.
    if (frame.pid === state.bashPid) frame.undo.set(name, restore);
  }

  async #assign(state: State, flags: string[], operand: string, run: Run): Promise<Outcome> {
    const [, name = "", plus, value = ""] = /^(\w+)(\+?)=(.*)$/s.exec(operand) ?? [];
    const list = this.#lists.get(value);
    if (list) {
      this.#lists.delete(value);
      const outcome = await run("declare", [...flags, `${name}${plus}=()`]);
      const array = outcome.exitCode === 0 ? state.arrays?.get(name) : undefined;
      if (!array) return outcome;
      const last =
        array.kind === "indexed"
          ? [...array.elements.keys()].reduce((most, key) => Math.max(most, Number(key)), -1)
          : -1;
      for (const [key, element] of list) array.elements.set(last < 0 ? key : String(last + 1 + Number(key)), element);
      return outcome;
    }
    const misread = /^\(.*\)$/s.test(value) ? !/[aAi]/.test(flags.join("")) : plus && value.includes("\n");
    if (!misread) return run("declare", [...flags, operand]);
    const whole = (plus ? (state.env.get(name) ?? "") : "") + value;
    const outcome = await run("declare", [...flags, `${name}=`]);
    if (outcome.exitCode === 0) state.env.set(name, whole);
    return outcome;
  }

  /** Runs one of the builtins that declare. Each variable is declared as a global one, which a local is while it lasts. */
  async declare(state: State, builtin: string, args: string[], run: Run): Promise<Outcome> {
    const first = args.findIndex((arg) => !/^[-+]/.test(arg));
    const flags = args.slice(0, first).filter((flag) => flag !== "--");
    const prints = first < 0 || /[pfF]/.test(flags.join(""));
    const isRight =
      builtin === "export"
        ? !args.some((arg) => arg.includes("=_skillrig_list_"))
        : builtin === "local" && this.#frames.length === 0;
    if (prints || isRight) return run(builtin, args);
    const total = { stdout: "", stderr: "", exitCode: 0 };
    for (const operand of args.slice(first)) {
      if (!FLAGS[builtin] && !flags.join("").includes("g")) this.#makeLocal(state, /^\w*/.exec(operand)?.[0] ?? "");
      const { stderr, exitCode } = await this.#assign(state, [FLAGS[builtin] ?? "-g", ...flags], operand, run);
      total.stderr += stderr;
      total.exitCode ||= exitCode;
    }
    return total;
  }
}
