import type { HookSummary, Overview } from "../engine/overview.js";
import type { SessionStep } from "../engine/session.js";
import { Badge, Callout, count, Disclosure, Field, type Tone } from "../parts/basics.js";
import { useStore } from "../parts/context.js";
import { SkillSelect } from "../skills/skill-select.js";
import { Mocks } from "./mocks.js";
import { DECISION_LOOKS, type Headline, ResultBanner, RunButtons } from "./result-banner.js";
import type { DispatchState } from "./use-dispatch.js";
import { Additions, OUTCOME_TONES, Waterfall, WHY_LABELS } from "./waterfall.js";

const MAX_CHIPS = 8;

function summarize(steps: SessionStep[]): Headline {
  const total = (of: (step: SessionStep) => number) => steps.reduce((sum, step) => sum + of(step), 0);
  const runs = steps.flatMap(({ trace }) => trace.runs);
  const failed = runs.filter(({ outcome }) => outcome === "failed").length;
  const [activated, spent] = [total((each) => each.activated.length), total((each) => each.spent.length)];
  const denied = total(({ trace }) => Number(trace.decision === "deny"));
  const facts = [
    count(runs.length, "hook run"),
    activated > 0 && `${count(activated, "hook")} activated`,
    spent > 0 && `${count(spent, "once hook")} used up`,
    denied > 0 && `${count(denied, "step")} denied`,
    failed > 0 && `${failed} failed`,
  ];
  return {
    ...(failed + denied > 0 ? { tone: "warn", icon: "warning" } : { tone: "good", icon: "check" }),
    title: `Played ${count(steps.length, "step")}`,
    text: `${facts.filter(Boolean).join(", ")}.`,
    isMocked: runs.some(({ executor }) => executor === "mock"),
  };
}

function chipsOf({ trace, activated, spent }: SessionStep): [hook: string, state: string, tone: Tone][] {
  type Chip = [string, string, Tone];
  const ran = trace.runs.map(({ hook_name, outcome, executor }): Chip => {
    const notes = [
      outcome === "applied" ? "ran" : outcome,
      executor === "mock" && "mocked",
      spent.includes(hook_name) && "now used up",
    ];
    return [hook_name, notes.filter(Boolean).join(", "), OUTCOME_TONES[outcome]];
  });
  const idle = trace.not_run.filter(({ why }) => why === "inactive" || why === "spent");
  return [
    ...activated.map((name): Chip => [name, "activated", "accent"]),
    ...ran,
    ...idle.map(({ hook_name, why }): Chip => [hook_name, WHY_LABELS[why], "plain"]),
  ];
}

function SessionStepRow({ step, hooks }: { step: SessionStep; hooks: readonly HookSummary[] }) {
  const { title, about, trace, activationError } = step;
  // A hook has the same position in every step, whether or not it ran.
  const placeOf = (name: string) => hooks.findIndex((hook) => hook.name === name);
  const chips = chipsOf(step).sort(([a], [b]) => placeOf(a) - placeOf(b));
  const { tone } = DECISION_LOOKS[trace.decision];
  const summary = (
    <span class="session-step">
      <span class="session-step-head">
        <strong>{title}</strong> <span class="session-step-about">{about}</span>{" "}
        <span class="hint">{trace.request.event}</span>{" "}
        {trace.decision !== "none" && <Badge tone={tone}>{trace.decision}</Badge>}
        {activationError && <Badge tone="bad">refused</Badge>}
      </span>
      {chips.length > 0 && (
        <span class="chips">
          {chips.slice(0, MAX_CHIPS).map(([hook, state, chipTone], at) => (
            <span key={at} class={`chip ${chipTone}`}>
              <span class="name">{hook}</span> {state}{" "}
            </span>
          ))}
          {chips.length > MAX_CHIPS && <span class="hint">and {chips.length - MAX_CHIPS} more</span>}
        </span>
      )}
    </span>
  );
  const isBusy = step.activated.length + trace.runs.length > 0 || trace.decision !== "none";
  return (
    <li class={!isBusy ? "plain" : step.activated.length > 0 ? "accent" : tone}>
      <Disclosure summary={summary}>
        {() => (
          <>
            {activationError && <Callout severity="error">The skill was not activated. {activationError}</Callout>}
            {trace.reason && <p>{trace.reason}</p>}
            {trace.steps.length + trace.not_run.length === 0 && (
              <p class="muted">No hook listens to {trace.request.event}.</p>
            )}
            <Waterfall trace={trace} hooks={hooks} />
            <Additions trace={trace} />
          </>
        )}
      </Disclosure>
    </li>
  );
}

/** The Session tab: the steps of a short session, which show hooks becoming active and `once` hooks being used up. */
export function SessionView({ overview, dispatchState }: { overview: Overview; dispatchState: DispatchState }) {
  const store = useStore();
  const { session, skill } = dispatchState;
  const choose = (name: string) => {
    store.setInputs({ skill: name });
    session.run();
  };
  return (
    <>
      <div class="controls">
        <Field label="Skill to activate">
          {(id) => <SkillSelect id={id} overview={overview} value={skill} onChange={choose} />}
        </Field>
        <RunButtons label="Play session" run={session} onStop={dispatchState.stop} />
      </div>
      <ResultBanner run={session} describe={summarize} />
      {session.value && (
        <ol class="timeline" aria-label="Steps of the session">
          {session.value.map((step, at) => (
            <SessionStepRow key={`${at} ${step.title}`} step={step} hooks={overview.hooks} />
          ))}
        </ol>
      )}
      <Mocks hooks={overview.hooks} traces={session.value?.map(({ trace }) => trace) ?? []} />
      <p class="hint">
        If you typed a payload in the Dispatch tab, the steps with that event use it. The other steps use a sample.
      </p>
    </>
  );
}
