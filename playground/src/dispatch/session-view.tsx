import type { HookSummary, Overview } from "../engine/overview.js";
import type { Moment } from "../engine/session.js";
import { Badge, Callout, count, Disclosure, Field, type Tone } from "../parts/basics.js";
import { useStore } from "../parts/context.js";
import { SkillSelect } from "../skills/skill-select.js";
import { Mocks } from "./mocks.js";
import type { Bench } from "./use-dispatch.js";
import { DECISION_LOOKS, type Headline, RunButtons, Verdict } from "./verdict.js";
import { Additions, OUTCOME_TONES, Waterfall, WHY_LABELS } from "./waterfall.js";

const MAX_CHIPS = 8;

function summarize(moments: Moment[]): Headline {
  const total = (of: (moment: Moment) => number) => moments.reduce((sum, moment) => sum + of(moment), 0);
  const runs = moments.flatMap(({ trace }) => trace.runs);
  const failed = runs.filter(({ outcome }) => outcome === "failed").length;
  const [woke, spent] = [total((each) => each.woke.length), total((each) => each.spent.length)];
  const denied = total(({ trace }) => Number(trace.decision === "deny"));
  const facts = [
    count(runs.length, "hook run"),
    woke > 0 && `${count(woke, "hook")} woke`,
    spent > 0 && `${count(spent, "once hook")} spent`,
    denied > 0 && `${count(denied, "step")} denied`,
    failed > 0 && `${failed} failed`,
  ];
  return {
    ...(failed + denied > 0 ? { tone: "warn", icon: "warning" } : { tone: "good", icon: "check" }),
    title: `Played ${count(moments.length, "step")}`,
    text: `${facts.filter(Boolean).join(", ")}.`,
    isMocked: runs.some(({ executor }) => executor === "mock"),
  };
}

function chipsOf({ trace, woke, spent }: Moment): [hook: string, state: string, tone: Tone][] {
  type Chip = [string, string, Tone];
  const ran = trace.runs.map(({ hook_name, outcome, executor }): Chip => {
    const notes = [
      outcome === "applied" ? "ran" : outcome,
      executor === "mock" && "mocked",
      spent.includes(hook_name) && "now spent",
    ];
    return [hook_name, notes.filter(Boolean).join(", "), OUTCOME_TONES[outcome]];
  });
  const idle = trace.not_run.filter(({ why }) => why === "inactive" || why === "spent");
  return [
    ...woke.map((name): Chip => [name, "woke", "accent"]),
    ...ran,
    ...idle.map(({ hook_name, why }): Chip => [hook_name, WHY_LABELS[why], "plain"]),
  ];
}

function MomentRow({ moment, hooks }: { moment: Moment; hooks: readonly HookSummary[] }) {
  const { title, about, trace, refusal } = moment;
  // A hook keeps its place from step to step, whether or not it ran.
  const placeOf = (name: string) => hooks.findIndex((hook) => hook.name === name);
  const chips = chipsOf(moment).sort(([a], [b]) => placeOf(a) - placeOf(b));
  const { tone } = DECISION_LOOKS[trace.decision];
  const summary = (
    <span class="moment">
      <span class="moment-head">
        <strong>{title}</strong> <span class="moment-about">{about}</span> <span class="hint">{trace.order.event}</span>{" "}
        {trace.decision !== "none" && <Badge tone={tone}>{trace.decision}</Badge>}
        {refusal && <Badge tone="bad">refused</Badge>}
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
  const isBusy = moment.woke.length + trace.runs.length > 0 || trace.decision !== "none";
  return (
    <li class={!isBusy ? "plain" : moment.woke.length > 0 ? "accent" : tone}>
      <Disclosure summary={summary}>
        {() => (
          <>
            {refusal && <Callout severity="error">The skill was not activated. {refusal}</Callout>}
            {trace.reason && <p>{trace.reason}</p>}
            {trace.steps.length + trace.not_run.length === 0 && (
              <p class="muted">No hook listens to {trace.order.event}.</p>
            )}
            <Waterfall trace={trace} hooks={hooks} />
            <Additions trace={trace} />
          </>
        )}
      </Disclosure>
    </li>
  );
}

/** A short session, step by step, in which hooks wake and `once` is spent. */
export function SessionView({ overview, bench }: { overview: Overview; bench: Bench }) {
  const store = useStore();
  const { session, skill } = bench;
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
        <RunButtons label="Play session" run={session} onStop={bench.stop} />
      </div>
      <Verdict run={session} describe={summarize} />
      {session.value && (
        <ol class="timeline" aria-label="Steps of the session">
          {session.value.map((moment, at) => (
            <MomentRow key={`${at} ${moment.title}`} moment={moment} hooks={overview.hooks} />
          ))}
        </ol>
      )}
      <Mocks hooks={overview.hooks} traces={session.value?.map(({ trace }) => trace) ?? []} />
      <p class="hint">
        A payload that you typed under Dispatch is used at the steps of its event. The others get a sample.
      </p>
    </>
  );
}
