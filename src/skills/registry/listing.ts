import { byName } from "../../base/compare.js";
import { assertOneOf } from "../../base/suggest.js";
import { SKILL_SOURCES, type SkillSource } from "../../execution/sources.js";
import { pathFits } from "../../permissions/path-rules.js";
import { mergeServers } from "../read/mcp-servers.js";
import type { McpServer, Skill } from "../skill.js";
import { type Caller, isEnabledFor, isVisible, refusalOf } from "./access.js";
import type { SkillRegistry } from "./registry.js";

/** Which skills to list. With `invokedBy`, only those that such a caller can invoke. */
export interface SkillFilter extends Caller {
  /** A skill must have them all. */
  tags?: readonly string[];
  /** Words that must all be in its name, description or tags. */
  search?: string;
  source?: string;
  /** The files being worked on. A skill that has `paths` must then fit one of them. */
  files?: readonly string[];
}

/** Every place that has a skill of one name, the winner first. */
export interface SkillPlaces {
  name: string;
  winner: { path: string; tier: SkillSource };
  shadows: { path: string; tier: SkillSource; resolved_to_winner: boolean }[];
}

/** `*.{a,b}` as `*.a` and `*.b`. Only the first braces are opened, so a pattern cannot multiply. */
function expandBraces(pattern: string): string[] {
  const [group, inner] = /\{([^{}]*)\}/.exec(pattern) ?? [];
  return group && inner ? inner.split(",").map((choice) => pattern.replace(group, () => choice.trim())) : [pattern];
}

/** The skills that a caller may know of, by name. */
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

/** The MCP servers of the enabled and trusted skills, by name. Of two with one name, the higher skill's is kept whole. */
export function listMcpServers(registry: SkillRegistry, caller: Caller): McpServer[] {
  const offering = listSkills(registry, caller).filter(({ enabled, mcpBlocked }) => enabled && !mcpBlocked);
  const servers = offering.sort((a, b) => b.rank - a.rank).flatMap(({ mcpServers }) => mcpServers);
  return mergeServers(servers).sort(byName);
}

/** Where a skill and those that it shadows lie. */
export function placesOf({ skills }: SkillRegistry, winner: Skill): SkillPlaces {
  const all = [winner, ...skills.shadowed.filter(({ name }) => name === winner.name)];
  return {
    name: winner.name,
    winner: { path: winner.path, tier: winner.source },
    shadows: all.map((skill) => ({ path: skill.path, tier: skill.source, resolved_to_winner: skill === winner })),
  };
}
