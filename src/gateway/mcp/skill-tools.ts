import * as z from "zod";
import { SkillrigError } from "../../base/errors.js";
import { closedObject } from "../../files/validate.js";
import type { Runtime } from "../../runtime/runtime.js";
import { optionalText } from "../schemas.js";
import { decodeUtf8, readSharedResource } from "../visible.js";
import { sharedSkills, uriOf } from "./shared-skills.js";
import { asModel, type McpCaller, type Tool, tool } from "./tool.js";

/** Claude Code gives its model only this much of a tool's description. It does not cut the input schema. */
const KEPT_DESCRIPTION_LENGTH = 2048;
/** Some model APIs reject a schema that has a very long `enum`. */
const MAX_ENUM_LENGTH = 250;

function namesIn(description: string, names: string[]) {
  if (names.length === 0) return { description };
  return names.length <= MAX_ENUM_LENGTH
    ? { description, enum: names }
    : { description: `${description} The names are: ${names.join(", ")}.` };
}

function fileUris(rig: Runtime, caller: McpCaller, name: string): string[] {
  const shared = sharedSkills(rig, caller);
  const skill = shared.all.find((each) => each.name === name);
  return skill ? shared.filesOf(skill).map((path) => uriOf(skill, path)) : [];
}

/** The tool that a catalog in AGH's format tells the model to call. */
const view = tool({
  name: "agh__skill_view",
  description:
    "Shows a skill's instructions or one of its files, and does not activate it. To use a skill, call Skill.",
  input: closedObject({
    name: z.string().describe("The skill's name."),
    file: optionalText.describe("The path of a file in the skill's folder."),
  }),
  call({ name, file }, rig, caller) {
    if (!file) return rig.viewSkill(name, asModel(caller)).text;
    const text = decodeUtf8(readSharedResource(rig, name, file, asModel(caller)));
    if (text !== undefined) return text;
    throw new SkillrigError("BAD_INPUT", `${JSON.stringify(file)} is not text.`, "Read it as a resource.");
  },
});

/** Returns the tools for skills. `Skill` lists the caller's skills. Returns no tool if there are none. */
export function skillTools(rig: Runtime, { scopes }: McpCaller): Tool[] {
  const definition = rig.skillTool({ scopes });
  if (!definition) return [];
  const { command, args } = definition.input_schema.properties;
  const { listed, omitted } = rig.catalog({ scopes, locations: false });
  const names = [...listed, ...omitted];
  const isWhole = omitted.length === 0 && definition.description.length <= KEPT_DESCRIPTION_LENGTH;
  const input = closedObject({
    command: optionalText.meta(namesIn(command.description, isWhole ? [] : names)),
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
      const files = fileUris(rig, caller, name).map((uri) => `- ${uri}`);
      return files.length > 0 ? `${text}\n\nThe skill's files are these resources:\n${files.join("\n")}` : text;
    },
  });
  return [activate, view];
}
