// The build bundles just-bash as `#sandbox/shell`, and has it export its interpreter class too. These are the
// parts of it that we use; test/sandbox holds them to the pinned version.
import type { BashOptions, ExecOptions, ExecResult } from "just-bash/browser";

export type { ExecResult as Outcome, FsStat, IFileSystem } from "just-bash/browser";

/** One shell's variables and settings. */
export interface State {
  env: Map<string, string>;
  arrays?: Map<string, { elements: Map<string, string> }>;
  exportedVars?: Set<string>;
  cwd: string;
  functions: Map<string, unknown>;
  /** What the enclosing commands have as their input, one character for each byte. */
  groupStdin?: string;
  currentSource?: string;
  sourceStack?: string[];
  lastExitCode: number;
  callDepth: number;
  /** Differs from `virtualPid` in a subshell. */
  bashPid: number;
  virtualPid: number;
  inCondition: boolean;
  errexitSafe?: boolean;
}

/** A list of pipelines joined by `&&` and `||`. */
export interface Statement {
  pipelines: { commands: { type: string }[] }[];
}

/** The arguments of `runCommand`. */
export type Invocation = [
  name: string,
  args: string[],
  quoted: boolean[],
  stdin: string,
  skipFunctions?: boolean,
  useDefaultPath?: boolean,
  stdinSourceFd?: number,
  stdinRedirected?: boolean,
];

/** Walks a script's tree. */
export class Interpreter {
  /** `commands` is the same object for all the interpreters of one `Bash`. */
  ctx: { state: State; commands: object };
  buildExportedEnv(): Record<string, string>;
  executeScript(script: unknown): Promise<ExecResult>;
  executeStatement(statement: Statement): Promise<ExecResult>;
  executeCommand(command: unknown, stdin: string, ownsStdin?: boolean): Promise<ExecResult>;
  executeUserScript(path: string, args: string[], stdin?: string): Promise<ExecResult>;
  runCommand(...invocation: Invocation): Promise<ExecResult>;
}

/** A shell. */
export class Bash {
  constructor(options: BashOptions);
  state: State;
  commands: object;
  exec(script: string, options: ExecOptions): Promise<ExecResult>;
}
