// The skills and files that one MCP caller may read, and their URIs.
import { parseDocument, stringify } from "yaml";
import { SkillrigError } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import type { Runtime } from "../../runtime/runtime.js";
import type { Skill } from "../../skills/skill.js";
import { readSharedResource, redactMetadata, sharedPaths } from "../visible.js";
import { asModel, type McpCaller } from "./tool.js";

/** The path of a skill's main file. */
export const SKILL_FILE = "SKILL.md";

const MAX_DESCRIPTION_LENGTH = 1024;

/** The prefix of a plugin or kit is a path segment, because a URI must end in the skill's own name. */
const segmentsOf = ({ name }: Skill) => name.split(":");

/** The URI of one of a skill's files. */
export const uriOf = (skill: Skill, path: string) =>
  `skill://${[...segmentsOf(skill), ...path.split("/")].map(encodeURIComponent).join("/")}`;

/** The frontmatter that a client gets: repaired, with the name that the URI ends in, and without secrets. */
export function frontmatterOf(skill: Skill): JsonObject & { name: string; description: string } {
  const name = segmentsOf(skill).at(-1) ?? skill.name;
  const description = [...(skill.description || name)].slice(0, MAX_DESCRIPTION_LENGTH).join("");
  return { ...(redactMetadata(skill.frontmatter) as JsonObject), name, description };
}

/** The author's own file if it says exactly what `frontmatterOf` does. A comment could hold a secret. */
function skillFileOf(skill: Skill): string {
  const frontmatter = frontmatterOf(skill);
  const [, header = "#"] = /^---\r?\n(.*?\n)---\r?\n/s.exec(skill.text) ?? [];
  const written = header.includes("#") ? undefined : parseDocument(header);
  const isExact = written?.errors.length === 0 && JSON.stringify(written.toJS()) === JSON.stringify(frontmatter);
  return isExact ? skill.text : `---\n${stringify(frontmatter, { lineWidth: 0 })}---\n${skill.body}`;
}

/** One caller's view of the skills. It is made for one request, because a reload changes it. */
export interface SharedSkills {
  all: Skill[];
  /** The paths of the files that can be read, besides SKILL.md. */
  filesOf(skill: Skill): string[];
  read(skill: Skill, path: string): Uint8Array;
  /** The skill and the path that a URI names. Throws if it names no skill. */
  locate(uri: string): { skill: Skill; path: string };
}

/** Returns the skills that a model may use with the caller's scopes. */
export function sharedSkills(rig: Runtime, caller: McpCaller): SharedSkills {
  const all = rig.listSkills(asModel(caller));
  const byName = new Map(all.map((skill) => [skill.name, skill]));
  const isShared = sharedPaths(rig);
  /** The longest name wins: `skill://a/b/c` is a file of the skill `a:b`, if there is one. */
  const find = (segments: string[]) => {
    for (let length = segments.length - 1; length > 0; length--) {
      const skill = byName.get(segments.slice(0, length).join(":"));
      if (skill) return { skill, path: segments.slice(length).join("/") };
    }
    return undefined;
  };
  return {
    all,
    filesOf(skill) {
      const { resources, tooLarge = [] } = rig.viewSkill(skill.name, asModel(caller));
      const isOwn = (path: string) => find([...segmentsOf(skill), ...path.split("/")])?.skill === skill;
      return resources.filter((path) => isShared(skill.dir, path) && !tooLarge.includes(path) && isOwn(path));
    },
    read: (skill, path) =>
      path === SKILL_FILE
        ? new TextEncoder().encode(skillFileOf(skill))
        : readSharedResource(rig, skill.name, path, asModel(caller), isShared),
    locate(uri) {
      const found = find(/^skill:\/\/(.{1,4096})$/.exec(uri)?.[1]?.split("/").map(decodeURIComponent) ?? []);
      if (found) return found;
      throw new SkillrigError("RESOURCE_NOT_FOUND", `${JSON.stringify(uri)} names no file of a skill.`);
    },
  };
}
