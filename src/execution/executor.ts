/** What to run: a program with its arguments, or a command line for a shell. */
export type Program =
  { command: string; args: readonly string[] } | { script: string; shell: "sh" | "bash" | "powershell" };

/** The folders and URLs that a sandboxed run may access. Folders appear in the sandbox under their own paths. */
export interface Access {
  read: readonly string[];
  write: readonly string[];
  urls: readonly string[];
}

/** Bytes in a mebibyte. */
export const MIB = 1024 * 1024;

/** The resource limits of a sandboxed run, other than time and output. */
export interface Limits {
  memoryBytes: number;
  /** Applies to the total that the run writes to files, and separately to each pipe or stream. */
  fileBytes: number;
}

/** The limits that apply if a request sets none. */
export const DEFAULT_LIMITS: Limits = { memoryBytes: 64 * MIB, fileBytes: 16 * MIB };

/** One run of one program. It is plain data, so it can be sent to a worker. */
export interface ExecRequest {
  program: Program;
  stdin: string;
  /** These variables are added to the executor's own, and override them. */
  env: Readonly<Record<string, string>>;
  cwd: string;
  timeoutMs: number;
  /** Applies to stdout and stderr separately. */
  maxOutputBytes: number;
  /** A subprocess is not confined, and ignores this. */
  access: Access;
  /** A subprocess also ignores these. */
  limits?: Limits;
  /** Whether the program `sh` means bash, as the shell `sh` always does. */
  shIsBash?: boolean;
  /** Whether the executor may stop waiting if the program's first line is `{"async": true}`. `close` still waits. */
  mayTurnAsync?: boolean;
}

/** Why a program has no exit code of its own. */
export interface ExecFailure {
  kind: "start" | "timeout" | "limit" | "crash" | "cancelled";
  /** A phrase that is written after the hook's name, such as "timed out after 5s". */
  message: string;
}

/** How a run ended. */
export interface ExecResult {
  /** The executor's name in the run record: `subprocess`, `wasm`, `shell`, `javascript`, `python`. */
  executor: string;
  /** `undefined` if and only if there is a `failure`. */
  exitCode: number | undefined;
  failure?: ExecFailure;
  stdout: string;
  stderr: string;
  /** The end of stderr, if stderr was truncated at the cap. */
  stderrEnd?: string;
  /** The end of stdout, if stdout was truncated at the cap. */
  stdoutEnd?: string;
  /** Whether stdout was truncated at the cap. */
  truncated: boolean;
  /** Commands and modules that the program asked for and that the sandbox does not have. */
  missing?: string[];
  warnings?: string[];
}

/** Runs programs. `run` always resolves, whatever the program does, and at the latest soon after the timeout. */
export interface Executor {
  run(request: ExecRequest, signal?: AbortSignal): Promise<ExecResult>;
  close?(): Promise<void>;
}

/** The executors of a host. A browser or an edge worker has no `subprocess`. */
export interface Executors {
  subprocess?: Executor;
  sandbox?: Executor;
}

/** Returns the result of a run that failed without any output. */
export function failedRun(executor: string, kind: ExecFailure["kind"], message: string): ExecResult {
  return { executor, exitCode: undefined, failure: { kind, message }, stdout: "", stderr: "", truncated: false };
}
