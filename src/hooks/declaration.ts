import type { JsonObject } from "../base/json.js";
import type { EventId } from "../events/table.js";
import type { Program } from "../execution/executor.js";
import type { Principal } from "../execution/runner.js";
import type { ToolRule } from "../permissions/rule.js";

/** The groups that hooks run in, first to last. */
export const HOOK_SOURCES = ["native", "config", "agent_definition", "skill"] as const;

/** The group that a hook runs in. */
export type HookSource = (typeof HOOK_SOURCES)[number];

/** The tiers of skill hooks with equal priority, first to last. */
export const SKILL_TIERS = ["bundled", "marketplace", "user", "additional", "workspace"] as const;

/** A skill's source, as far as the order of hooks goes. */
export type SkillTier = (typeof SKILL_TIERS)[number];

/** The priority of a hook that states none. */
export const DEFAULT_PRIORITY: Record<HookSource, number> = {
  native: 1000,
  config: 500,
  agent_definition: 100,
  skill: 0,
};

/** How a hook is spoken to. */
export type ProtocolName = "agh" | "claude-code" | "marketplace" | "skillkit";

/** The timeout of a hook that states none. */
export const DEFAULT_TIMEOUT_MS: Record<ProtocolName, number> = {
  agh: 5000,
  "claude-code": 60_000,
  marketplace: 60_000,
  skillkit: 30_000,
};

/** A handler that needs a model or an MCP client, with the event already filled into it. */
export type DelegatedHandler =
  | { type: "prompt" | "agent"; prompt: string; model?: string; continueOnBlock?: boolean }
  | { type: "mcp_tool"; server: string; tool: string; input: JsonObject };

/** What a hook runs. */
export type Handler =
  | { kind: "process"; program: Program; sandboxed?: boolean }
  /** `variables` are those that the headers may name. They are filled in when the snapshot is made. */
  | {
      kind: "http";
      url: string;
      headers: Readonly<Record<string, string>>;
      variables: readonly string[];
      refusal?: string;
    }
  | { kind: "delegated"; declared: DelegatedHandler }
  /** `context` is a `NativeContext`. The pipeline defines that type, because it includes `dispatch`. */
  | { kind: "native"; run(payload: JsonObject, context: object): unknown }
  /** Stands in for a required hook whose declaration is invalid, so that a typing slip cannot open a gate. */
  | { kind: "invalid"; why: string };

/** Where a hook was declared. */
export interface Origin extends Omit<Principal, "hook"> {
  kind: "host" | "config" | "settings" | "agent" | "extension" | "plugin" | "skill";
  path: string;
  line?: number;
}

/** Why a hook that was declared is not live. */
export interface Dormancy {
  code: "disabled" | "shadowed" | "untrusted";
  message: string;
}

/** One hook of any dialect and source, checked and with its defaults filled in. */
export interface HookDeclaration {
  name: string;
  event: EventId;
  source: HookSource;
  tier?: SkillTier;
  mode: "sync" | "async";
  required: boolean;
  priority: number;
  timeoutMs: number;
  protocol: ProtocolName;
  /** AGH's matcher fields. Those of `matcher.autonomy` are keyed `autonomy.task_id` and so on. */
  matcher: Readonly<Record<string, string | boolean>>;
  /** The `matcher` of Claude Code and SkillKit, which is tried on one field of the event. */
  subjectMatcher?: string;
  /** Claude Code's `if`. */
  rule?: { text: string; parsed: ToolRule };
  /** Whether one good run in a session is its last. */
  once?: boolean;
  /** Set where exit code 2 from this async hook should wake the model, to the words that go before its own. */
  rewake?: string;
  /** The skill that must be active in the session for it to run. */
  needsActive?: string;
  handler: Handler;
  /** Values of the host's that were filled into the handler, and are hidden as those of `env` are. */
  secrets?: readonly string[];
  env: Readonly<Record<string, string>>;
  metadata: Readonly<Record<string, string>>;
  origin: Origin;
  dormant?: Dormancy;
}
