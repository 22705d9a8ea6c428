// The build bundles just-bash as `#sandbox/shell`, with the changes in scripts/build/just-bash-changes.ts. These are the
// parts of it that we use; test/sandbox holds them to the pinned version.
import type { BashOptions, ExecOptions, ExecResult } from "just-bash/browser";

export type { ExecResult as Outcome, FsStat, IFileSystem } from "just-bash/browser";

/** One shell's variables and settings. */
export interface State {
  env: Map<string, string>;
  arrays?: Map<string, { kind: string; elements: Map<string, string> }>;
  associativeArrays?: Set<string>;
  readonlyVars?: Set<string>;
  namerefs?: Set<string>;
  integerVars?: Set<string>;
  lowercaseVars?: Set<string>;
  uppercaseVars?: Set<string>;
  declaredVars?: Set<string>;
  exportedVars?: Set<string>;
  /** What `exec` has opened or redirected. */
  fileDescriptors?: Map<number, string>;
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

/** A word, before it is expanded. */
export interface Word {
  parts: { type: string; value?: string }[];
  /** For an argument such as `name=(a b)`. The target has the `+` of `+=`. */
  list?: { target: string; elements: Word[] };
}

/** Only a simple command has a name and arguments. */
export interface Command {
  type: string;
  name?: Word | null;
  args?: Word[];
  assignments?: { name: string; array?: Word[] | null }[];
  redirections?: { fd: number | null; operator: string }[];
}

/** Commands joined by `|`. */
export interface Pipeline {
  commands: Command[];
  negated: boolean;
}

/** Pipelines joined by `&&` and `||`. */
export interface Statement {
  pipelines: Pipeline[];
  background: boolean;
}

/** The functions of ours that the changed code calls. */
export const mends: object;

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
