/** What to run: a program with its arguments, or a line for a shell. */
export type Program =
  { command: string; args: readonly string[] } | { script: string; shell: "sh" | "bash" | "powershell" };

/** Everything that a sandboxed run may reach. Folders appear in the sandbox under their own paths. */
export interface Access {
  read: readonly string[];
  write: readonly string[];
  urls: readonly string[];
}

/** Bytes in a mebibyte. */
export const MIB = 1024 * 1024;

/** What a sandboxed run may use, besides time and output. */
export interface Limits {
  memoryBytes: number;
  /** For all that it writes to files, and for any one pipe or stream. */
  fileBytes: number;
}

/** The limits of a request that states none. */
export const DEFAULT_LIMITS: Limits = { memoryBytes: 64 * MIB, fileBytes: 16 * MIB };

/** One run of one program. It is plain data, so it can cross to a worker. */
export interface ExecRequest {
  program: Program;
  stdin: string;
  /** Set on top of whatever the executor itself provides. */
  env: Readonly<Record<string, string>>;
  cwd: string;
  timeoutMs: number;
  /** For each of stdout and stderr. */
  maxOutputBytes: number;
  /** A subprocess is not confined, and ignores this. */
  access: Access;
  /** A subprocess ignores these too. */
  limits?: Limits;
}

/** Why a program has no exit code of its own. */
export interface ExecFailure {
  kind: "start" | "timeout" | "limit" | "crash" | "cancelled";
  /** A clause that follows the hook's name: "timed out after 5s". */
  message: string;
}

/** How a run ended. */
export interface ExecResult {
  /** What ran it, as the run record names it: `subprocess`, `wasm`, `shell`, `javascript`, `python`. */
  executor: string;
  /** `undefined` exactly when there is a `failure`. */
  exitCode: number | undefined;
  failure?: ExecFailure;
  stdout: string;
  stderr: string;
  /** The end of stderr, where it was cut at the cap. */
  stderrEnd?: string;
  /** Whether stdout was cut at the cap. */
  truncated: boolean;
  /** Commands and modules that the program asked for and the sandbox lacks. */
  missing?: string[];
  warnings?: string[];
}

/** Where a program runs. Whatever the program does, `run` resolves, and soon after the timeout at the latest. */
export interface Executor {
  run(request: ExecRequest, signal?: AbortSignal): Promise<ExecResult>;
  close?(): Promise<void>;
}

/** The executors of a host. A browser or an edge worker has no `subprocess`. */
export interface Executors {
  subprocess?: Executor;
  sandbox?: Executor;
}

/** The result of a program that never produced output. */
export function failedRun(executor: string, kind: ExecFailure["kind"], message: string): ExecResult {
  return { executor, exitCode: undefined, failure: { kind, message }, stdout: "", stderr: "", truncated: false };
}
