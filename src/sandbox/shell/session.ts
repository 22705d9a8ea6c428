import { resolve } from "pathe";
import type { Interpreter, Invocation, Outcome, State } from "#sandbox/shell";
import { Content } from "../files/content.js";
import { FileError } from "../files/errors.js";
import { clip } from "../notes.js";
import { fromLatin1, Input, type Output, type Process, toLatin1, toText } from "../process.js";
import { SHELL_BUILTINS, SHELL_UTILITIES, systemProgram } from "../programs/commands.js";
import { identify } from "../programs/identify.js";
import { ADDED_COMMANDS, respell } from "./added-commands.js";
import type { ShellFiles } from "./file-system.js";
import { exitWith, Traps } from "./traps.js";

/**
 * Stands in just-bash for the input of the shell's own process. just-bash hands every command a copy of its input,
 * where a real one is used up by the first command that reads it.
 */
export const INHERITED = "\u0100inherited";

/** What one command is taken to cost where the clock stands still. */
const COMMAND_MS = 0.05;
const READS_INPUT = /^(read|mapfile|readarray)$/;

function sizeOf(values: Map<string, string>): number {
  let size = 0;
  for (const value of values.values()) size += value.length + 32;
  return size;
}

/** What one shell does otherwise than just-bash would. Each method is given the call that it stands in front of. */
export class Session implements ShellFiles {
  streams: Process;
  sourcing = false;
  readonly traps: Traps;
  #states = new WeakSet<State>();
  /** The interpreter that started the program which is now running. */
  #caller: Interpreter | undefined;
  #replaced = false;
  #commands = 0;

  constructor(private readonly process: Process) {
    this.streams = process;
    this.traps = new Traps(process.run.notes);
  }

  script(shell: Interpreter, run: () => Promise<Outcome>): Promise<Outcome> {
    const { state } = shell.ctx;
    if (this.#states.has(state)) return run();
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
  #charge({ env, arrays }: State): void {
    const { meter } = this.process.run;
    meter.spend(COMMAND_MS + env.size / 20_000);
    let size = sizeOf(env);
    if (this.#commands++ % 8 === 0) for (const { elements } of arrays?.values() ?? []) size += sizeOf(elements);
    if (size > meter.limits.memoryBytes) meter.overflow("memory");
  }

  #exceed(complaint: string): never {
    const limit = clip(complaint.replace(/,? increase executionLimits.*/s, "").trim());
    this.process.run.meter.stop("limit", `exceeded a limit of the shell: ${limit}`);
  }

  async command(shell: Interpreter, run: () => Promise<Outcome>): Promise<Outcome> {
    this.#charge(shell.ctx.state);
    let outcome: Outcome;
    try {
      outcome = await run();
    } catch (error) {
      // just-bash does not expect a redirection to fail.
      if (error instanceof FileError) return { stdout: "", stderr: `bash: ${error.message}\n`, exitCode: 1 };
      if (!(error instanceof Error && error.name === "ExecutionLimitError")) throw error;
      this.#exceed(error.message);
    }
    if (!this.#replaced) return outcome;
    // just-bash goes on with the script after `exec`.
    this.#replaced = false;
    return exitWith(shell, { ...outcome, stdout: textOf(outcome) });
  }

  async #withInput(shell: Interpreter, call: Invocation, run: (...call: Invocation) => Promise<Outcome>) {
    const { state } = shell.ctx;
    const [name, args, quoted, piped, skipFunctions, useDefaultPath, sourceFd, redirected] = call;
    const outer = state.groupStdin;
    const isOwn = piped !== "" || redirected === true;
    const inherits = !isOwn && outer === INHERITED;
    const text = isOwn ? piped : inherits ? this.#pending() : (outer ?? "");
    const isBuiltin = READS_INPUT.test(name);
    const [streams, caller] = [this.streams, this.#caller];
    this.#caller = shell;
    let input: Input | undefined;
    // Most commands never look at /dev/stdin, so its bytes are made only for one that does.
    const stdin = () => (input ??= new Input(fromLatin1(text)));
    this.streams = Object.create(this.process, { stdin: { get: stdin } });
    state.groupStdin = isBuiltin && !isOwn ? text : undefined;
    let left = text.length;
    try {
      const given = isBuiltin ? piped : text;
      const outcome = await run(name, args, quoted, given, skipFunctions, useDefaultPath, sourceFd, redirected);
      if (isBuiltin) left = state.groupStdin?.length ?? left;
      else left = input ? input.rest.length : text.length - (outcome.internalStdinConsumed ?? 0);
      return isBuiltin ? outcome : { ...outcome, internalStdinConsumed: isOwn ? text.length - left : 0 };
    } finally {
      this.streams = streams;
      this.#caller = caller;
      state.groupStdin = isOwn || inherits || outer === undefined ? outer : text.slice(text.length - left);
      if (inherits) this.process.stdin.read(text.length - left);
    }
  }

  #whole: string | undefined;

  /** What is left of the process's input. */
  #pending(): string {
    const { rest } = this.process.stdin;
    this.#whole ??= toLatin1(rest);
    return this.#whole.slice(this.#whole.length - rest.length);
  }

  async #source(shell: Interpreter, [path = "", ...args]: string[], run: (args: string[]) => Promise<Outcome>) {
    const { state } = shell.ctx;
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

  /** `set`, less the options about traps, which just-bash refuses. */
  #setOptions(args: string[]): string[] {
    const end = args.findIndex(
      (arg, at) => arg === "--" || !(/^[-+]/.test(arg) || /^[-+]\w*o$/.test(args[at - 1] ?? "")),
    );
    const options = (end < 0 ? args : args.slice(0, end)).join(" ");
    if (/-\w*E|-\w*o errtrace/.test(options)) this.traps.inherited = true;
    const kept = options.replace(/o (errtrace|functrace)/g, "").replace(/[ET]/g, "");
    if (kept === options) return args;
    const words = [...kept.split(" ").filter((word) => word.length > 1), ...(end < 0 ? [] : args.slice(end))];
    return words.length > 0 ? words : ["+v"];
  }

  /** just-bash's `command -v` knows its own commands, and does not search PATH. */
  async #lookUp({ env, cwd }: State, name: string, known: Promise<Outcome>): Promise<Outcome> {
    const outcome = await known;
    if (outcome.exitCode === 0 || !name || name.includes("/")) return outcome;
    const paths = (env.get("PATH") ?? "").split(":").map((folder) => resolve(cwd, folder, name));
    const { files } = this.process.run;
    const found = paths.find((path) => files.content(path));
    return found ? { stdout: `${found}\n`, stderr: "", exitCode: 0 } : outcome;
  }

  async invoke(shell: Interpreter, call: Invocation, run: (...call: Invocation) => Promise<Outcome>): Promise<Outcome> {
    const [typed, args, ...rest] = call;
    const { state } = shell.ctx;
    const name = systemProgram(typed) ?? typed;
    if (!call[4] && state.functions.has(typed)) return run(...call);
    if (name === "trap") return this.traps.set(shell, args);
    if (name === "set") return run(name, this.#setOptions(args), ...rest);
    if (name === "source" || name === ".") return this.#source(shell, args, (words) => run(name, words, ...rest));
    if (name === "exec" && args.length > 0) {
      const outcome = await run(...call);
      this.#replaced = true;
      return outcome;
    }
    if (name === "command" && /^-p?[vV]$/.test(args[0] ?? ""))
      return this.#lookUp(state, args.at(-1) ?? "", run(...call));
    const added = ADDED_COMMANDS.get(name);
    if (added) return added(args, state.cwd, this.process.run);
    if (SHELL_BUILTINS.has(name) && !READS_INPUT.test(name)) return run(name, args, ...rest);
    // just-bash's `env` starts its command with none of the script's variables.
    if (name === "env" && args.length > 0) return this.#withInput(shell, call, () => this.program(shell, name, args));
    const outcome = await this.#withInput(shell, [...respell(name, args), ...rest], run);
    this.#noteUnsupported(name, outcome);
    return outcome;
  }

  /** just-bash's programs lack some of the real ones' options, and a script may hide their complaint. */
  #noteUnsupported(name: string, { exitCode, stderr }: Outcome): void {
    if (exitCode === 0 || !SHELL_UTILITIES.has(name)) return;
    if (exitCode === 126 && /exceed|too many|limit/.test(stderr)) this.#exceed(stderr);
    const [, dashes, option] =
      /(?:invalid|unrecognized|unknown) (?:option|predicate)(?: --)? '(-*)([^']+)'/.exec(stderr) ?? [];
    const filter = /Unknown function: (\S+)/i.exec(stderr)?.[1];
    if (option) this.process.run.notes.lack(`${name} ${dashes || "-"}${option}`);
    else if (filter) this.process.run.notes.lack(`${name}'s ${filter}`);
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
    const target = identify([path, ...args], cwd, (file) => run.files.content(file));
    const streams = { stdin: this.streams.stdin, stdout: pipe(stdout), stderr: pipe(stderr) };
    const exitCode = await run.start(target, { ...this.process, ...streams, cwd, env: shell.buildExportedEnv() });
    return { stdout: toLatin1(stdout.bytes), stdoutKind: "bytes", stderr: toText(stderr.bytes), exitCode };
  }
}

function textOf({ stdout, stdoutKind, stdoutEncoding }: Outcome): string {
  return stdoutKind === "bytes" || (!stdoutKind && stdoutEncoding) ? toText(fromLatin1(stdout)) : stdout;
}
