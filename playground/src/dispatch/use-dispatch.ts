import { useLayoutEffect } from "preact/hooks";
import { messageOf } from "../../../src/base/errors.js";
import { isObject, type JsonObject } from "../../../src/base/json.js";
import { eventsNamed } from "../../../src/events/table.js";
import { badInput } from "../../../src/work/bad-input.js";
import type { Inputs } from "../../../src/work/work.js";
import { ask } from "../engine/client.js";
import type { Overview } from "../engine/overview.js";
import type { Sample } from "../engine/samples.js";
import type { SessionStep } from "../engine/session.js";
import type { Trace } from "../engine/trace.js";
import { useStore } from "../parts/context.js";
import { useAnswer } from "../parts/use-answer.js";
import { unshadowedSkills } from "../skills/unshadowed.js";
import { type Run, useRun } from "./use-run.js";

/** The state that the Dispatch and Session tabs share. It is kept when the user switches tabs. */
export interface DispatchState {
  event: string;
  /** The payload that the user typed, or else the first sample. */
  payload: string | undefined;
  samples: Sample[];
  /** The skill that the session activates. */
  skill: string | undefined;
  dispatch: Run<Trace>;
  session: Run<SessionStep[]>;
  stop(): void;
}

/** A sample's payload, as the editor shows it. */
export const textOfSample = ({ payload }: Sample) => JSON.stringify(payload, null, 2);

/** Parses a payload. Throws if the text is not a JSON object. */
export function parsePayload(text: string): JsonObject {
  let payload: unknown;
  try {
    payload = JSON.parse(text);
  } catch (error) {
    throw badInput(`The payload is not JSON: ${messageOf(error)}.`);
  }
  if (!isObject(payload)) throw badInput("The payload must be a JSON object.", "Put it in { and }.");
  return payload;
}

/** Runs dispatches and sessions on the current work. Each runs automatically when its tab is first shown. */
export function useDispatch(overview: Overview, view: NonNullable<Inputs["view"]>): DispatchState {
  const store = useStore();
  const now = () => {
    const { work } = store.state;
    const { event = "", payload, replies, skill: chosen } = work.inputs;
    const usable = unshadowedSkills(overview).map(({ name }) => name);
    const withInactiveHooks = overview.hooks.find(({ needsActive, live }) => needsActive && live)?.needsActive;
    const skill = usable.find((name) => name === chosen) ?? withInactiveHooks ?? usable[0];
    return { work, event: eventsNamed(event).length > 0 ? event : overview.event, payload, replies, skill };
  };
  const keys = () => {
    const { work, event, payload, replies } = now();
    return [work.files, event, payload, replies];
  };

  const dispatch = useRun(async () => {
    const { work, event, payload, replies = {} } = now();
    const given = payload === undefined ? (await ask(work, "samples", event))[0].payload : parsePayload(payload);
    return ask(work, "dispatch", { event, payload: given, replies });
  }, keys);
  const session = useRun(
    async () => {
      const { work, event, payload, replies = {}, skill } = now();
      const own = payload === undefined ? undefined : { event, payload: parsePayload(payload) };
      return ask(work, "session", { skill, own, replies });
    },
    () => [...keys(), now().skill],
  );
  useLayoutEffect(() => {
    const shown = view === "dispatch" ? dispatch : view === "session" ? session : undefined;
    if (shown && !shown.hasStarted) shown.run();
  }, [view]);

  const { work, event, payload, skill } = now();
  const samples: Sample[] = useAnswer(() => ask(work, "samples", event), [overview, event], { delayMs: 0 }).value ?? [];
  const stop = () => void ask(work, "stop");
  return {
    event,
    payload: payload ?? (samples[0] && textOfSample(samples[0])),
    samples,
    skill,
    dispatch,
    session,
    stop,
  };
}
