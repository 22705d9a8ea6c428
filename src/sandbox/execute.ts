import { messageOf } from "../base/errors.js";
import { Capture } from "../execution/capture.js";
import type { ExecFailure, ExecRequest, ExecResult } from "../execution/executor.js";
import { SHELL_BUILTINS } from "./command-line/commands.js";
import { resolveTarget, type Target } from "./command-line/target.js";
import { plainCommand } from "./command-line/words.js";
import { toBytes } from "./encoding.js";
import { HOME, TEMP } from "./files/reach.js";
import type { Meter } from "./meter.js";
import { Input, type Output, type Process } from "./process.js";
import { createRun, type Host } from "./run.js";
import { start } from "./start.js";

const BASE_ENV = { HOME, PATH: "/usr/bin:/bin", TMPDIR: TEMP, USER: "sandbox", LANG: "C.UTF-8" };

/** Output that is cut at the cap, as for a subprocess. A run that keeps writing far past the cap is stopped. */
function bounded(capture: Capture, meter: Meter, cap: number): Output {
  let total = 0;
  return {
    write(bytes) {
      capture.write(bytes);
      total += bytes.length;
      if (total > Math.max(cap, meter.limits.fileBytes)) meter.overflow("output");
    },
  };
}

function targetOf({ program, cwd }: ExecRequest, { run, env }: Process): Target {
  const read = (path: string) => run.files.content(path);
  if ("command" in program) return resolveTarget([program.command, ...program.args], cwd, read);
  if (program.shell === "powershell") return { kind: "missing", name: "pwsh", changes: [] };
  const plain = plainCommand(program.script, env);
  const [name = ""] = plain ?? [];
  const needsShell = !plain || SHELL_BUILTINS.has(name) || (!name.includes("/") && env.PATH !== BASE_ENV.PATH);
  return resolveTarget(needsShell ? [program.shell, "-c", program.script] : plain, cwd, read);
}

function failureOf(error: unknown): ExecFailure {
  const message = messageOf(error);
  if (/call stack|too much recursion/i.test(message))
    return { kind: "limit", message: "exceeded the call stack limit" };
  return { kind: "crash", message: `crashed: ${message}` };
}

/** Runs one request on the calling thread. Never rejects. */
export async function execute(request: ExecRequest, host: Host, signal?: AbortSignal): Promise<ExecResult> {
  const { cwd, maxOutputBytes: cap, program } = request;
  const run = createRun(request, host, signal);
  const { meter, notes } = run;
  const [stdout, stderr] = [new Capture(cap), new Capture(cap)];
  const process: Process = {
    run,
    cwd,
    depth: 0,
    env: Object.assign({}, BASE_ENV, { PWD: cwd }, request.env),
    stdin: new Input(toBytes(request.stdin)),
    stdout: bounded(stdout, meter, cap),
    stderr: bounded(stderr, meter, cap),
  };
  const cancel = () => {
    meter.failure ??= { kind: "cancelled", message: "was cancelled" };
  };
  if (signal?.aborted) cancel();
  signal?.addEventListener("abort", cancel);

  let executor = "shell";
  let exitCode: number | undefined;
  try {
    const target = targetOf(request, process);
    if (target.kind === "wasm" || target.kind === "javascript" || target.kind === "python") executor = target.kind;
    if (target.kind === "absent" && /\.wasm$/i.test(target.path)) executor = "wasm";
    // There is no shell here to exit with 127, so a program that is not found is a failure to start.
    if ("command" in program || program.shell === "powershell") {
      if (target.kind === "absent") meter.stop("start", `cannot start: ${target.path} was not found`);
      if (target.kind === "missing") {
        notes.lack(target.name);
        meter.stop("start", `cannot start: ${target.name} was not found in the sandbox`);
      }
    }
    exitCode = await start(target, process);
  } catch (error) {
    meter.failure ??= failureOf(error);
  }
  signal?.removeEventListener("abort", cancel);
  run.finish();
  const { failure } = meter;
  return {
    executor,
    exitCode: failure ? undefined : exitCode,
    ...(failure && { failure }),
    stdout: stdout.text(),
    stderr: stderr.text(),
    stderrEnd: stderr.end(),
    stdoutEnd: stdout.end(),
    truncated: stdout.truncated,
    ...notes.report(),
  };
}
