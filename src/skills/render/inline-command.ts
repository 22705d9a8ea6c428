import type { JsonObject } from "../../base/json.js";
import type { HookCallOptions } from "../../events/call-options.js";
import type { Decision } from "../../events/decision.js";
import type { Runner } from "../../execution/runner.js";
import { readShell } from "../../execution/shell-syntax.js";
import type { SkillRegistry } from "../registry/registry.js";
import type { Skill } from "../skill.js";
import { bindCommand, type Insertion } from "./bind-command.js";

/** Runs one of a skill's own events through the hooks. */
export type SkillEventDispatch = (
  event: "PreSkillActivation" | "PostSkillActivation" | "PreSkillShellCommand",
  payload: JsonObject,
  options: HookCallOptions,
) => Promise<{ decision: Decision; reason: string }>;

/** The context in which an inline command runs. */
export interface CommandSetting {
  registry: SkillRegistry;
  run: Runner;
  dispatch: SkillEventDispatch;
  skill: Skill;
  /** The path and session variables. */
  env: Record<string, string>;
  invokedBy: string;
  hookCall: HookCallOptions;
}

/** The text that replaces a command in the body. If something went wrong, `problem` is a clause that describes it. */
export interface CommandOutcome {
  text: string;
  problem?: string;
}

const MAX_VALUES = 100;
/** For these programs, exit code 1 is a normal result: nothing was found, or the files differ. */
const EXIT_1_IS_NORMAL = /^(grep|egrep|fgrep|rg|find|diff|cmp|test|\[)$/;

/** The outcome of a failed command: a marker in place of its output. */
export function failed(problem: string): CommandOutcome {
  return { text: `[command failed: ${problem}]`, problem };
}

/** Runs one inline command, if the hooks allow it. */
export async function runInlineCommand(
  pieces: readonly (string | Insertion)[],
  setting: CommandSetting,
): Promise<CommandOutcome> {
  const { registry, run, dispatch, skill, hookCall } = setting;
  const { signal } = hookCall;
  if (pieces.length > MAX_VALUES * 2 + 1) return failed(`it has more than ${MAX_VALUES} tokens`);
  const { shell } = skill.fields;
  const bound = bindCommand(pieces, shell);
  if (typeof bound === "string") return failed(bound);

  const call = { tool_name: shell === "bash" ? "Bash" : "PowerShell", tool_input: { command: bound.shown } };
  const payload = { ...call, command_name: skill.name, invoked_by: setting.invokedBy };
  const { decision, reason } = await dispatch("PreSkillShellCommand", payload, hookCall);
  // The user cannot be asked while a body is rendered, so "ask" and "defer" count as a denial.
  if (decision !== "none" && decision !== "allow") return failed(`a hook denied it${reason ? `: ${reason}` : ""}`);

  const { inline_timeout: timeoutMs, inline_output_bytes: maxOutputBytes } = registry.settings.skills;
  const { dir, dataDir, source, plugin, name, untrusted } = skill;
  const { exitCode, failure, stdout, stderr, truncated, missing } = await run(
    {
      program: { script: bound.script, shell },
      stdin: "",
      env: { ...setting.env, ...bound.env },
      cwd: registry.locations.workspace,
      timeoutMs,
      maxOutputBytes,
      principal: { dir, root: plugin?.root, dataDir, source, skill: name, untrusted },
      sandboxed: untrusted,
    },
    signal,
  );
  signal?.throwIfAborted();
  if (failure) return failed(failure.message);
  const isNormalExit =
    exitCode === 1 && EXIT_1_IS_NORMAL.test(readShell(bound.script).commands.at(-1)?.name?.value ?? "");
  if (exitCode !== 0 && !isNormalExit) {
    const last = stderr.trim().split("\n").at(-1)?.slice(-200);
    return failed(`exit ${exitCode}${last ? `: ${last}` : ""}`);
  }
  const text = [stdout, stderr]
    .map((output) => output.slice(0, output.search(/(?<![\r\n])[\r\n]*$/)))
    .filter(Boolean)
    .join("\n");
  // The executor has already added a truncation marker to the text.
  if (truncated) return { text, problem: `its output was cut at ${maxOutputBytes} bytes` };
  return { text, problem: missing?.length ? `the sandbox lacks ${missing.join(", ")}` : undefined };
}
