import { type ChildProcess, type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { formatDuration, MAX_TIMER_MS } from "../src/base/duration.js";
import { messageOf } from "../src/base/errors.js";
import { ASYNC_LINE_BYTES, startsAsync } from "../src/execution/async-line.js";
import { Capture } from "../src/execution/capture.js";
import {
  type ExecFailure,
  type ExecRequest,
  type ExecResult,
  type Executor,
  failedRun,
} from "../src/execution/executor.js";
import { invocationOf } from "./shell.js";

/** The variables of the host that every subprocess gets. */
export const INHERITED = [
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

function cannotStart(error: unknown, request: ExecRequest): ExecFailure {
  const { cwd } = request;
  const { command } = invocationOf(request);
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
        stdoutEnd: stdout.end(),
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

/** Resolves if the first line that a program prints is `{"async": true}`. */
function turnsAsync(child: ChildProcess): Promise<ExecResult> {
  return new Promise((resolve) => {
    let stdout = "";
    const look = (bytes: Buffer) => {
      stdout += bytes.subarray(0, ASYNC_LINE_BYTES).toString();
      if (startsAsync(stdout)) resolve({ executor: "subprocess", exitCode: 0, stdout, stderr: "", truncated: false });
      if (stdout.length >= ASYNC_LINE_BYTES || stdout.includes("\n")) child.stdout?.off("data", look);
    };
    child.stdout?.on("data", look);
  });
}

function makeDataFolder({ env }: ExecRequest): void {
  try {
    if (env.CLAUDE_PLUGIN_DATA) mkdirSync(env.CLAUDE_PLUGIN_DATA, { recursive: true, mode: 0o700 });
  } catch {
    // Most hooks never use the folder. One that does fails with its own message.
  }
}

function start(request: ExecRequest, hostEnv: NodeJS.ProcessEnv): ChildProcessWithoutNullStreams {
  const { command, args, argv0, env: shellEnv } = invocationOf(request, hostEnv.PATH);
  const env: NodeJS.ProcessEnv = { ...shellEnv };
  for (const name of INHERITED) env[name] = hostEnv[name];
  // Node's pipes are sockets. A top-level bash whose stdin is a socket reads ~/.bashrc, as it does under ssh.
  if ([command, ...args].some((word) => /\bbash\b/.test(word))) env.SHLVL = "1";
  makeDataFolder(request);
  const { cwd } = request;
  return spawn(command, args, { cwd, argv0, env: { ...env, ...request.env }, detached: hasGroups, windowsHide: true });
}

/** Runs programs as child processes. Each has its own process group, and gets only a few of the host's variables. */
export function createSubprocessExecutor(hostEnv: NodeJS.ProcessEnv = process.env): Executor {
  const background = new Set<Promise<ExecResult>>();

  /** A program that turns async keeps its timeout, but the end of its dispatch no longer cancels it. */
  async function untilAsync(child: ChildProcessWithoutNullStreams, request: ExecRequest, signal?: AbortSignal) {
    const controller = new AbortController();
    const cancel = () => controller.abort();
    signal?.addEventListener("abort", cancel);
    const ended: Promise<ExecResult> = supervise(child, request, controller.signal).finally(() =>
      background.delete(ended),
    );
    const result = await Promise.race([ended, turnsAsync(child)]);
    signal?.removeEventListener("abort", cancel);
    if (running.has(child)) background.add(ended);
    return result;
  }

  return {
    async run(request, signal) {
      if (signal?.aborted) return failedRun("subprocess", CANCELLED.kind, CANCELLED.message);
      try {
        return await (request.mayTurnAsync ? untilAsync : supervise)(start(request, hostEnv), request, signal);
      } catch (error) {
        return failedRun("subprocess", "start", cannotStart(error, request).message);
      }
    },
    async close() {
      await Promise.all(background);
    },
  };
}
