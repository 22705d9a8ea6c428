import { messageOf } from "../../../src/base/errors.js";
import type { JsonObject } from "../../../src/base/json.js";
import { spendsOnce } from "../../../src/dispatch/once.js";
import { parseEvent, readField } from "../../../src/events/hook-event.js";
import { eventsNamed } from "../../../src/events/table.js";
import type { Mounted } from "./mount.js";
import { samplesFor } from "./samples.js";
import { type DispatchRequest, type Trace, trace } from "./trace.js";

/** The inputs of a scripted session. */
export interface Script {
  /** The skill to activate. */
  skill: string | undefined;
  /** The user's own event and payload, which replace the sample in the steps with that event. */
  own: Omit<DispatchRequest, "replies"> | undefined;
  replies: DispatchRequest["replies"];
}

/** One step of a session. */
export interface SessionStep {
  title: string;
  /** The prompt, the call or the skill that the step is about. */
  about: string;
  trace: Trace;
  /** The hooks that became active in this step. */
  activated: string[];
  /** The `once` hooks that were used up in this step. */
  spent: string[];
  /** Why the skill was not activated. */
  activationError?: string;
}

function aboutOf({ event: name, payload }: Omit<DispatchRequest, "replies">): string {
  const event = parseEvent(name, payload);
  const [tool, input] = [readField(event, "tool_name"), readField(event, "tool_input")];
  if (tool) return `${tool}(${Object.values(input ?? {}).find((value) => typeof value === "string") ?? ""})`;
  return String(readField(event, "message") ?? payload.skill_name ?? "");
}

/** Plays a short session. The same call is made before the activation and twice after it, to show what changes. */
export async function playSession(mounted: Mounted, script: Script, signal: AbortSignal): Promise<SessionStep[]> {
  const { rig, snapshot } = mounted;
  const { own, replies } = script;
  const sessionId = `session-${Math.random().toString(36).slice(2, 8)}`;
  const steps: SessionStep[] = [];
  const hasHooks = (event: string) => eventsNamed(event).some((id) => snapshot.hooks.declaredFor(id).length > 0);
  const requestFor = (event: string) =>
    own && eventsNamed(own.event)[0] === eventsNamed(event)[0] ? own : samplesFor(mounted, event, script.skill)[0];

  const play = async (title: string, { event, payload }: Omit<DispatchRequest, "replies">) => {
    const request = { event, payload: { ...payload, session_id: sessionId }, replies };
    const traced = await trace(mounted, request, { sessionId, signal });
    const once = snapshot.hooks.declaredFor(traced.event).filter((hook) => hook.once);
    const spent = traced.steps
      .filter(spendsOnce)
      .map(({ run }) => run.hook_name)
      .filter((name) => once.some((hook) => hook.name === name));
    const step: SessionStep = { title, about: aboutOf(request), trace: traced, activated: [], spent };
    steps.push(step);
    return step;
  };
  const call = async (title: string) => {
    const { decision } = (await play(title, requestFor("PreToolUse"))).trace;
    if (decision !== "deny" && hasHooks("PostToolUse")) await play("Tool result", requestFor("PostToolUse"));
  };
  // `rig.activate` has no `explain` or `replies` option for its two events, so its steps are repeated here.
  const activate = async (name: string) => {
    const { description, path, fields } = rig.findSkill(name) ?? {};
    const skill = { name, description, location: path, required_scope: fields?.requiredScope };
    const payload: JsonObject = { skill_name: name, arguments: "", skill };
    const step = await play("Activate", { event: "PreSkillActivation", payload });
    try {
      if (!["none", "allow"].includes(step.trace.decision)) throw new Error("A hook did not allow it.");
      await rig.markActive(name, { sessionId });
    } catch (error) {
      step.activationError = messageOf(error);
      return;
    }
    step.activated = snapshot.hooks.all
      .filter((hook) => hook.needsActive === name && !hook.dormant)
      .map((hook) => hook.name);
    if (hasHooks("PostSkillActivation")) await play("Activated", { event: "PostSkillActivation", payload });
  };

  await play("Start", requestFor("SessionStart"));
  await play("Prompt", requestFor("UserPromptSubmit"));
  if (script.skill) {
    await call("Tool call");
    await activate(script.skill);
  }
  await call("Tool call");
  await call("Tool call again");
  await play("Stop", requestFor("Stop"));
  if (hasHooks("SessionEnd")) await play("End", requestFor("SessionEnd"));
  return steps;
}
