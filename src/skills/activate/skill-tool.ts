import type { Catalog } from "./catalog.js";

/** A tool definition for Anthropic's Messages API. `input_schema` is JSON Schema, so other APIs can use it too. */
export interface SkillTool {
  name: "Skill";
  description: string;
  input_schema: {
    type: "object";
    properties: Record<"command" | "args", { type: "string"; description: string }>;
    required: string[];
    additionalProperties: false;
  };
}

const INSTRUCTIONS =
  "Loads a skill: instructions for one kind of task. When a skill below fits the request, call this tool before you " +
  "start on it, then follow the instructions that arrive. Use only the names listed, and do not load a skill twice.";

/** The meta-tool through which a model activates the skills of a catalog. */
export function skillToolFor({ text }: Catalog): SkillTool {
  return {
    name: "Skill",
    description: `${INSTRUCTIONS}\n\n${text}`,
    input_schema: {
      type: "object",
      properties: {
        command: { type: "string", description: "The skill's name, exactly as it is listed." },
        args: { type: "string", description: "Arguments for the skill, if it takes any." },
      },
      required: ["command"],
      additionalProperties: false,
    },
  };
}
