import { TRUNCATION_MARKER } from "../execution/capture.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import { excerpt } from "../protocols/answer.js";
import type { HookAnswer, HookOutput } from "../protocols/protocol.js";
import { type FoundLapse, hookLapse } from "./lapses.js";

/** How much of a failed hook's stderr is kept. The end is kept, because the cause is usually there. */
const STDERR_TAIL = 1000;

const GAP_HINT = "Run the hook as a subprocess, or change it to do without that.";

/** What went wrong in a run. `error` is the text for its record. */
interface RunProblem {
  lapse: FoundLapse;
  error: string;
  /** The warning for the record, if the run has an answer that can still be used. */
  warning?: string;
}

function stderrTail({ stderr, stderrEnd }: HookOutput, redact: (text: string) => string): string {
  const text = redact(stderrEnd === undefined ? stderr : stderr.slice(0, -TRUNCATION_MARKER.length) + stderrEnd).trim();
  const tail = text.length > STDERR_TAIL ? `${TRUNCATION_MARKER} ${text.slice(-STDERR_TAIL)}` : text;
  return tail && `; stderr: ${tail}`;
}

/** Why a hook that ran did not judge the whole call, if it did not. */
export function problemOfRun(
  hook: HookDeclaration,
  output: HookOutput,
  answer: HookAnswer,
  redact: (text: string) => string,
): RunProblem | undefined {
  const gap = output.missing?.length ? `needs ${output.missing.join(", ")}, which the sandbox lacks` : undefined;
  if (answer.failure) {
    const evidence = answer.evidence ? `: ${excerpt(redact(answer.evidence))}` : "";
    const error = redact([answer.failure + evidence, gap].filter(Boolean).join("; it ")) + stderrTail(output, redact);
    const { path, line } = hook.origin;
    const hint = gap ? GAP_HINT : `Fix the hook${path && `, which is declared in ${path}${line ? `:${line}` : ""}`}.`;
    const kind = output.failure || output.exitCode !== 0 ? "run" : "answer";
    return { error, lapse: { ...hookLapse(hook, kind, `failed: ${error}`, hint), cause: answer.failure } };
  }
  const partial = gap ? { cause: gap, fix: GAP_HINT } : (output.lapse ?? answer.lapse);
  if (!partial) return undefined;
  const cause = redact(partial.cause);
  const lapse = hookLapse(hook, gap ? "run" : output.lapse ? "input" : "answer", cause, partial.fix);
  return { error: cause + stderrTail(output, redact), warning: `It ${cause}.`, lapse };
}

/** A sandboxed guard that looked for something outside the sandbox may have decided differently because of that. */
export function sandboxNotice(hook: HookDeclaration, { executor, warnings }: HookOutput): FoundLapse | undefined {
  if (!warnings?.[0] || hook.handler.kind !== "process" || executor === "subprocess") return undefined;
  const hint = "Grant it what it needs under [[sandbox.grants]], or run it as a subprocess.";
  const lapse = hookLapse(hook, "input", `may decide differently in the sandbox. ${warnings[0]}`, hint);
  return { ...lapse, onlyTell: true, cause: "sandbox" };
}
