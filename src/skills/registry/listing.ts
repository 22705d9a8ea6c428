import { byName } from "../../base/compare.js";
import { assertOneOf } from "../../base/suggest.js";
import { SKILL_SOURCES, type SkillSource } from "../../execution/sources.js";
import { pathFits } from "../../permissions/path-rules.js";
import { expandBraces } from "../../permissions/wildcard.js";
import { mergeServers } from "../read/mcp-servers.js";
import type { McpServer, Skill } from "../skill.js";
import { type Caller, isEnabledFor, isVisible, refusalOf } from "./access.js";
import type { SkillRegistry } from "./registry.js";

/** Which skills to list. With `invokedBy`, only those that such a caller can invoke. */
export interface SkillFilter extends Caller {
  /** A skill must have all of these tags. */
  tags?: readonly string[];
  /** Words that must all be in its name, description or tags. */
  search?: string;
  source?: string;
  /**
   * The files that the agent is working on. A skill that has `paths` is listed only if they match one of these files.
   */
  files?: readonly string[];
}

/** The locations of all skills with one name. The skill that is used comes first. */
export interface SkillPlaces {
  name: string;
  winner: { path: string; tier: SkillSource };
  shadows: { path: string; tier: SkillSource; resolved_to_winner: boolean }[];
}

/** Lists the skills that a caller may see, sorted by name. */
export function listSkills(registry: SkillRegistry, filter: SkillFilter): Skill[] {
  const { tags = [], search = "", source, files, invokedBy = "host" } = filter;
  if (source) assertOneOf("source", source, SKILL_SOURCES);
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const fits = ({ name, description, fields }: Skill) => {
    const own = fields.tags.map((tag) => tag.toLowerCase());
    const text = words.length > 0 ? [name, description, fields.whenToUse, ...own].join(" ").toLowerCase() : "";
    return tags.every((tag) => own.includes(tag.toLowerCase())) && words.every((word) => text.includes(word));
  };
  const isAbout = ({ fields: { paths } }: Skill, file: string) =>
    paths.flatMap(expandBraces).some((pattern) => pathFits(pattern, file, registry.locations));
  return registry.skills.skills
    .filter((skill) => !files || skill.fields.paths.length === 0 || files.some((file) => isAbout(skill, file)))
    .filter((skill) => isVisible(skill, filter) && (!source || skill.source === source) && fits(skill))
    .filter((skill) => invokedBy === "host" || !refusalOf(registry, skill, filter))
    .map((skill) => (skill.enabled && !isEnabledFor(registry, skill, filter) ? { ...skill, enabled: false } : skill));
}

/**
 * The MCP servers of the enabled and trusted skills, sorted by name. If two have the same name, the server of the skill
 * with higher precedence is used, and they are not merged.
 */
export function listMcpServers(registry: SkillRegistry, caller: Caller): McpServer[] {
  const offering = listSkills(registry, caller).filter(({ enabled, mcpBlocked }) => enabled && !mcpBlocked);
  const servers = offering.sort((a, b) => b.rank - a.rank).flatMap(({ mcpServers }) => mcpServers);
  return mergeServers(servers).sort(byName);
}

/** The locations of a skill and of the skills that it shadows. */
export function placesOf({ skills }: SkillRegistry, winner: Skill): SkillPlaces {
  const all = [winner, ...skills.shadowed.filter(({ name }) => name === winner.name)];
  return {
    name: winner.name,
    winner: { path: winner.path, tier: winner.source },
    shadows: all.map((skill) => ({ path: skill.path, tier: skill.source, resolved_to_winner: skill === winner })),
  };
}
