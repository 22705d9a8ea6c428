// The entry point `skillrig/claude-agent-sdk`. The SDK's hooks use Claude Code's own formats, so nothing is translated.
import { claudeCode } from "../../src/agents/claude-code.js";
import { messageOf } from "../../src/base/errors.js";
import { eventsNamed } from "../../src/events/table.js";
import { answerAgent, answerUnchecked } from "../../src/gateway/agent-answer.js";
import { createMcpServer } from "../../src/gateway/mcp/server.js";
import type { Runtime } from "../../src/runtime/runtime.js";
import { type GuardOptions, tellerOf } from "./guard-options.js";

export type { GuardOptions } from "./guard-options.js";

/** The SDK's options that the adapter adds to. They are declared here, so that skillrig builds without the SDK. */
interface QueryOptions {
  hooks?: Record<string, unknown[] | undefined>;
  mcpServers?: Record<string, unknown>;
  allowedTools?: string[];
}

const SERVER = "skillrig";
/** In seconds. Each hook has its own, shorter timeout. */
const CALLBACK_TIMEOUT = 3600;

/** Some events change what Claude Code does as soon as they have a callback, so those get one only if a hook needs it. */
function eventsFor(rig: Runtime): string[] {
  const hooked = new Set<string>(rig.listHooks().map(({ event }) => event));
  return Object.entries(claudeCode.events)
    .filter(([name, event]) => !event?.onDemand || eventsNamed(name).some((id) => hooked.has(id)))
    .map(([name]) => name);
}

/** The `Skill` tool, on an MCP server in this process. Each query connects to a server of its own. */
function skillServer(rig: Runtime, { scopes }: GuardOptions) {
  const create = () => createMcpServer(rig, { scopes, management: "off", onlySkillTool: true });
  const connect: ReturnType<typeof create>["connect"] = (transport) => create().connect(transport);
  return { type: "sdk", name: SERVER, instance: { connect } };
}

/** Returns the options for `query()` with every event going through the hooks, and with the `Skill` tool added. */
export function guardOptions<Options extends object>(
  rig: Runtime,
  options: Options,
  guard: GuardOptions = {},
): Options {
  const { hooks = {}, mcpServers, allowedTools = [] } = options as QueryOptions;
  const { scopes, skillTool = true } = guard;
  const tell = tellerOf(guard);
  const callback = async (input: unknown, _id: unknown, { signal }: { signal: AbortSignal }) => {
    // The SDK lets a call go on if its callback throws, so an error becomes a denial.
    const { body } = await answerAgent(rig, input, { agent: "claude-code", scopes, signal }).catch((error) =>
      answerUnchecked("claude-code", input, `skillrig could not run the hooks: ${messageOf(error)}`, true),
    );
    // The answer must not depend on whether the host's function throws.
    if (typeof body.systemMessage === "string")
      await Promise.resolve(body.systemMessage).then(tell).catch(console.error);
    return body;
  };
  const added = eventsFor(rig).map((name) => [
    name,
    [...(hooks[name] ?? []), { hooks: [callback], timeout: CALLBACK_TIMEOUT }],
  ]);
  const guarded = { ...options, hooks: { ...hooks, ...Object.fromEntries(added) } };
  if (!skillTool || !rig.skillTool({ scopes })) return guarded;
  return {
    ...guarded,
    mcpServers: { [SERVER]: skillServer(rig, guard), ...mcpServers },
    // The host's own server of this name must not be approved.
    allowedTools: mcpServers?.[SERVER] ? allowedTools : [...allowedTools, `mcp__${SERVER}__Skill`],
  };
}
