import { basename } from "pathe";
import { DEPTH_VARIABLE } from "../../base/wire.js";
import type { ExecResult } from "../../execution/executor.js";
import type { FileSystem } from "../../files/file-system.js";
import { isFile } from "../../files/paths.js";
import { isAbsent, type Launch, launchOf, pathVariables } from "../../hooks/commands/launch.js";
import type { Handler } from "../../hooks/declaration.js";
import { PROTOCOLS } from "../../protocols/index.js";
import type { HookOutput } from "../../protocols/protocol.js";
import type { HandlerContext, HookCall } from "./call.js";

/** Linux refuses a variable of 128 KiB. */
const LARGEST_VARIABLE = 120 * 1024;

const NOT_FOUND = /No such file|not found|can(no|')t (open|find)/i;
/** Python and sh both exit 2, the code of a denial, when they are given a file that is not there. */
const NO_SCRIPT = /^\S*(python[\d.]*|sh): (\d+: )?can(no|')t open .*No such file/im;

function fitsEnvironment(value: string): boolean {
  if (value.includes("\0") || value.length > LARGEST_VARIABLE) return false;
  return value.length * 3 <= LARGEST_VARIABLE || new TextEncoder().encode(value).length <= LARGEST_VARIABLE;
}

/** Tells a hook that never got going from one that said no, whatever the exit code. */
function whyNotStarted(
  { executor, exitCode, stderr }: ExecResult,
  { scripts, simple }: Launch,
  fs: FileSystem,
): string | undefined {
  if (exitCode === 0) return undefined;
  const blamed = (script: string) =>
    stderr.includes(basename(script)) ? simple || NOT_FOUND.test(stderr) : simple && stderr.trim() === "";
  const absent = scripts.find((script) => blamed(script) && isAbsent(fs, script));
  if (absent) return `cannot start: ${absent} was not found`;
  if (exitCode === 2 && NO_SCRIPT.test(stderr.slice(0, 4096))) return "cannot start: a script was not found";
  const hasCrlf = (script: string) =>
    isFile(fs, script) && /^#![^\n]*\r/.test(new TextDecoder().decode(fs.readFile(script).subarray(0, 256)));
  const windows =
    executor === "subprocess" && (exitCode === 126 || exitCode === 127) ? scripts.find(hasCrlf) : undefined;
  if (windows) return `cannot start: the first line of ${windows} ends in CRLF (save it with LF)`;
  if (exitCode === 127 && NOT_FOUND.test(stderr)) return "exited with code 127: a command was not found";
  if (exitCode === 126 && /Permission denied/i.test(stderr))
    return "cannot start: a script is not executable (chmod +x)";
  return undefined;
}

/** Runs a command, as a subprocess or in the sandbox. */
export async function runProcess(
  handler: Handler & { kind: "process" },
  { hook, input, signal }: HookCall,
  { fs, workspace, settings, run, depth, passedEnv }: HandlerContext,
): Promise<HookOutput> {
  const protocol = PROTOCOLS[hook.protocol];
  const launch = launchOf(hook, handler, fs, workspace);
  const env = { ...passedEnv(hook), ...hook.inheritedEnv, ...pathVariables(hook.origin, workspace) };
  const warnings: string[] = [];
  for (const [name, value] of Object.entries(protocol.variables?.(input) ?? {})) {
    if (value === undefined) continue;
    if (fitsEnvironment(value)) env[name] = value;
    else warnings.push(`$${name} does not fit in the environment, and was left out. The same data is on stdin.`);
  }
  const result = await run(
    {
      program: launch.program,
      cwd: launch.cwd,
      stdin: JSON.stringify(input),
      env: { ...env, ...hook.env, [DEPTH_VARIABLE]: String(depth) },
      timeoutMs: hook.timeoutMs,
      maxOutputBytes: protocol.maxOutputBytes ?? settings.output_cap,
      principal: { ...hook.origin, hook: hook.name },
      sandboxed: handler.sandboxed,
    },
    signal,
  );
  const failure = whyNotStarted(result, launch, fs) ?? result.failure?.message;
  return { ...result, failure, warnings: [...warnings, ...(result.warnings ?? [])] };
}
