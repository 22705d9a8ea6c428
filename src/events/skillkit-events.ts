import type { Fields } from "./field-kinds.js";
import { common, texts } from "./fields.js";
import type { EventRow } from "./row.js";

function post<const Own extends Fields>(own: Own, subject: string): EventRow & { fields: typeof common & Own } {
  return { family: "skillkit", fields: { ...common, ...own }, skillkit: { subject } };
}

function pre<const Own extends Fields>(own: Own, subject: string): ReturnType<typeof post<Own>> {
  return { ...post(own, subject), denial: "block" };
}

const activation = { ...texts("skill_name", "arguments"), skill: "json", scope: "json" } as const;
const request = { model: "text", message_count: "int", tool_count: "int" } as const;
const messages = { message_count: "int" } as const;
const definition = { definition: "json" } as const;

/** The events that SkillKit has and AGH lacks. */
export const SKILLKIT_EVENTS = {
  PostSubagent: post({ ...texts("name", "task"), depth: "int", result: "json" }, "name"),
  PreSkillActivation: pre(activation, "skill_name"),
  PostSkillActivation: post(activation, "skill_name"),
  PreLlmRequest: pre(request, "model"),
  PostLlmRequest: post(request, "model"),
  PreConversationSave: pre(messages, "agent_name"),
  PostConversationSave: post(messages, "agent_name"),
  PreConversationLoad: pre({}, "agent_name"),
  PostConversationLoad: post({}, "agent_name"),
  PreAgent: pre(definition, "agent_name"),
  PostAgent: post(definition, "agent_name"),
};
