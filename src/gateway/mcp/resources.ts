// The skills' files as MCP resources, and the Skills extension, which lists them with their digests.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { SkillrigError } from "../../base/errors.js";
import type { Runtime } from "../../runtime/runtime.js";
import type { Skill } from "../../skills/skill.js";
import { decodeUtf8, readSharedResource } from "../visible.js";
import { frontmatterOf, type SharedSkills, SKILL_FILE, sharedSkills, uriOf } from "./shared-skills.js";
import { asModel, type McpCaller } from "./tool.js";

/** The URI templates of the resources. */
export const RESOURCE_TEMPLATES = [
  { name: "A skill's file", uriTemplate: "skill://{name}/{+path}" },
  { name: "A skill's file, or its body without the frontmatter", uriTemplate: "skill:///{name}/{+path}" },
];

const SKILLS_PER_PAGE = 50;
const MARKDOWN = { mimeType: "text/markdown" };
/** The Skills extension allows only the names that the Agent Skills specification does. */
const PORTABLE_NAME = /(^|:)(?=[^:]{1,64}$)[a-z0-9]+(-[a-z0-9]+)*$/;

/** The cursor is the index of the page's first skill. */
function pageOf(skills: Skill[], cursor = "0") {
  if (!/^\d+$/.test(cursor)) throw new SkillrigError("BAD_INPUT", "The cursor is not one that this server gave.");
  const end = Number(cursor) + SKILLS_PER_PAGE;
  return { page: skills.slice(Number(cursor), end), next: end < skills.length && { nextCursor: String(end) } };
}

/** Lists one page of the skills' files. */
export function listResources(shared: SharedSkills, cursor: string | undefined) {
  const { page, next } = pageOf(shared.all, cursor);
  const resources = page.flatMap((skill) => {
    const { name, description } = frontmatterOf(skill);
    return [
      { uri: uriOf(skill, SKILL_FILE), name, description, ...MARKDOWN },
      ...shared.filesOf(skill).map((path) => ({ uri: uriOf(skill, path), name: `${skill.name}/${path}` })),
    ];
  });
  return { resources, ...next };
}

function contentOf(uri: string, bytes: Uint8Array) {
  const text = decodeUtf8(bytes);
  if (text === undefined) return { uri, blob: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")) };
  // The decoder drops a byte order mark, but the file's digest covers it.
  const mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? "\uFEFF" : "";
  return { uri, text: mark + text, ...(/\.md$/i.test(uri) && MARKDOWN) };
}

/** Reads one resource, as text or as base64. */
export function readResource(rig: Runtime, caller: McpCaller, uri: string) {
  const [name, path] = /^skill:\/\/\/([^/]+)\/(.+)$/.exec(uri)?.slice(1).map(decodeURIComponent) ?? [];
  if (name && path === SKILL_FILE) return { uri, ...MARKDOWN, text: rig.viewSkill(name, asModel(caller)).content };
  if (name && path) return contentOf(uri, readSharedResource(rig, name, path, asModel(caller)));
  const shared = sharedSkills(rig, caller);
  const found = shared.locate(uri);
  return contentOf(uri, shared.read(found.skill, found.path));
}

function entryOf(shared: SharedSkills, skill: Skill) {
  const resources = [SKILL_FILE, ...shared.filesOf(skill)].map((path) => {
    const bytes = shared.read(skill, path);
    return { uri: uriOf(skill, path), digest: `sha256:${bytesToHex(sha256(bytes))}`, size: bytes.length };
  });
  return { uri: uriOf(skill, SKILL_FILE), frontmatter: frontmatterOf(skill), resources };
}

/** Answers `skills/list`. */
export function listSkillEntries(shared: SharedSkills, cursor: string | undefined) {
  const portable = shared.all.filter(({ name }) => PORTABLE_NAME.test(name));
  const { page, next } = pageOf(portable, cursor);
  return { skills: page.map((skill) => entryOf(shared, skill)), ...next };
}

/** Answers `skills/get`. */
export function getSkillEntry(shared: SharedSkills, uri: string) {
  const { skill, path } = shared.locate(uri);
  if (path === SKILL_FILE && PORTABLE_NAME.test(skill.name)) return { skill: entryOf(shared, skill) };
  throw new SkillrigError("SKILL_NOT_FOUND", `${JSON.stringify(uri)} is not the URI of a skill in skills/list.`);
}
