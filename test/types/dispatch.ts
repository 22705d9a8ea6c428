// `npm run typecheck` compiles this file. Nothing runs it.
import type { DispatchResult, EventName, NativeHook, Patch, Payload, Runtime } from "skillrig";

declare const rig: Runtime;
declare const sent: unknown;
declare const fields: Record<string, unknown>;
declare const name: string;
declare const known: EventName;
declare const typed: Payload<"tool.pre_call">;
declare const either: "Bash" | "Read";

const { payload } = await rig.dispatch("tool.pre_call", { tool_name: "Bash", tool_input: { command: "ls", more: 1 } });
payload.tool_input.command satisfies string;
// @ts-expect-error: a command is text
await rig.dispatch("PreToolUse", { tool_name: "Bash", tool_input: { command: 5 } });
// @ts-expect-error: there is no such event
await rig.dispatch("tool.precall", {});

// A host passes on what its model sent, and these calls must compile.
await rig.dispatch("tool.pre_call", { tool_name: "Bash", tool_input: sent });
await rig.dispatch("tool.pre_call", { tool_name: "Bash", tool_input: fields });
await rig.dispatch("tool.pre_call", { tool_name: "Bash", tool_input: { command: sent } });
await rig.dispatch("tool.pre_call", { tool_name: "Bash", tool_input: "ls" });
await rig.dispatch("tool.pre_call", { tool_name: "Bash", tool_input: null });
await rig.dispatch("tool.pre_call", { tool_name: "Write", tool_input: { file_path: "a" } });
await rig.dispatch("tool.pre_call", { tool_name: either, tool_input: { command: "ls" } });
await rig.dispatch("tool.pre_call", { tool_name: name, tool_input: { command: 5 } });
await rig.dispatch("tool.pre_call", JSON.parse(name));
await rig.dispatch<"tool.pre_call">("tool.pre_call", typed);
await rig.dispatch("Stop", fields);
await rig.dispatch("tool.pre_call", fields);
await rig.dispatch(known, {});
await rig.dispatch(name, sent);
(await rig.dispatch("tool.pre_call", typed)) satisfies DispatchResult<Payload<"tool.pre_call">>;

export const forward = <Name extends EventName>(event: Name, given: Payload<Name>) => rig.dispatch(event, given);

const patch: Patch<"tool.pre_call"> = {};
export const hooks: NativeHook[] = [
  { name: "a", event: "tool.pre_call", mode: "sync", run: () => ({ ask: true, ask_reason: "Sure?" }) },
  { name: "b", event: "tool.pre_call", run: () => patch },
  // @ts-expect-error: a hook can ask only before a tool call
  { name: "c", event: "input.pre_submit", mode: "sync", run: () => ({ ask: true }) },
];
