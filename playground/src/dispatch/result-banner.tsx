import { useRef } from "preact/hooks";
import type { Decision } from "../../../src/events/decision.js";
import type { Trace } from "../engine/trace.js";
import { errorText } from "../error-text.js";
import { Badge, count, type Tone } from "../parts/basics.js";
import { Icon, type IconName } from "../parts/icon.js";
import type { Run } from "./use-run.js";

/** How each decision is shown. */
export const DECISION_LOOKS: Record<Decision, { tone: Tone; icon: IconName; title: string }> = {
  deny: { tone: "bad", icon: "deny", title: "Denied" },
  defer: { tone: "warn", icon: "clock", title: "Deferred" },
  ask: { tone: "warn", icon: "ask", title: "Ask the user" },
  allow: { tone: "good", icon: "check", title: "Allowed" },
  none: { tone: "good", icon: "check", title: "No objection" },
};

/** What the banner says. */
export interface Headline {
  tone: Tone;
  icon: IconName;
  title: string;
  text: string;
  /** The decision, as the runtime names it. */
  code?: string;
  isMocked?: boolean;
}

const SHORTCUT = /Mac|iPhone|iPad/.test(navigator.platform) ? "⌘ ↵" : "Ctrl ↵";

/** Summarizes a dispatch in a line or two. */
export function headlineOf({ decision, reason, runs, not_run, request }: Trace): Headline {
  const failed = runs.filter(({ outcome }) => outcome === "failed").length;
  const decider = runs.find((run) => run.decision === decision)?.hook_name;
  const look = DECISION_LOOKS[decision];
  const isMocked = runs.some(({ executor }) => executor === "mock");
  const shown = {
    ...look,
    code: decision,
    isMocked,
    title: decider && decision !== "ask" ? `${look.title} by ${decider}` : look.title,
  };
  if (decision !== "none") return { ...shown, text: reason.slice(0, 2000) || "No reason was given." };
  if (failed > 0) {
    const text = `${count(failed, "hook")} failed. A failure blocks nothing unless the hook is required.`;
    return { ...shown, tone: "warn", icon: "warning", text };
  }
  if (runs.length > 0) return { ...shown, text: `${count(runs.length, "hook")} ran, and the action can continue.` };
  const text = not_run.length > 0 ? "No hook ran. The reasons are below." : `No hook listens to ${request.event}.`;
  return { ...shown, tone: "plain", icon: "info", text };
}

/** The outcome of a run, in the page's one status region. */
export function ResultBanner<Value>({
  run,
  describe,
  waiting,
}: {
  run: Run<Value>;
  describe(value: Value): Headline;
  waiting?: string;
}) {
  const { value, error, isRunning, isStale } = run;
  const failure: Headline = { tone: "warn", icon: "warning", title: "There is no result", text: errorText(error) };
  const headline = isRunning
    ? undefined
    : value === undefined
      ? error === undefined
        ? undefined
        : failure
      : describe(value);
  return (
    <div class={`banner ${headline ? headline.tone : "plain"}`} role="status" aria-busy={isRunning}>
      <span class="banner-icon">{headline ? <Icon name={headline.icon} /> : <span class="spinner" />}</span>
      <div class="banner-text">
        <div class="banner-title">
          <strong>{headline ? headline.title : "Running…"}</strong> {headline?.code && <code>{headline.code}</code>}{" "}
          {headline?.isMocked && <Badge tone="accent">with a mocked reply</Badge>}{" "}
          {headline && isStale && <Badge>out of date: run it again</Badge>}
        </div>
        <p>{headline ? headline.text : (waiting ?? "Each hook runs in a sandbox, in a worker thread.")}</p>
      </div>
    </div>
  );
}

/** The Run button, and a Stop button while a run is in progress. */
export function RunButtons({ label, run, onStop }: { label: string; run: Run<unknown>; onStop(): void }) {
  const main = useRef<HTMLButtonElement>(null);
  const stop = () => {
    onStop();
    main.current?.focus();
  };
  return (
    <div class="run-buttons">
      {run.isRunning && (
        <button type="button" class="button late" onClick={stop}>
          <Icon name="stop" />
          Stop
        </button>
      )}
      <button
        type="button"
        class="button primary"
        ref={main}
        aria-keyshortcuts="Control+Enter Meta+Enter"
        onClick={run.run}
      >
        <Icon name="play" />
        {label}
        {/* biome-ignore lint/a11y/noAriaHiddenOnFocusable: it takes no focus, and aria-keyshortcuts says the same. */}
        <kbd aria-hidden="true">{SHORTCUT}</kbd>
      </button>
    </div>
  );
}
