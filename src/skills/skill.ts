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
  /** Set if it comes from an untrusted workspace. */
  untrusted?: boolean;
}

/** An MCP server that a skill asks its host to start or to connect to. Its values are literal. */
export interface McpServer {
  name: string;
  transport: "stdio" | "http" | "sse";
  command?: string;
  args: string[];
  env: Record<string, string>;
  /** Maps a variable to the name of a secret, which the host looks up. */
  secret_env?: Record<string, string>;
  url?: string;
  headers?: Record<string, string>;
  auth?: JsonObject;
  /** The skill or plugin that declares it. It is empty for a server of a config file or an agent. */
  skill: string;
}

/** A skill of any dialect. It is plain data. */
export interface Skill {
  /** The full name, including the namespace if there is one. */
  name: string;
  /**
   * Other names: the name without the plugin or kit prefix, and the folder's name. Each works only if no other skill
   * has it.
   */
  aliases: string[];
  description: string;
  dialect: Dialect;
  /** Set if the operator chose the dialect in the settings. */
  dialectForced?: boolean;
  source: SkillSource;
  /** A folder with a SKILL.md, one file under `commands/`, or a text that the host registered. */
  form: "folder" | "command" | "registered";
  /** The path of its SKILL.md. */
  path: string;
  /** `path` with symbolic links resolved. The stored enabled state uses it as its key. */
  realPath: string;
  dir: string;
  plugin?: Plugin;
  /** The name of the SkillKit kit that contains it. */
  kit?: string;
  /** Its `CLAUDE_PLUGIN_DATA`: the plugin's, or else its own. */
  dataDir: string;
  /** Its position in the order of precedence. 0 is the highest. */
  rank: number;
  enabled: boolean;
  /** The frontmatter after repairs, with normalized keys. Unknown fields are included. */
  frontmatter: JsonObject;
  fields: SkillFields;
  /** The whole file. */
  text: string;
  /** The part of `text` after the frontmatter. */
  body: string;
  hooks: HookDeclaration[];
  /** Set if its hooks may not run. It is a clause such as "it is not in allowed_marketplace_hooks". */
  hooksBlocked?: string;
  /** The MCP servers from its frontmatter and its mcp.json. */
  mcpServers: McpServer[];
  /** Set if its MCP servers are not offered to the host. The value is the reason. */
  mcpBlocked?: string;
  /** Set for a marketplace skill, once its hash is verified. */
  provenance?: Provenance;
  /** Set if it comes from an untrusted workspace. */
  untrusted?: boolean;
  findings: Finding[];
}

/** Everything that was found under the roots. */
export interface SkillSet {
  /** One for each name, sorted by name. */
  skills: Skill[];
  /** The skills that are hidden by a skill with the same name and higher precedence. */
  shadowed: Skill[];
  plugins: Plugin[];
  /** The folders that hold an `extension.toml` or `extension.json`. */
  extensions: string[];
  /** Every AGENT.md under `.agh/agents`, in a kit or in one of the `dirs`, lowest precedence first. */
  agents: string[];
  /** For each agent, the full names of the skills that its AGENT.md or a stored setting disables. */
  disabledByAgent: ReadonlyMap<string, ReadonlySet<string>>;
  diagnostics: Diagnostic[];
}
