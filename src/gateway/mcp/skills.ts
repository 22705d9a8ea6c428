import { SkillrigError } from "../../base/errors.js";
import { closedObject } from "../../files/validate.js";
import type { Runtime } from "../../runtime/runtime.js";
import { optionalText } from "../schemas.js";
import { decodeUtf8, readSharedResource } from "../visible.js";
import { type McpCaller, type Tool, tool } from "./tool.js";

/** The URI template of a resource. For `SKILL.md`, the resource is the body without the frontmatter. */
export const RESOURCE_TEMPLATE = "skill:///{name}/{+path}";

const SKILLS_PER_PAGE = 50;
const BODY = "SKILL.md";

const uriOf = (name: string, path: string) =>
  `skill:///${[name, ...path.split("/")].map(encodeURIComponent).join("/")}`;
const asModel = ({ scopes }: McpCaller) => ({ scopes, invokedBy: "model" }) as const;

/** Returns the `Skill` tool, whose description lists the caller's skills. Returns no tool if there are none. */
export function skillTools(rig: Pick<Runtime, "skillTool" | "activate" | "viewSkill">, { scopes }: McpCaller): Tool[] {
  const definition = rig.skillTool({ scopes });
  if (!definition) return [];
  const { command, args } = definition.input_schema.properties;
  const input = closedObject({
    command: optionalText.describe(command.description),
    // A model that knows Claude Code's own Skill tool uses that tool's key.
    skill: optionalText.describe('Another name for "command". Give one of the two.'),
    args: optionalText.describe(args.description),
    session_id: optionalText.describe(
      "The session in which the skill's hooks become active. Leave it out unless you were given one.",
    ),
  });
  const activate = tool({
    name: definition.name,
    description: definition.description,
    input,
    async call({ command, skill, args, session_id: sessionId }, _rig, caller) {
      const wanted = skill ?? command;
      if (wanted === undefined || (command ?? wanted) !== wanted)
        throw new SkillrigError("BAD_INPUT", 'The call must name one skill, in "command" or in "skill".');
      const { name, text } = await rig.activate(wanted, { ...caller, ...asModel(caller), args, sessionId });
      const files = rig.viewSkill(name, asModel(caller)).resources.map((path) => `- ${uriOf(name, path)}`);
      return files.length > 0 ? `${text}\n\nThe skill's files are these resources:\n${files.join("\n")}` : text;
    },
  });
  return [activate];
}

/** Lists one page of the skills' files. The cursor is the index of the page's first skill. */
export function listResources(
  rig: Pick<Runtime, "listSkills" | "viewSkill">,
  caller: McpCaller,
  cursor: string | undefined,
) {
  const skills = rig.listSkills(asModel(caller));
  const start = Math.max(0, Math.trunc(Number(cursor)) || 0);
  const end = start + SKILLS_PER_PAGE;
  const resources = skills
    .slice(start, end)
    .flatMap(({ name, description }) => [
      { uri: uriOf(name, BODY), name, description, mimeType: "text/markdown" },
      ...rig
        .viewSkill(name, asModel(caller))
        .resources.map((path) => ({ uri: uriOf(name, path), name: `${name}/${path}` })),
    ]);
  return { resources, ...(end < skills.length && { nextCursor: String(end) }) };
}

/** Reads one resource, as text or as base64. */
export function readResource(rig: Runtime, caller: McpCaller, uri: string) {
  const [name, path] = /^skill:\/\/\/([^/]+)\/(.+)$/.exec(uri)?.slice(1).map(decodeURIComponent) ?? [];
  if (!name || !path)
    throw new SkillrigError("RESOURCE_NOT_FOUND", `${JSON.stringify(uri)} is not of the form ${RESOURCE_TEMPLATE}.`);
  if (path === BODY) return { uri, mimeType: "text/markdown", text: rig.viewSkill(name, asModel(caller)).content };
  const bytes = readSharedResource(rig, name, path, asModel(caller));
  const text = decodeUtf8(bytes);
  return text === undefined
    ? { uri, blob: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")) }
    : { uri, text };
}
