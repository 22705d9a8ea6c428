import type { FileSystem } from "../../files/file-system.js";
import type { Locations } from "../../files/locations.js";
import type { SkillSettings } from "../settings.js";
import type { SkillSet } from "../skill.js";

/** The loaded skills, where they were loaded from, and the settings that apply to them. */
export interface SkillRegistry {
  fs: FileSystem;
  locations: Locations;
  settings: { skills: SkillSettings };
  skills: SkillSet;
}
