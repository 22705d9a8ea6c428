import type { JsonObject } from "../base/json.js";
import type { AgentName } from "../base/wire.js";
import type { EventId } from "../events/table.js";
import type { Program } from "../execution/executor.js";
import type { Principal } from "../execution/runner.js";
import type { ToolRule } from "../permissions/rule.js";

/** The groups that hooks run in, first to last. */
export const HOOK_SOURCES = ["native", "config", "agent_definition", "skill"] as const;

/** The group that a hook runs in. */
export type HookSource = (typeof HOOK_SOURCES)[number];

/** The order of skill hooks that have equal priority, by the source of their skill. */
export const SKILL_TIERS = ["bundled", "marketplace", "user", "additional", "workspace"] as const;

/** A skill's source, as it is used to order hooks. */
export type SkillTier = (typeof SKILL_TIERS)[number];

/** The default priority for each source of hooks. */
export const DEFAULT_PRIORITY: Record<HookSource, number> = {
  native: 1000,
  config: 500,
  agent_definition: 100,
  skill: 0,
};

/** The wire format of a hook's input and output. */
export type ProtocolName = "agh" | "claude-code" | "marketplace" | "skillkit";

/** The default timeout for each protocol. */
export const DEFAULT_TIMEOUT_MS: Record<ProtocolName, number> = {
  agh: 5000,
  "claude-code": 60_000,
  marketplace: 60_000,
  skillkit: 30_000,
};

/** A handler that needs a model or an MCP client. The host receives it with the event's values filled in. */
export type DelegatedHandler =
  | { type: "prompt" | "agent"; prompt: string; model?: string; continueOnBlock?: boolean }
  | { type: "mcp_tool"; server: string; tool: string; input: JsonObject };

/** What a hook runs. */
export type Handler =
  | { kind: "process"; program: Program; sandboxed?: boolean }
  /**
   * `variables` lists the environment variables that the headers may use. They are filled in when the snapshot is
   * built.
   */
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
  /**
   * The placeholder for a required hook whose declaration is invalid. It always fails, so a typo cannot disable a
   * guard.
   */
  | { kind: "invalid"; why: string };

/** Where a hook was declared. */
export interface Origin extends Omit<Principal, "hook"> {
  kind: "host" | "config" | "settings" | "agent" | "extension" | "plugin" | "skill";
  path: string;
  line?: number;
}

/** Why a declared hook is inactive. */
export interface Dormancy {
  code: "disabled" | "shadowed" | "untrusted";
  message: string;
}

/** One validated hook of any dialect and source, with its defaults filled in. */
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
  /** The `matcher` of Claude Code and SkillKit, which is tested against one field of the event. */
  subjectMatcher?: string;
  /** Claude Code's `if`. */
  rule?: { text: string; parsed: ToolRule };
  /** Whether the hook stops running in a session after its first successful run. */
  once?: boolean;
  /**
   * Set for `asyncRewake`: exit code 2 from this async hook wakes the model. The value is a prefix for the hook's
   * message.
   */
  rewake?: string;
  /** The skill that must be active in the session for it to run. */
  needsActive?: string;
  handler: Handler;
  /**
   * Values from the host's environment that were filled into the handler. They are redacted like the values of `env`.
   */
  secrets?: readonly string[];
  env: Readonly<Record<string, string>>;
  /** Variables from a settings file or a plugin's options. `env` overrides them. Only those in `secrets` are redacted. */
  inheritedEnv?: Readonly<Record<string, string>>;
  /**
   * Set for a hook that was taken from an agent's settings. As in the agent, such hooks run side by side and even after
   * a denial, and a subprocess gets the whole environment. It starts in `cwd`, or with `followsSession` in the folder
   * that the event names.
   */
  adopted?: { agent: AgentName; cwd?: string; followsSession?: boolean };
  metadata: Readonly<Record<string, string>>;
  origin: Origin;
  dormant?: Dormancy;
}
