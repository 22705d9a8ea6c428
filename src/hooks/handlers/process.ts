import type { Handler } from "../declaration.js";
import { pathVariables, planLaunch } from "../launch.js";
import type { Attempt, Call, Surroundings } from "./attempt.js";

/** Carries the depth of a dispatch to a hook that runs `skillrig` again. */
export const DEPTH_VARIABLE = "SKILLRIG_DEPTH";

/** Runs a command, as a subprocess or in the sandbox. */
export async function runProcess(
  handler: Handler & { kind: "process" },
  { hook, input, signal }: Call,
  { fs, workspace, settings, run, depth }: Surroundings,
): Promise<Attempt> {
  const { program, cwd, scripts } = planLaunch(fs, handler.program, hook.origin, workspace);
  const { failure, ...result } = await run(
    {
      program,
      cwd,
      stdin: JSON.stringify(input),
      env: { ...pathVariables(hook.origin, workspace), ...hook.env, [DEPTH_VARIABLE]: String(depth) },
      timeoutMs: hook.timeoutMs,
      maxOutputBytes: settings.output_cap,
      principal: { ...hook.origin, hook: hook.name },
      sandboxed: handler.sandboxed,
    },
    signal,
  );
  const absent = result.exitCode === 0 ? undefined : scripts.find((script) => !fs.stat(script));
  return { ...result, failure: absent ? `cannot start: ${absent} was not found` : failure?.message };
}
