import { useMemo } from "preact/hooks";
import type { Diagnostic } from "../../../src/base/diagnostic.js";
import { eventsNamed } from "../../../src/events/table.js";
import { fileOf, type Inputs } from "../../../src/work/work.js";
import { Code } from "../editor/code.js";
import { completePayload } from "../editor/completion.js";
import { ask } from "../engine/client.js";
import type { Overview } from "../engine/overview.js";
import type { Trace } from "../engine/trace.js";
import { errorText } from "../error-text.js";
import { count, Disclosure, Output, Section } from "../parts/basics.js";
import { useStore } from "../parts/context.js";
import { Icon } from "../parts/icon.js";
import type { Store } from "../work/store.js";
import { EventSelect } from "./event-select.js";
import { Mocks } from "./mocks.js";
import { headlineOf, ResultBanner, RunButtons } from "./result-banner.js";
import { type DispatchState, parsePayload, textOfSample } from "./use-dispatch.js";
import { Additions, formatMs, spanOf, Waterfall } from "./waterfall.js";

function faultsIn(text: string): Diagnostic[] {
  try {
    parsePayload(text);
    return [];
  } catch (error) {
    const message = errorText(error);
    return [
      { severity: "error", code: "syntax", message, path: "", line: Number(/line (\d+)/.exec(message)?.[1] ?? 1) },
    ];
  }
}

/**
 * The most relevant hook of a dispatch. In order of preference: the one that decided, one that changed the payload, one
 * that ran, or one whose matcher did not match.
 */
function subjectOf({ decision, steps, not_run }: Trace): string | undefined {
  const step =
    steps.find(({ run }) => run.decision === decision) ??
    steps.find(({ patch }) => Object.keys(patch).length > 0) ??
    steps[0];
  return step?.run.hook_name ?? not_run.find(({ why }) => why === "matcher")?.hook_name;
}

async function saveAsTest(store: Store, trace: Trace, hook: string): Promise<void> {
  const { generation, work } = store.state;
  try {
    const { path, text, line, decision, config } = await ask(work, "testCase", trace.request, hook);
    if (store.state.generation !== generation) return;
    store.setFiles(new Map(store.state.work.files).set(path, fileOf(text)));
    store.open(path, line);
    const differs =
      decision === trace.decision
        ? ""
        : ` With only the hooks of that folder, the decision is ${decision}, so the case expects that.`;
    const detail = `"skillrig test${config ? ` --config ${config}` : ""}" runs it.${differs}`;
    store.tell({ tone: "info", title: `Added a case to ${path}.`, detail });
  } catch (error) {
    store.fail("No test was saved.", error);
  }
}

function SampleSelect({ dispatchState, onChoose }: { dispatchState: DispatchState; onChoose(inputs: Inputs): void }) {
  const { samples, payload } = dispatchState;
  const { replies } = useStore().state.work.inputs;
  const choose = (at: number) => {
    const sample = samples[at];
    if (sample)
      onChoose({
        event: sample.event,
        payload: at === 0 ? undefined : textOfSample(sample),
        replies: sample.replies ?? replies,
      });
  };
  const group = (label: string, cases: boolean) =>
    samples.some(({ isCase }) => isCase === cases) && (
      <optgroup label={label}>
        {samples.map(
          (sample, at) =>
            sample.isCase === cases && (
              <option key={at} value={at}>
                {sample.label}
              </option>
            ),
        )}
      </optgroup>
    );
  return (
    <select
      class="inline"
      aria-label="Sample payload"
      value={samples.findIndex((sample) => textOfSample(sample) === payload)}
      onChange={({ currentTarget }) => choose(Number(currentTarget.value))}
    >
      <option value={-1} disabled>
        Use a sample…
      </option>
      {group("Generated from the matchers", false)}
      {group("From hooks.test.yaml", true)}
    </select>
  );
}

/** The Dispatch tab: one event's payload, the result, and a waterfall of its hooks. */
export function DispatchView({ overview, dispatchState }: { overview: Overview; dispatchState: DispatchState }) {
  const store = useStore();
  const { event, payload = "{}", dispatch } = dispatchState;
  const trace = dispatch.value;
  const faults = useMemo(() => faultsIn(payload), [payload]);
  const listeners = overview.hooks.filter((hook) => eventsNamed(event).includes(hook.event));
  const subject = trace && subjectOf(trace);
  const choose = (inputs: Inputs) => {
    store.setInputs(inputs);
    dispatch.run();
  };
  const isByToolRules =
    trace && trace.decision !== "none" && !trace.runs.some((run) => run.decision === trace.decision);
  const needsPython = !overview.lacksPython && listeners.some(({ usesPython }) => usesPython);
  return (
    <>
      <div class="controls">
        <EventSelect
          event={event}
          hooks={overview.hooks}
          onChange={(name) => choose({ event: name, payload: undefined })}
        />
        <RunButtons label="Dispatch" run={dispatch} onStop={dispatchState.stop} />
      </div>
      <div class="field">
        <div class="field-head">
          <span class="label">Payload</span>
          <SampleSelect dispatchState={dispatchState} onChoose={choose} />
        </div>
        <div class="payload">
          <Code
            path="payload.json"
            label="Payload"
            text={payload}
            onChange={(text) => store.setInputs({ event, payload: text })}
            complete={(context) => completePayload(context, event)}
            diagnostics={faults}
          />
        </div>
      </div>
      <ResultBanner
        run={dispatch}
        describe={headlineOf}
        waiting={needsPython ? "Python is large, so its first run takes a moment." : undefined}
      />
      {trace && trace.steps.length + trace.not_run.length > 0 && (
        <Section
          title="Hooks"
          aside={
            <>
              <span class="hint">
                {trace.steps.length > 0 && `${count(trace.steps.length, "run")} in ${formatMs(spanOf(trace))}`}
              </span>
              {subject && (
                <button type="button" class="button small" onClick={() => saveAsTest(store, trace, subject)}>
                  <Icon name="flask" />
                  Save as test
                </button>
              )}
            </>
          }
        >
          <Waterfall trace={trace} hooks={overview.hooks} />
          <Additions trace={trace} />
        </Section>
      )}
      <Mocks hooks={listeners} traces={trace ? [trace] : []} />
      {trace && trace.steps.length > 0 && (
        <div class="card">
          <Disclosure summary={<span class="label">The payload after all hooks</span>}>
            {() => <Output text={JSON.stringify(trace.payload, null, 2)} />}
          </Disclosure>
        </div>
      )}
      {overview.hooks.length === 0 && (
        <p class="hint">
          No file declares a hook yet. Type <code>hooks:</code> in a skill's frontmatter, and the editor suggests the
          rest.
        </p>
      )}
      {(isByToolRules || listeners.some(({ needsActive }) => needsActive)) && (
        <p class="hint">
          Every skill counts as active here, with its hooks and its tool rules. The Session tab shows when they would
          become active.
        </p>
      )}
    </>
  );
}
