import type { Diagnostic } from "../base/diagnostic.js";
import type { JsonObject } from "../base/json.js";
import type { SkillSource } from "../execution/sources.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import type { Dialect } from "./dialects.js";
import type { SkillFields } from "./read/typed-fields.js";
import type { Provenance } from "./trust/provenance.js";
import type { Finding } from "./trust/scanner.js";

/** A Claude Code plugin. */
export interface Plugin {
  name: string;
  root: string;
  source: SkillSource;
  /** Its `CLAUDE_PLUGIN_DATA`. */
  dataDir: string;
  enabled: boolean;
  /** Set where it comes from a workspace that is not trusted. */
  untrusted?: boolean;
}

/** An MCP server that a skill asks its host to start or to connect to. Its values are literal. */
export interface McpServer {
  name: string;
  transport: "stdio" | "http" | "sse";
  command?: string;
  args: string[];
  env: Record<string, string>;
  /** From a variable to the name of a secret, which the host looks up. */
  secret_env?: Record<string, string>;
  url?: string;
  headers?: Record<string, string>;
  auth?: JsonObject;
  /** The skill that declares it. */
  skill: string;
}

/** A skill of any dialect. It is plain data. */
export interface Skill {
  /** With its namespace, where it has one. */
  name: string;
  /** What it is also called while no other skill is: its name without a plugin's or kit's prefix, and its folder's. */
  aliases: string[];
  description: string;
  dialect: Dialect;
  /** Set where the operator chose the dialect. */
  dialectForced?: boolean;
  source: SkillSource;
  /** A folder with a SKILL.md, one file under `commands/`, or a text that the host registered. */
  form: "folder" | "command" | "registered";
  /** Its SKILL.md. */
  path: string;
  /** The same with every link followed, which is what a stored switch is kept under. */
  realPath: string;
  dir: string;
  plugin?: Plugin;
  /** The name of the SkillKit kit that it lies in. */
  kit?: string;
  /** Its `CLAUDE_PLUGIN_DATA`: the plugin's, or else its own. */
  dataDir: string;
  /** Its place in the order of precedence, 0 being the highest. */
  rank: number;
  enabled: boolean;
  /** The repaired values under their own keys, unknown ones included. */
  frontmatter: JsonObject;
  fields: SkillFields;
  /** The whole file. */
  text: string;
  /** The end of `text`, below the frontmatter. */
  body: string;
  hooks: HookDeclaration[];
  /** Why its hooks may not run, where they may not: a clause such as "it is not in allowed_marketplace_hooks". */
  hooksBlocked?: string;
  /** Those of its frontmatter and its mcp.json. */
  mcpServers: McpServer[];
  /** Why they are not offered to the host, where they are not. */
  mcpBlocked?: string;
  /** Set for a marketplace skill, once its hash is verified. */
  provenance?: Provenance;
  /** Set where it comes from a workspace that is not trusted. */
  untrusted?: boolean;
  findings: Finding[];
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
  /** For each agent that has any, the full names of the skills that its AGENT.md or a stored switch turns off. */
  disabledByAgent: ReadonlyMap<string, ReadonlySet<string>>;
  diagnostics: Diagnostic[];
}
