import { type ChildProcess, type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { formatDuration, MAX_TIMER_MS } from "../src/base/duration.js";
import { messageOf } from "../src/base/errors.js";
import { Capture } from "../src/execution/capture.js";
import {
  type ExecFailure,
  type ExecRequest,
  type ExecResult,
  type Executor,
  failedRun,
  type Program,
} from "../src/execution/executor.js";

const INHERITED = [
  "PATH",
  "PATHEXT",
  "SHELL",
  "COMSPEC",
  "SYSTEMROOT",
  "TERM",
  "HOME",
  "USERPROFILE",
  "USER",
  "LOGNAME",
  "LANG",
  "LC_ALL",
  "LC_CTYPE",
  "TEMP",
  "TMP",
  "TMPDIR",
];

/**
 * The time between SIGTERM and SIGKILL. A hook's children may also keep its output open for this long after it exits.
 */
const GRACE_MS = 250;

const CANCELLED: ExecFailure = { kind: "cancelled", message: "was cancelled" };
const hasGroups = process.platform !== "win32";

/** Each hook has its own process group, so nothing else would stop it if the host exits first. */
const running = new Set<ChildProcess>();
let watchingExit = false;

function signalGroup(child: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (hasGroups && child.pid) process.kill(-child.pid, signal);
    else child.kill(signal);
  } catch {
    // The group has ended already.
  }
}

function track(child: ChildProcess): void {
  running.add(child);
  if (watchingExit) return;
  watchingExit = true;
  process.on("exit", () => {
    for (const each of running) signalGroup(each, "SIGKILL");
  });
}

function argvOf(program: Program): [string, readonly string[]] {
  if ("command" in program) return [program.command, program.args];
  if (program.shell === "powershell") return ["pwsh", ["-NoProfile", "-NonInteractive", "-Command", program.script]];
  return [program.shell, ["-c", program.script]];
}

function cannotStart(error: unknown, { program, cwd }: ExecRequest): ExecFailure {
  const [command] = argvOf(program);
  const explain = () => {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "EACCES") return `${command} is not executable (chmod +x, or name its interpreter)`;
    if (code === "E2BIG") return "its arguments and environment are too large";
    if (code !== "ENOENT") return messageOf(error);
    if (!existsSync(cwd)) return `the folder ${cwd} does not exist`;
    if (command.includes("/") && existsSync(command)) {
      return `the interpreter on the first line of ${command} was not found (does the line end in CRLF?)`;
    }
    const advice =
      /\s/.test(command) && !command.startsWith("/")
        ? " (the command is not run by a shell: put its arguments in args)"
        : "";
    return `${command} was not found${advice}`;
  };
  return { kind: "start", message: `cannot start: ${explain()}` };
}

function supervise(child: ChildProcessWithoutNullStreams, request: ExecRequest, signal?: AbortSignal) {
  return new Promise<ExecResult>((resolve) => {
    const stdout = new Capture(request.maxOutputBytes);
    const stderr = new Capture(request.maxOutputBytes);
    const warnings: string[] = [];
    let failure: ExecFailure | undefined;
    let grace: NodeJS.Timeout | undefined;

    const finish = () => {
      if (!running.delete(child)) return;
      clearTimeout(deadline);
      clearTimeout(grace);
      signal?.removeEventListener("abort", cancel);
      if (child.pid && (failure || warnings.length > 0)) signalGroup(child, "SIGKILL");
      for (const stream of [child.stdin, child.stdout, child.stderr]) stream?.destroy();
      resolve({
        executor: "subprocess",
        exitCode: failure ? undefined : (child.exitCode ?? undefined),
        stdout: stdout.text(),
        stderr: stderr.text(),
        stderrEnd: stderr.end(),
        truncated: stdout.truncated,
        ...(failure && { failure }),
        ...(warnings.length > 0 && { warnings }),
      });
    };
    const stop = (cause: ExecFailure) => {
      if (grace) return;
      failure = cause;
      signalGroup(child, "SIGTERM");
      grace = setTimeout(finish, GRACE_MS);
    };
    const cancel = () => stop(CANCELLED);
    const deadline = setTimeout(
      () => stop({ kind: "timeout", message: `timed out after ${formatDuration(request.timeoutMs)}` }),
      Math.min(request.timeoutMs, MAX_TIMER_MS),
    );

    track(child);
    signal?.addEventListener("abort", cancel);
    child.on("error", (error) => {
      failure ??= cannotStart(error, request);
      finish();
    });
    child.on("exit", (_code, killedBy) => {
      if (killedBy) failure ??= { kind: "crash", message: `was killed by ${killedBy}` };
      // `setImmediate` lets Node read the output that is already in the pipe, even if the host was busy until after the
      // timer.
      grace ??= setTimeout(() => setImmediate(abandonChildren), GRACE_MS);
    });
    const abandonChildren = () => {
      if (!running.has(child)) return;
      warnings.push(
        "The hook left a background process that kept its output open, so that process was killed. Redirect that process's output.",
      );
      finish();
    };
    child.on("close", finish);

    // If there are no free file descriptors, `spawn` creates no streams and emits "error".
    child.stdout?.on("data", (bytes) => stdout.write(bytes)).on("error", finish);
    child.stderr?.on("data", (bytes) => stderr.write(bytes)).on("error", finish);
    // A hook need not read its input, so a broken pipe is not an error.
    child.stdin?.on("error", () => {}).end(request.stdin);
  });
}

/** Runs programs as child processes, each in its own process group, with a few of the host's variables. */
export function createSubprocessExecutor(): Executor {
  return {
    async run(request, signal) {
      if (signal?.aborted) return failedRun("subprocess", CANCELLED.kind, CANCELLED.message);
      const env: NodeJS.ProcessEnv = {};
      for (const name of INHERITED) env[name] = process.env[name];
      try {
        const [command, args] = argvOf(request.program);
        // Node's pipes are sockets. A top-level bash with a socket on stdin assumes ssh and reads ~/.bashrc; SHLVL
        // prevents that.
        if ([command, ...args].some((word) => /\bbash\b/.test(word))) env.SHLVL = "1";
        const options = { cwd: request.cwd, env: { ...env, ...request.env }, detached: hasGroups, windowsHide: true };
        return await supervise(spawn(command, args, options), request, signal);
      } catch (error) {
        return failedRun("subprocess", "start", cannotStart(error, request).message);
      }
    },
  };
}
