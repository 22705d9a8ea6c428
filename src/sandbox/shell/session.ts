import { resolve } from "pathe";
import type { Command, Interpreter, Invocation, Outcome, State } from "#sandbox/shell";
import { SHELL_BUILTINS, SHELL_UTILITIES, systemProgram } from "../command-line/commands.js";
import { resolveTarget } from "../command-line/target.js";
import { toLatin1, toText } from "../encoding.js";
import { Content } from "../files/content.js";
import { FileError } from "../files/errors.js";
import { clip } from "../notes.js";
import { Backtracking } from "../patterns/backtracking.js";
import type { Output, Process, Start } from "../process.js";
import { ADDED_COMMANDS } from "./added-commands.js";
import { isStandIn, noteSyntaxError, noteUse, STARTS_OTHERS, TELLS_OF_MACHINE } from "./differences.js";
import { runSubstitution } from "./errexit.js";
import type { ShellFiles } from "./file-system.js";
import { INHERITED, READS_INPUT, ShellInput } from "./input.js";
import { Jobs } from "./jobs.js";
import { capturing, Outputs } from "./outputs.js";
import { respell } from "./respell.js";
import { asText, decodeVariables } from "./text.js";
import { exitWith, Traps } from "./traps.js";
import { DECLARES, Variables } from "./variables.js";

type Call = (...call: Invocation) => Promise<Outcome>;

/** What one command is taken to cost where the clock stands still. */
const COMMAND_MS = 0.05;
/** The same for one step of awk, sed or an expansion. */
export const STEP_MS = 0.001;
/** How much of other work is taken to fit in a millisecond. A command could expand any of its variables. */
const PATTERN_STEPS_PER_MS = 50_000;
const PIPED_BYTES_PER_MS = 10_000;
const VARIABLE_BYTES_PER_MS = 2_000_000;

function sizeOf(values: Map<string, string>): number {
  let size = 0;
  for (const value of values.values()) size += value.length + 32;
  return size;
}

/** just-bash splits no command's name into words. It does take the first argument for a name that is empty. */
function withSplitName(command: Command): Command {
  const { name, args = [] } = command;
  if (command.type !== "SimpleCommand" || !name?.parts.some(({ type }) => !/^(Literal|SingleQuoted|Glob)$/.test(type)))
    return command;
  return { ...command, name: { ...name, parts: [] }, args: [name, ...args] };
}

/** What one shell does otherwise than just-bash would. Each method is given the call that it stands in front of. */
export class Session implements ShellFiles {
  sourcing = false;
  readonly traps: Traps;
  readonly jobs: Jobs;
  readonly outputs = new Outputs();
  #input: ShellInput;
  #variables = new Variables();
  #states = new WeakSet<State>();
  /** The interpreter that started the program which is now running. */
  #caller: Interpreter | undefined;
  /** Set while `eval` or `source` is about to run its script. */
  #evaluating = false;
  #replaced = false;
  #commands = 0;
  #workUnits = 0;

  /** With `inheritsErrexit`, as in `sh`, `set -e` holds inside command substitutions too. */
  constructor(
    private readonly process: Process,
    private inheritsErrexit: boolean,
    private readonly start: Start,
  ) {
    this.#input = new ShellInput(process);
    this.jobs = new Jobs(process.run.notes);
    this.traps = new Traps(process.run.notes);
  }

  get streams(): Process {
    return this.#input.streams;
  }

  /** A whole script, what `eval` or `source` runs, or a substitution. */
  script(shell: Interpreter, run: () => Promise<Outcome>): Promise<Outcome> {
    const { state } = shell.ctx;
    const isSubstitution = !this.#evaluating && state.bashPid !== state.virtualPid;
    this.#evaluating = false;
    if (this.#states.has(state)) {
      return isSubstitution ? runSubstitution(state, this.inheritsErrexit, () => capturing(state, [1], run)) : run();
    }
    this.#states.add(state);
    if (this.#caller) {
      // `timeout`, `xargs` and `find` start their commands in a shell that has none of the script's variables.
      const exported = this.#caller.buildExportedEnv();
      for (const [name, value] of Object.entries(exported)) state.env.set(name, value);
      state.exportedVars = new Set(Object.keys(exported));
      return run();
    }
    state.groupStdin = INHERITED;
    return this.traps.aroundScript(shell, run);
  }

  /** just-bash bounds each string, and not how many there are. */
  #charge({ state: { env, arrays }, executionScope: { workUnits } }: Interpreter["ctx"]): void {
    const { meter } = this.process.run;
    let size = sizeOf(env);
    meter.spend(
      COMMAND_MS + env.size / 20_000 + size / VARIABLE_BYTES_PER_MS + (workUnits - this.#workUnits) * STEP_MS,
    );
    this.#workUnits = workUnits;
    if (this.#commands++ % 8 === 0) for (const { elements } of arrays?.values() ?? []) size += sizeOf(elements);
    if (size > meter.limits.memoryBytes) meter.overflow("memory");
  }

  #exceed(complaint: string): never {
    const limit = clip(complaint.replace(/,? increase executionLimits.*/s, "").trim());
    this.process.run.meter.stop("limit", `exceeded a limit of the shell: ${limit}`);
  }

  /** A simple or compound command, with its redirections. */
  async command(shell: Interpreter, command: Command, run: (command: Command) => Promise<Outcome>): Promise<Outcome> {
    this.#charge(shell.ctx);
    this.#evaluating = false;
    const { steps } = Backtracking;
    let outcome: Outcome;
    try {
      outcome = await this.#variables.command(shell.ctx.state, withSplitName(command), run);
    } catch (error) {
      // just-bash does not expect a redirection to fail.
      if (error instanceof FileError) return { stdout: "", stderr: `bash: ${error.message}\n`, exitCode: 1 };
      if (!(error instanceof Error && error.name === "ExecutionLimitError")) throw error;
      this.#exceed(error.message);
    }
    this.process.run.meter.spend((Backtracking.steps - steps) / PATTERN_STEPS_PER_MS);
    // A function or a subshell that fails is a failure, even where its last statement was a list that `set -e` spares.
    if (command.type === "SimpleCommand" || command.type === "Subshell") shell.ctx.state.errexitSafe = false;
    if (!this.#replaced) return outcome;
    // just-bash goes on with the script after `exec`.
    this.#replaced = false;
    return exitWith(shell, outcome);
  }

  async #source(state: State, [path = "", ...args]: string[], run: (args: string[]) => Promise<Outcome>) {
    const stack = state.sourceStack;
    state.sourceStack = [path, ...(stack ?? [])];
    this.sourcing = true;
    try {
      return await run([path.includes("/") ? path : `./${path}`, ...args]);
    } finally {
      this.sourcing = false;
      state.sourceStack = stack;
    }
  }

  /** just-bash's `command -v` knows its own commands, and does not search PATH. */
  #lookUp({ env, cwd }: State, name: string, known: Outcome): Outcome {
    if (known.exitCode === 0 || !name || name.includes("/")) return known;
    const paths = (env.get("PATH") ?? "").split(":").map((folder) => resolve(cwd, folder, name));
    const found = paths.find((path) => this.process.run.files.content(path));
    return found ? { stdout: `${found}\n`, stderr: "", exitCode: 0 } : known;
  }

  async #builtin(shell: Interpreter, call: Invocation, run: Call): Promise<Outcome> {
    const [name, args, ...rest] = call;
    const { state } = shell.ctx;
    this.#evaluating = name === "eval" || name === "source" || name === ".";
    if (name === "trap") return this.traps.set(shell, args);
    if (name === "source" || name === ".") return this.#source(state, args, (words) => run(name, words, ...rest));
    if (name === "set" && /^(-\w+ )*(-\w*E|-\w*o errtrace)/.test(args.join(" "))) this.traps.inherited = true;
    if (name === "export" && args[0] === "-f") this.process.run.notes.lack("export -f");
    if (name === "shopt" && args.includes("inherit_errexit")) {
      this.inheritsErrexit = args.includes("-s");
      return run(name, [...args.filter((arg) => arg !== "inherit_errexit"), "globskipdots"], ...rest);
    }
    if (DECLARES.test(name))
      return this.#variables.declare(state, name, args, (builtin, words) => run(builtin, words, ...rest));
    if (READS_INPUT.test(name)) return this.#input.feed(state, call, run).finally(() => decodeVariables(state, args));
    const outcome = await run(...respell(name, args), ...rest);
    if (name === "exec" && args.length > 0) this.#replaced = true;
    return name === "command" && /^-p?[vV]$/.test(args[0] ?? "")
      ? this.#lookUp(state, args.at(-1) ?? "", outcome)
      : outcome;
  }

  async #external(shell: Interpreter, name: string, [, args, ...rest]: Invocation, run: Call): Promise<Outcome> {
    const [caller, overruns] = [this.#caller, Backtracking.overruns];
    this.#caller = shell;
    // just-bash's `env` starts its command with none of the script's variables.
    const start = name === "env" && args.length > 0 ? () => this.program(shell, name, args) : run;
    const outcome = await this.#input.feed(shell.ctx.state, [...respell(name, args), ...rest], start).finally(() => {
      this.#caller = caller;
    });
    if (SHELL_UTILITIES.has(name)) noteUse(name, args, outcome, this.process.run.notes);
    if (!SHELL_UTILITIES.has(name) || STARTS_OTHERS.test(name)) return asText(outcome);
    this.process.run.meter.spend(((outcome.internalStdinConsumed ?? 0) + outcome.stdout.length) / PIPED_BYTES_PER_MS);
    if (Backtracking.overruns !== overruns) this.#exceed("a regular expression took too many steps");
    if (outcome.exitCode === 126 && /exceed|too many|limit/.test(outcome.stderr)) this.#exceed(outcome.stderr);
    return asText(outcome);
  }

  /** A function, a builtin or a program, once its words are expanded. */
  async invoke(shell: Interpreter, call: Invocation, run: Call): Promise<Outcome> {
    const [typed, args, , , skipFunctions] = call;
    const { state } = shell.ctx;
    this.jobs.before(systemProgram(typed) ?? typed, args);
    if (!skipFunctions && state.functions.has(typed)) {
      return this.#variables.inFunction(state, () => this.outputs.inside(state, () => run(...call)));
    }
    const name = systemProgram(typed) ?? typed;
    if (TELLS_OF_MACHINE.test(name)) this.process.run.notes.standIn(name);
    const added = ADDED_COMMANDS.get(name)?.(args, state.cwd, this.process.run);
    if (added) return added;
    if (!SHELL_BUILTINS.has(typed)) return this.#external(shell, name, call, run);
    const outcome = await this.#builtin(shell, call, run);
    noteSyntaxError(outcome, this.process.run.notes);
    return outcome;
  }

  /** The script is about to read a variable. */
  reading(state: State, name: string): void {
    if (isStandIn(state, name)) this.process.run.notes.standIn(`$${name}`);
  }

  /** Starts a script, an interpreter or a module as a process of its own. */
  async program(shell: Interpreter, path: string, args: string[]): Promise<Outcome> {
    const { run } = this.process;
    const { cwd } = shell.ctx.state;
    const pipe = (content: Content): Output => ({
      write(bytes) {
        if (content.size + bytes.length > run.meter.limits.fileBytes) run.meter.overflow("output");
        content.write(bytes);
      },
    });
    const [stdout, stderr] = [new Content(), new Content()];
    const target = resolveTarget([path, ...args], cwd, (file) => run.files.content(file));
    const streams = { stdin: this.streams.stdin, stdout: pipe(stdout), stderr: pipe(stderr) };
    const exitCode = await this.start(target, { ...this.process, ...streams, cwd, env: shell.buildExportedEnv() });
    return { stdout: toLatin1(stdout.bytes), stdoutKind: "bytes", stderr: toText(stderr.bytes), exitCode };
  }
}
