import type { Diagnostic } from "../diagnostic.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import type { JsonObject } from "../json.js";

/** The formats that a SKILL.md can be in. */
export const DIALECTS = ["agh", "skillkit", "marketplace", "claude-code"] as const;

/** The format of a SKILL.md. */
export type Dialect = (typeof DIALECTS)[number];

/** Where skills come from, highest precedence first. */
export const SKILL_SOURCES = [
  "managed",
  "extension",
  "workspace",
  "additional",
  "user",
  "personal",
  "project",
  "marketplace",
  "plugin",
  "nested",
  "bundled",
] as const;

/** Where a skill comes from. */
export type SkillSource = (typeof SKILL_SOURCES)[number];

/** A Claude Code plugin. */
export interface Plugin {
  name: string;
  root: string;
  source: SkillSource;
  /** Its `CLAUDE_PLUGIN_DATA`. */
  dataDir: string;
  enabled: boolean;
}

/** A skill of any dialect. */
export interface Skill {
  name: string;
  description: string;
  dialect: Dialect;
  source: SkillSource;
  /** Its SKILL.md. */
  path: string;
  dir: string;
  plugin?: Plugin;
  /** Its `CLAUDE_PLUGIN_DATA`: the plugin's, or else its own. */
  dataDir: string;
  enabled: boolean;
  frontmatter: JsonObject;
  body: string;
  hooks: HookDeclaration[];
  /** Why its hooks may not run, where they may not: a clause such as "it is not in allowed_marketplace_hooks". */
  hooksBlocked?: string;
}

/** Everything that was found under the roots. */
export interface SkillSet {
  /** One for each name, sorted by name. */
  skills: Skill[];
  /** Those that lost their name to another. */
  shadowed: Skill[];
  plugins: Plugin[];
  /** The folders that hold an `extension.toml` or `extension.json`. */
  extensions: string[];
  /** Every AGENT.md under `.agh/agents`, in a kit or in one of the `dirs`, lowest precedence first. */
  agents: string[];
  diagnostics: Diagnostic[];
}
