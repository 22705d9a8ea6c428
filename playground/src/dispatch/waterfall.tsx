import type { JsonObject } from "../../../src/base/json.js";
import type { NotRun } from "../../../src/dispatch/match.js";
import type { Outcome, Step } from "../../../src/history/run-record.js";
import type { HookSummary } from "../engine/overview.js";
import type { Trace } from "../engine/trace.js";
import { Badge, Callout, Disclosure, Fact, Output, type Tone, usePaged } from "../parts/basics.js";
import { Place } from "../parts/context.js";
import { type Change, changesBetween, splitAround } from "./changes.js";

/** The colour of each outcome. */
export const OUTCOME_TONES: Record<Outcome, Tone> = {
  applied: "good",
  denied: "bad",
  failed: "warn",
  rejected: "warn",
  skipped: "plain",
  dropped: "plain",
};

/** Why a hook did not run, in a word or two. */
export const WHY_LABELS: Record<NotRun["why"], string> = {
  matcher: "no match",
  inactive: "inactive",
  spent: "used up",
  "chain-ended": "not reached",
  disabled: "disabled",
  shadowed: "shadowed",
  untrusted: "untrusted",
};

/** Formats a duration, without insignificant digits. */
export function formatMs(ms: number): string {
  if (ms >= 1000) return `${(ms / 1000).toFixed(2)} s`;
  return `${ms.toFixed(ms < 10 ? 1 : 0)} ms`;
}

/** The time from the start of a dispatch to the end of its last hook. */
export const spanOf = ({ steps }: Trace) => Math.max(0, ...steps.map((step) => step.started_ms + step.elapsed_ms));

function DiffLine({ Tag, text, other }: { Tag: "del" | "ins"; text: string | undefined; other: string | undefined }) {
  if (text === undefined) return null;
  const [head, middle, tail] = other === undefined ? [text] : splitAround(text, other);
  return (
    <Tag class={Tag === "del" ? "bad" : "good"}>
      {head}
      {middle && <mark>{middle}</mark>}
      {tail}
    </Tag>
  );
}

function Diff({ changes }: { changes: Change[] }) {
  return (
    <div class="diff">
      {changes.map(({ path, before, after }) => (
        <div key={path}>
          <div class="diff-path">{path}</div>
          <DiffLine Tag="del" text={before} other={after} />
          <DiffLine Tag="ins" text={after} other={before} />
        </div>
      ))}
    </div>
  );
}

function StepDetails({ step, hook, changed }: { step: Step; hook: HookSummary | undefined; changed: boolean }) {
  const { run, input, exit_code, stdout, stderr } = step;
  const how = [
    run.executor === "mock" ? "Not run: the reply is the one you typed" : run.executor,
    run.mode,
    run.required && "required",
    exit_code !== undefined && !hook?.isHttp && `exit code ${exit_code}`,
    !changed && "payload unchanged",
  ];
  return (
    <dl class="facts">
      <Fact label="Run">{how.filter(Boolean).join(" · ")}</Fact>
      {hook && (
        <Fact label="Declared">
          <Place path={hook.path} line={hook.line} />
        </Fact>
      )}
      <Fact label="stdout">{stdout ? <Output text={stdout} /> : <span class="muted">Nothing</span>}</Fact>
      <Fact label="stderr">{stderr ? <Output text={stderr} /> : <span class="muted">Nothing</span>}</Fact>
      {input && (
        <Fact label="Input">
          <Output text={JSON.stringify(input, null, 2)} />
        </Fact>
      )}
    </dl>
  );
}

function StepRow(props: { step: Step; before: JsonObject; span: number; hook: HookSummary | undefined }) {
  const { step, before, span, hook } = props;
  const { run, started_ms, elapsed_ms } = step;
  const changes = Object.keys(step.patch).length > 0 ? changesBetween(before, step.payload) : [];
  const tone = run.decision === "ask" || run.decision === "defer" ? "warn" : OUTCOME_TONES[run.outcome];
  const percent = (ms: number) => `${(ms / (span || 1)) * 100}%`;
  const summary = (
    <span class="step">
      <span class="step-name">
        <span class="name">{run.hook_name}</span>
        {run.executor === "mock" ? (
          <Badge tone="accent">mocked</Badge>
        ) : (
          <span class="hint">{run.mode === "async" ? "async" : run.executor}</span>
        )}
      </span>
      <span class="step-outcome">
        <Badge tone={tone}>{run.outcome === "applied" ? (run.decision ?? run.outcome) : run.outcome}</Badge>
      </span>
      <span class="track">
        <span class={`bar ${tone}`} style={{ "--start": percent(started_ms), width: percent(elapsed_ms) }} />
      </span>
      <span class="step-time">{formatMs(elapsed_ms)}</span>
    </span>
  );
  const notes = [...(run.error ? [run.error] : []), ...(run.warnings ?? [])];
  return (
    <li>
      <Disclosure summary={summary}>
        {() => <StepDetails step={step} hook={hook} changed={changes.length > 0} />}
      </Disclosure>
      {(changes.length > 0 || notes.length > 0) && (
        <div class="step-notes">
          {changes.length > 0 && <Diff changes={changes} />}
          {notes.length > 0 && (
            <Callout severity="warning">
              {notes.map((note) => (
                <p key={note}>{note}</p>
              ))}
            </Callout>
          )}
        </div>
      )}
    </li>
  );
}

/** Shows the hooks that ran, in order and on a time scale, and then why each other hook of the event did not run. */
export function Waterfall({ trace, hooks }: { trace: Trace; hooks: readonly HookSummary[] }) {
  const { steps, not_run, request, event } = trace;
  const [shownSteps, moreSteps] = usePaged(steps, 50);
  const [shownOthers, moreOthers] = usePaged(not_run, 20);
  const span = spanOf(trace);
  return (
    <>
      {steps.length > 0 && (
        <ol class="card rows" aria-label="Hooks that ran">
          {shownSteps.map((step, at) => (
            <StepRow
              key={`${at} ${step.run.hook_name}`}
              step={step}
              span={span}
              before={steps[at - 1]?.payload ?? request.payload}
              hook={hooks.find((hook) => hook.live && hook.name === step.run.hook_name && hook.event === event)}
            />
          ))}
        </ol>
      )}
      {moreSteps}
      {not_run.length > 0 && (
        <ul class="card rows others" aria-label="Hooks that did not run">
          {shownOthers.map(({ hook_name, why, message, path, line }, at) => (
            <li key={at}>
              <Place path={path} line={line} label={hook_name} />
              <Badge>{WHY_LABELS[why]}</Badge>
              <span class="muted">Did not run: {message}.</span>
            </li>
          ))}
        </ul>
      )}
      {moreOthers}
    </>
  );
}

/** Shows what the hooks returned in addition to their decision. */
export function Additions({ trace: { context, messages = [], halt, output } }: { trace: Trace }) {
  const said = [
    ...context.map((text) => ["To the model", text]),
    ...messages.map((text) => ["To the user", text]),
    ...(halt === undefined ? [] : [["Halt", halt || "The agent is asked to stop."]]),
    ...(output ? [["To the agent", JSON.stringify(output, null, 2)]] : []),
  ];
  if (said.length === 0) return null;
  return (
    <dl class="facts">
      {said.map(([label = "", text = ""], at) => (
        <Fact key={at} label={label}>
          <Output text={text} />
        </Fact>
      ))}
    </dl>
  );
}
