import { messageOf } from "../base/errors.js";
import type { FileSystem } from "../files/file-system.js";
import { dataDirOf, type Locations } from "../files/locations.js";
import type { Search } from "./discover/candidate.js";
import { searchRoots } from "./discover/roots.js";
import type { SkillOptions } from "./options.js";
import { readDisabledByAgent } from "./read/agent-file.js";
import { type FolderReading, readSkillFolder } from "./read/skill-folder.js";
import { hostCandidate } from "./registry/host-skills.js";
import { answersTo } from "./registry/lookup.js";
import { inPrecedence, settleShadows } from "./registry/precedence.js";
import type { SkillSettings } from "./settings.js";
import type { Skill, SkillSet } from "./skill.js";

/** The inputs of `loadSkills`. */
export interface SkillLoad {
  fs: FileSystem;
  locations: Locations;
  settings: SkillSettings;
  options: SkillOptions;
  workspaceTrusted: boolean;
  /** The stored values whose keys start with `SWITCHES`. */
  switches: Record<string, string>;
}

/** The prefix of the store keys that enable or disable skills and plugins. A real path follows it. */
export const SWITCHES = "skill-enabled:";

/** The prefix of the keys for one agent. The URL-encoded agent name and the skill's real path follow it. */
const AGENT_SWITCHES = `${SWITCHES}agent:`;

/** The stored key that disables a skill for one agent. */
export function agentSwitch(agent: string, { realPath }: Skill): string {
  return AGENT_SWITCHES + encodeURIComponent(agent) + realPath;
}

function disabledByAgent({ fs, switches }: SkillLoad, agents: string[], skills: readonly Skill[]) {
  const listed = readDisabledByAgent(fs, agents);
  const switched = Object.keys(switches)
    .filter((key) => key.startsWith(AGENT_SWITCHES))
    .map((key) => decodeURIComponent(key.slice(AGENT_SWITCHES.length).split("/", 1)[0] ?? ""));
  const byAgent = new Map<string, Set<string>>();
  for (const agent of new Set([...listed.keys(), ...switched])) {
    const isOff = (skill: Skill) =>
      listed.get(agent)?.some((name) => answersTo(skill, name)) ||
      (switched.includes(agent) && switches[agentSwitch(agent, skill)] === "false");
    const names = skills.filter(isOff).map(({ name }) => name);
    if (names.length > 0) byAgent.set(agent, new Set(names));
  }
  return byAgent;
}

function search({ fs, locations, settings, options, workspaceTrusted, switches }: SkillLoad): Search {
  const found: Search = {
    fs,
    settings,
    pluginAt: (root, name, { source, untrusted }) => ({
      name,
      root,
      source,
      dataDir: dataDirOf(locations, { kind: "plugin", name }),
      enabled: switches[SWITCHES + fs.realPath(root)] !== "false" && !settings.disabled_skills.includes(`${name}:*`),
      untrusted,
    }),
    candidates: [],
    plugins: [],
    extensions: [],
    agents: [],
    diagnostics: [],
  };
  if (!settings.enabled) return found;
  for (const skill of options.skills ?? []) found.candidates.push(hostCandidate(fs, locations, skill));
  searchRoots(found, locations, options, workspaceTrusted);
  return found;
}

/** Finds and reads every skill. A skill that fails to load is reported as a diagnostic, and the others still load. */
export function loadSkills(load: SkillLoad): SkillSet {
  const { fs, locations, settings, switches } = load;
  const { candidates, plugins, extensions, agents: byPrecedence, diagnostics } = search(load);
  const reading: FolderReading = { fs, locations, settings, diagnostics };
  const hasSwitches = Object.keys(switches).length > 0;

  const ranked: Skill[] = [];
  for (const candidate of inPrecedence(candidates)) {
    try {
      const skill = readSkillFolder(candidate, reading);
      if (!skill) continue;
      skill.rank = ranked.push(skill) - 1;
      skill.enabled =
        skill.plugin?.enabled !== false &&
        !(hasSwitches && switches[SWITCHES + skill.realPath] === "false") &&
        !settings.disabled_skills.some((name) => answersTo(skill, name));
    } catch (error) {
      // A file can vanish or lose its permissions between two calls.
      const message = `The skill cannot be read: ${messageOf(error)}.`;
      diagnostics.push({ severity: "error", code: "unreadable", message, path: candidate.path });
    }
  }
  const agents = [...new Set(byPrecedence)].reverse();
  const { skills, shadowed } = settleShadows(ranked, diagnostics);
  return {
    skills,
    shadowed,
    plugins,
    extensions,
    agents,
    disabledByAgent: disabledByAgent(load, agents, skills),
    diagnostics,
  };
}
