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
  /** Set for skills under the standard roots of an untrusted workspace. */
  untrusted?: boolean;
}

/** A file that may be a skill. */
export interface Candidate extends Origin, Pick<Skill, "form" | "path" | "realPath" | "dir"> {
  /** Set if the name does not come from the frontmatter. */
  name?: string;
  /** Set if the text does not come from the file. */
  text?: string;
  /** Set if the file may be a symbolic link. Its target must then be inside its folder. */
  isLink?: boolean;
  /** Set if the folder listing shows that it is a regular file. */
  isRegular?: boolean;
  hasMcp?: boolean;
  hasProvenance?: boolean;
}

/** A search in progress, with what it has found so far, highest precedence first. */
export interface Search {
  fs: FileSystem;
  settings: SkillSettings;
  /** Creates the `Plugin` value for a plugin's folder. */
  pluginAt(root: string, name: string, origin: Origin): Plugin;
  candidates: Candidate[];
  plugins: Plugin[];
  extensions: string[];
  agents: string[];
  diagnostics: Diagnostic[];
}
