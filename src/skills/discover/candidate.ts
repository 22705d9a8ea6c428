import type { Diagnostic } from "../../base/diagnostic.js";
import type { SkillSource } from "../../execution/sources.js";
import type { FileSystem } from "../../files/file-system.js";
import type { SkillSettings } from "../settings.js";
import type { Plugin, Skill } from "../skill.js";

/** What the skills below a folder have in common. */
export interface Origin {
  source: SkillSource;
  plugin?: Plugin;
  kit?: string;
  /** Set below the standard roots of a workspace that is not trusted. */
  untrusted?: boolean;
}

/** A file that may be a skill. */
export interface Candidate extends Origin, Pick<Skill, "form" | "path" | "realPath" | "dir"> {
  /** Set where the name does not come from the frontmatter. */
  name?: string;
  /** Set where the text does not come from the file. */
  text?: string;
  /** Set where it may be a link that must stay in its folder. */
  isLink?: boolean;
  /** Set where its folder lists it as a regular file. */
  isRegular?: boolean;
  hasMcp?: boolean;
  hasProvenance?: boolean;
}

/** A search in progress, with what it has found so far, highest precedence first. */
export interface Search {
  fs: FileSystem;
  settings: SkillSettings;
  /** The plugin that lies in a folder. */
  pluginAt(root: string, name: string, origin: Origin): Plugin;
  candidates: Candidate[];
  plugins: Plugin[];
  extensions: string[];
  agents: string[];
  diagnostics: Diagnostic[];
}
