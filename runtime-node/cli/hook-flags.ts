// `skillrig hook` runs before every tool call, so its usual flags are parsed without the full parser.
import type { ClaudeCodeAnswer } from "../../src/agents/claude-code.js";
import { isAgentName } from "../../src/base/wire.js";
import type { Agent } from "../../src/gateway/agent-answer.js";
import type { LoadFlags } from "./load-flags.js";

/** The flags of `skillrig hook`. */
export interface HookFlags extends LoadFlags {
  agent: Agent;
  url?: string;
  failClosed?: boolean;
  /** Seconds. */
  timeout?: number;
  /** False with `--no-daemon`. */
  daemon?: boolean;
  /** Names the daemon's endpoint and the connection that the session's HTTP hooks use, with a dot between them. */
  http?: string;
}

/** How `skillrig hook` was started. The daemon answers as if it had been started in the same way. */
export interface HookContext {
  flags: HookFlags;
  cwd: string;
  env: Readonly<Record<string, string | undefined>>;
}

/** The answer to an event, or why it could not be checked. `problems` is text for stderr. */
export type HookReply = ({ answer: ClaudeCodeAnswer } | { unchecked: string; failClosed?: boolean }) & {
  problems?: string;
};

const SWITCHES = new Map<string, Partial<HookFlags>>([
  ["--fail-closed", { failClosed: true }],
  ["--no-daemon", { daemon: false }],
]);

function withValue(flags: HookFlags, name: string, value: string): Partial<HookFlags> | undefined {
  if (["--url", "--workspace", "--config", "--http"].includes(name)) return { [name.slice(2)]: value };
  if (name === "--dir") return { dir: [...(flags.dir ?? []), value] };
  if (name === "--timeout" && /^\d+$/.test(value)) return { timeout: Number(value) };
  if (name === "--executor" && (value === "subprocess" || value === "sandbox")) return { executor: value };
  if (name === "--agent" && isAgentName(value)) return { agent: value };
  return undefined;
}

/** Parses `hook` with its usual flags. Returns `undefined` for any other command line. */
export function parseHookFlags([command, ...args]: readonly string[]): HookFlags | undefined {
  if (command !== "hook") return undefined;
  const flags: HookFlags = { agent: "claude-code" };
  for (let name = args.shift(); name !== undefined; name = args.shift()) {
    const parsed = SWITCHES.get(name) ?? (args[0] ? withValue(flags, name, String(args.shift())) : undefined);
    if (!parsed) return undefined;
    Object.assign(flags, parsed);
  }
  return flags;
}
