import type { Function as FunctionNode } from "unbash";
import { FileError } from "../../files/errors.js";
import type { Meter } from "../../meter.js";
import { type Bytes, isUtf8Locale } from "../../system/bytes.js";
import { Killed, SIGNAL } from "../../system/errors.js";
import type { Job, Task } from "../../system/scheduler.js";
import { CLOSED, type Descriptors, drain, type Stream } from "../../system/streams.js";
import type { Inherited, System } from "../../system/system.js";
import { DEFAULT_OPTIONS } from "./options.js";
import { SIGNALS } from "./signals.js";
import { Variables } from "./variables.js";

/** The text that is running, and where it came from. */
export interface Source {
  text: Bytes;
  /** Its file, for `BASH_SOURCE` and for messages. */
  file: Bytes | undefined;
  /** The number of its first line. It is worked out only if someone asks. */
  firstLine(): number;
}

/** A function that a script defined. */
interface ShellFunction {
  node: FunctionNode;
  source: Source;
  exported?: boolean;
  readonly?: boolean;
}

/** A call of a function or of `source`. */
export interface Frame {
  name: Bytes;
  isFunction: boolean;
  file: Bytes | undefined;
  /** The line of the call. */
  line(): number;
  /** The options to go back to when the function returns, after `local -`. */
  options?: ReadonlySet<string>;
}

/** The parts of the interpreter that call back into the parts above them. */
export interface Engine {
  /** Runs a script in this shell. */
  run(shell: Shell, source: Source): Task<number>;
  /** Expands an array subscript that was made at run time. */
  expandSubscript(shell: Shell, text: Bytes): Bytes;
  /** Runs a builtin or a program, and never a function. */
  invoke(shell: Shell, argv: Bytes[]): Task<number>;
  isBuiltin(name: Bytes): boolean;
}

/** The shells of each script by process id, for `kill`. */
const processes = new WeakMap<System, Map<number, Shell>>();

/** The state of one shell or subshell. Its maps and lists are replaced and never changed, so a subshell can share them. */
export class Shell {
  readonly system: System;
  readonly meter: Meter;
  readonly variables: Variables;
  readonly pid: number;
  /** The scheduler's job that it runs in. A subshell that its parent waits for shares the parent's. */
  job: Job;
  depth: number;
  cwd: Bytes;
  fds: Descriptors;
  /** What descriptor 0 was at the start. */
  firstInput: Stream | undefined;
  options = DEFAULT_OPTIONS;
  functions: ReadonlyMap<Bytes, ShellFunction> = new Map();
  aliases: ReadonlyMap<Bytes, Bytes> = new Map();
  /** By the name of the signal without `SIG`, or `EXIT`, `ERR` or `RETURN`. */
  traps: ReadonlyMap<string, Bytes> = new Map();
  /** The parent's traps, which `trap` still prints in a subshell until it sets one. */
  shownTraps: ReadonlyMap<string, Bytes> | undefined;
  /** The variables that bash provides and that the script has unset. */
  unsetSpecials: ReadonlySet<string> = new Set();
  /** `$0`. */
  name: Bytes = "bash";
  /** `c` or `s` for `$-`, or "" for a script in a file. */
  startedWith = "";
  args: readonly Bytes[] = [];
  status = 0;
  pipeStatus: readonly number[] = [];
  /** The status of the last substitution in the current command. */
  substitutionStatus: number | undefined;
  /** `$$`. */
  mainPid: number;
  /** `$!`. */
  lastJobId: number | undefined;
  lastArgument: Bytes = "";
  /** The jobs behind `&` that were not waited for yet. */
  jobs: Job[] = [];
  /** The jobs of process substitutions and those that were waited for, which `wait` still knows by id. */
  otherJobs: Job[] = [];
  /** Signals whose traps have yet to run. */
  pendingSignals: number[] = [];
  /** The descriptors of process substitutions, which are closed when their command ends. */
  substitutions: number[] = [];
  frames: readonly Frame[] = [];
  folderStack: readonly Bytes[] = [];
  source: Source = { text: "", file: undefined, firstLine: () => 1 };
  /** The last text that defined a function. Its memory is counted once. */
  lastDefiner: Source | undefined;
  /** The command that is running, as a range of the source. */
  position = { pos: 0, end: 0 };
  /** While a trap runs, the command and the status that it interrupted. */
  interrupted: { command: Bytes; status: number; trap: string } | undefined;
  /** How many loops `break` can leave. */
  loops = 0;
  /** How deep functions, `eval`, `source` and subshells are nested. */
  nesting = 0;
  subshells = 0;
  /** Set where a failure is tested, so that `set -e` and the ERR trap do not apply. */
  tested = false;
  umask: number;
  /** The time on the run's meter at which `$SECONDS` was 0. */
  startedMs = 0;
  randomSeed: number | undefined;
  /** Where `getopts` is inside a cluster of options. */
  optionOffset = 0;

  constructor(
    { system, cwd, fds, depth, umask }: Omit<Inherited, "env">,
    readonly engine: Engine,
    variables = new Variables(system.run.meter),
  ) {
    this.system = system;
    this.meter = system.run.meter;
    this.variables = variables;
    this.pid = system.scheduler.newId();
    this.mainPid = this.pid;
    this.job = system.scheduler.current;
    this.depth = depth;
    this.cwd = cwd;
    this.umask = umask;
    this.fds = fds;
    this.firstInput = fds[0];
    for (const stream of fds) stream?.retain();
    processes.set(system, (processes.get(system) ?? new Map()).set(this.pid, this));
  }

  /** A subshell. With `concurrent`, this shell goes on while it runs. */
  fork(concurrent = false): Shell {
    const child = new Shell(this, this.engine, this.variables.fork(concurrent));
    this.meter.step(40);
    child.firstInput = this.firstInput;
    child.options = this.options;
    child.functions = this.functions;
    child.aliases = this.aliases;
    child.unsetSpecials = this.unsetSpecials;
    child.name = this.name;
    child.startedWith = this.startedWith;
    child.args = this.args;
    child.status = this.status;
    child.pipeStatus = this.pipeStatus;
    child.mainPid = this.mainPid;
    child.lastJobId = this.lastJobId;
    child.lastArgument = this.lastArgument;
    child.frames = this.frames;
    child.folderStack = this.folderStack;
    child.source = this.source;
    child.position = this.position;
    child.interrupted = this.interrupted;
    child.nesting = this.nesting;
    child.subshells = this.subshells + 1;
    child.tested = this.tested;
    child.startedMs = this.startedMs;
    child.optionOffset = this.optionOffset;
    child.shownTraps = this.shownTraps ?? this.traps;
    if (this.traps.size > 0)
      child.traps = new Map([...this.traps].filter(([name, action]) => !action || this.passesOn(name)));
    return child;
  }

  /** Whether functions and subshells inherit a trap. */
  passesOn(trap: string): boolean {
    return trap === "ERR" ? this.options.has("errtrace") : trap === "RETURN" && this.options.has("functrace");
  }

  /** Closes its descriptors and gives back its memory. */
  dispose(): void {
    for (const stream of this.fds) stream?.release();
    this.fds = [];
    this.variables.dispose();
    processes.get(this.system)?.delete(this.pid);
  }

  /** The shell of this script that has a process id, if it is still running. */
  process(pid: number): Shell | undefined {
    return processes.get(this.system)?.get(pid);
  }

  setOption(name: string, on: boolean): void {
    if (this.options.has(name) === on) return;
    const options = new Set(this.options);
    if (on) options.add(name);
    else options.delete(name);
    this.options = options;
  }

  /** Points a descriptor at a stream, or closes it. Returns the old stream, which the caller must release. */
  replaceStream(fd: number, stream: Stream | undefined): Stream | undefined {
    const fds = [...this.fds];
    const old = fds[fd];
    fds[fd] = stream?.retain();
    while (fds.length > 3 && !fds.at(-1)) fds.pop();
    this.fds = fds;
    return old;
  }

  /** The value of a plain variable that the shell itself uses, such as `IFS`. */
  setting(name: string): Bytes | undefined {
    const value = this.variables.get(name)?.value;
    return typeof value === "object" ? value.get(value.firstKey) : value;
  }

  get utf8(): boolean {
    return isUtf8Locale((name) => this.setting(name));
  }

  /** A function that gives the current line number. Counting lines is slow, and few scripts ask. */
  lineHere(): () => number {
    const { source, position, meter } = this;
    return () => {
      let line = source.firstLine();
      meter.step(position.pos / 64);
      for (let at = source.text.indexOf("\n"); at >= 0 && at < position.pos; at = source.text.indexOf("\n", at + 1))
        line++;
      return line;
    };
  }

  /** A text that runs as if it stood at the current line, as for `eval`. */
  sourceHere(text: Bytes): Source {
    return { text, file: this.source.file, firstLine: this.lineHere() };
  }

  /** Writes to standard output. Throws a `FileError`. */
  print(bytes: Bytes): void {
    // This also pays for making the text, which /dev/null would not charge for.
    this.meter.step(bytes.length / 32);
    if (bytes) (this.fds[1] ?? CLOSED).write(bytes);
  }

  printError(bytes: Bytes): void {
    this.meter.step(bytes.length / 32);
    try {
      this.fds[2]?.write(bytes);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
    }
  }

  /** What a message begins with. */
  get messagePrefix(): Bytes {
    return `${this.source.file ?? this.name}: line ${this.lineHere()()}`;
  }

  /** Reports a problem on standard error, with the file and the line. */
  warn(message: Bytes): void {
    this.printError(`${this.messagePrefix}: ${message}\n`);
  }

  /** What a program that it starts inherits. */
  inherited(): Inherited {
    const env = this.variables.exported();
    for (const [name, { exported, node, source }] of this.functions) {
      if (exported) env.set(`BASH_FUNC_${name}%%`, `() ${source.text.slice(node.body.pos, node.end)}`);
    }
    return { system: this.system, env, cwd: this.cwd, fds: this.fds, depth: this.depth, umask: this.umask };
  }

  /** Takes over a signal that was sent to the whole job, if it has a trap for it. Anything else is thrown again. */
  catchSignal(error: unknown): number {
    if (!(error instanceof Killed) || error.signal === SIGNAL.KILL || !this.traps.has(SIGNALS[error.signal] ?? ""))
      throw error;
    this.pendingSignals.push(error.signal);
    return 128 + error.signal;
  }

  /** Lets other jobs run, and waits until the pipes that it writes to have room. */
  *pause(): Task {
    for (const stream of this.fds) if (stream?.full) yield* drain(stream);
    yield;
  }
}
