import { messageOf } from "../../../src/base/errors.js";
import type { JsonObject } from "../../../src/base/json.js";
import { spendsOnce } from "../../../src/dispatch/once.js";
import { parseEvent, readField } from "../../../src/events/hook-event.js";
import { eventsNamed } from "../../../src/events/table.js";
import type { Mounted } from "./mount.js";
import { samplesFor } from "./samples.js";
import { type Order, type Trace, trace } from "./trace.js";

/** What a scripted session is played with. */
export interface Script {
  /** The skill to activate. */
  skill: string | undefined;
  /** The user's own event and payload, which stand in for the sample at the steps of that event. */
  own: Omit<Order, "replies"> | undefined;
  replies: Order["replies"];
}

/** One step of a session. */
export interface Moment {
  title: string;
  /** The prompt, the call or the skill that it is about. */
  about: string;
  trace: Trace;
  /** The hooks that it woke. */
  woke: string[];
  /** The `once` hooks that it spent. */
  spent: string[];
  /** Why the skill was not activated. */
  refusal?: string;
}

function aboutOf({ event: name, payload }: Omit<Order, "replies">): string {
  const event = parseEvent(name, payload);
  const [tool, input] = [readField(event, "tool_name"), readField(event, "tool_input")];
  if (tool) return `${tool}(${Object.values(input ?? {}).find((value) => typeof value === "string") ?? ""})`;
  return String(readField(event, "message") ?? payload.skill_name ?? "");
}

/** Plays a short session. The same call is made before the activation and twice after it, to show what changes. */
export async function playSession(mounted: Mounted, script: Script, signal: AbortSignal): Promise<Moment[]> {
  const { rig, snapshot } = mounted;
  const { own, replies } = script;
  const sessionId = `session-${Math.random().toString(36).slice(2, 8)}`;
  const moments: Moment[] = [];
  const isHeard = (event: string) => eventsNamed(event).some((id) => snapshot.hooks.declaredFor(id).length > 0);
  const orderOf = (event: string) =>
    own && eventsNamed(own.event)[0] === eventsNamed(event)[0] ? own : samplesFor(mounted, event, script.skill)[0];

  const play = async (title: string, { event, payload }: Omit<Order, "replies">) => {
    const order = { event, payload: { ...payload, session_id: sessionId }, replies };
    const traced = await trace(mounted, order, { sessionId, signal });
    const once = snapshot.hooks.declaredFor(traced.event).filter((hook) => hook.once);
    const spent = traced.steps
      .filter(spendsOnce)
      .map(({ run }) => run.hook_name)
      .filter((name) => once.some((hook) => hook.name === name));
    const moment: Moment = { title, about: aboutOf(order), trace: traced, woke: [], spent };
    moments.push(moment);
    return moment;
  };
  const call = async (title: string) => {
    const { decision } = (await play(title, orderOf("PreToolUse"))).trace;
    if (decision !== "deny" && isHeard("PostToolUse")) await play("Tool result", orderOf("PostToolUse"));
  };
  // `activate` neither explains its two events nor takes replies for them, so its steps are taken here.
  const activate = async (name: string) => {
    const { description, path, fields } = rig.findSkill(name) ?? {};
    const skill = { name, description, location: path, required_scope: fields?.requiredScope };
    const payload: JsonObject = { skill_name: name, arguments: "", skill };
    const moment = await play("Activate", { event: "PreSkillActivation", payload });
    try {
      if (!["none", "allow"].includes(moment.trace.decision)) throw new Error("A hook did not let it.");
      await rig.markActive(name, { sessionId });
    } catch (error) {
      moment.refusal = messageOf(error);
      return;
    }
    moment.woke = snapshot.hooks.all
      .filter((hook) => hook.needsActive === name && !hook.dormant)
      .map((hook) => hook.name);
    if (isHeard("PostSkillActivation")) await play("Activated", { event: "PostSkillActivation", payload });
  };

  await play("Start", orderOf("SessionStart"));
  await play("Prompt", orderOf("UserPromptSubmit"));
  if (script.skill) {
    await call("Tool call");
    await activate(script.skill);
  }
  await call("Tool call");
  await call("Tool call again");
  await play("Stop", orderOf("Stop"));
  if (isHeard("SessionEnd")) await play("End", orderOf("SessionEnd"));
  return moments;
}
