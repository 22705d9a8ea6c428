// The build bundles just-bash as `#sandbox/shell`, with the changes in scripts/build/just-bash.ts. These are the
// parts of it that we use; test/sandbox holds them to the pinned version.
import type { BashOptions, ExecOptions, ExecResult } from "just-bash/browser";

export type { ExecResult as Outcome, FsStat, IFileSystem } from "just-bash/browser";

/** One shell's variables and settings. */
export interface State {
  env: Map<string, string>;
  arrays?: Map<string, { kind: string; elements: Map<string, string> }>;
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
  options: { errexit: boolean };
  shoptOptions: { xpg_echo: boolean };
  inCondition: boolean;
  errexitSafe?: boolean;
}

interface Word {
  parts: { type: string }[];
}

/** Only a simple command has a name and arguments. */
export interface Command {
  type: string;
  name?: Word | null;
  args?: Word[];
}

/** Commands joined by `|`. */
export interface Pipeline {
  commands: Command[];
  negated: boolean;
}

/** Pipelines joined by `&&` and `||`. */
export interface Statement {
  pipelines: Pipeline[];
}

/** Every regular expression is compiled through this. `linear` is RE2, which throws for what it cannot run. */
export const patterns: {
  compile(pattern: string, flags: string, linear: (pattern: string, flags: string) => unknown): unknown;
};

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
  ctx: { state: State; commands: object; executionScope: { workUnits: number } };
  buildExportedEnv(): Record<string, string>;
  executeScript(script: unknown): Promise<ExecResult>;
  executeStatement(statement: Statement): Promise<ExecResult>;
  executePipeline(pipeline: Pipeline): Promise<ExecResult>;
  executeCommand(command: Command, stdin: string, ownsStdin?: boolean): Promise<ExecResult>;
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
