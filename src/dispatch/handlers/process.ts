import { isAbsolute } from "pathe";
import { DEPTH_VARIABLE } from "../../base/wire.js";
import { startsAsync } from "../../execution/async-line.js";
import type { FileSystem } from "../../files/file-system.js";
import { isFolder } from "../../files/paths.js";
import { codeOf, mayRead } from "../../hooks/commands/hook-code.js";
import { launchOf, pathVariables } from "../../hooks/commands/launch.js";
import type { Handler } from "../../hooks/declaration.js";
import { PROTOCOLS } from "../../protocols/index.js";
import { inputText } from "../../protocols/input-text.js";
import type { HookLapse, HookOutput } from "../../protocols/protocol.js";
import { answered, type HandlerContext, type HookCall } from "./call.js";
import { missingCommand, shellError, whyNotStarted } from "./exit-causes.js";

function withheldInput(withheld: readonly string[], code: () => readonly string[]): HookLapse | undefined {
  const name = withheld.find((each) => mayRead(code(), each));
  if (!name) return undefined;
  return {
    cause: `reads $${name}, which was not set because the value does not fit in the environment`,
    fix: "Make the hook read its input from stdin, or run it in the sandbox.",
  };
}

/** The folder that an event names, unless the agent has removed it. */
function sessionFolder(fs: FileSystem, cwd: unknown): string | undefined {
  return typeof cwd === "string" && isAbsolute(cwd) && isFolder(fs, cwd) ? cwd : undefined;
}

/** Runs a command, as a subprocess or in the sandbox. */
export async function runProcess(
  handler: Handler & { kind: "process" },
  { hook, input, signal }: HookCall,
  { fs, workspace, settings, run, depth, passedEnv }: HandlerContext,
): Promise<HookOutput> {
  const protocol = PROTOCOLS[hook.protocol];
  const launch = launchOf(hook, handler, fs, workspace);
  const variables = Object.entries(protocol.variables?.(input) ?? {});
  const inputEnv = Object.fromEntries(
    variables.flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])),
  );
  // A variable of the host's or of a settings file must not stand in for one that describes this call.
  const inherited = Object.entries({ ...passedEnv(hook), ...hook.inheritedEnv }).filter(
    ([name]) => !(name in inputEnv),
  );
  const mayTurnAsync = hook.mode === "sync" && protocol === PROTOCOLS["claude-code"];
  const { withheld = [], ...result } = await run(
    {
      program: launch.program,
      cwd: (hook.adopted?.followsSession && sessionFolder(fs, input.cwd)) || launch.cwd,
      stdin: inputText(input),
      inputEnv,
      env: Object.assign(Object.fromEntries(inherited), pathVariables(hook.origin, workspace), hook.env, {
        [DEPTH_VARIABLE]: String(depth),
      }),
      timeoutMs: hook.timeoutMs,
      maxOutputBytes: protocol.maxOutputBytes ?? settings.output_cap,
      principal: { hook: hook.name, ...hook.origin },
      sandboxed: handler.sandboxed,
      shIsBash: hook.protocol !== "agh",
      mayTurnAsync,
    },
    signal,
  );
  if (mayTurnAsync && startsAsync(result.stdout)) return answered(result.executor, '{"async": true}');

  const code = () => codeOf(fs, launch, hook.origin);
  // In Node 20, adding keys after a leading spread makes a new hidden class each time, which slows all later code.
  return Object.assign(result, {
    failure: whyNotStarted(result, launch, fs) ?? result.failure?.message ?? shellError(result, launch, code),
    lapse: withheldInput(withheld, code) ?? missingCommand(result, launch),
    warnings: [
      ...withheld.map(
        (name) => `$${name} does not fit in the environment, and was left out. The same data is on stdin.`,
      ),
      ...(result.warnings ?? []),
    ],
  });
}
