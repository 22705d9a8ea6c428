import { type Rendering, type RenderOptions, type RenderParts, renderSkill } from "../render/render.js";
import type { McpServer, Skill } from "../skill.js";
import { escapeXml } from "./xml.js";

/** How a skill is activated. */
export interface ActivateOptions extends RenderOptions {
  /** Says that the user agreed, where a rule or a hook wants them asked. */
  approved?: boolean;
}

/** A message to add to the conversation. One with `isMeta` goes to the model, and is hidden from the user. */
export interface SkillMessage {
  role: "user";
  content: string;
  isMeta: boolean;
}

/** What the host should change while the skill is active. */
export interface ContextChange {
  /** Absent where the skill has no such list. */
  allowedTools?: string[];
  disallowedTools: string[];
  model?: string;
  effort?: string;
  /** Whether to run it in a subagent. */
  fork: boolean;
  /** The kind of that subagent, and whether it runs in the background. */
  agent?: string;
  background?: boolean;
  mcpServers: McpServer[];
}

/** A rendered skill, ready for a conversation. */
export interface Activation extends Rendering {
  name: string;
  messages: [visible: SkillMessage, hidden: SkillMessage];
  context: ContextChange;
}

function contextOf({ fields, mcpServers, mcpBlocked, untrusted, hooksBlocked }: Skill): ContextChange {
  const { allowedTools, disallowedTools, model, effort, fork, agent = "general-purpose", background } = fields;
  return {
    // A host may take this list as approval, which a skill that is not trusted cannot give.
    allowedTools: untrusted || hooksBlocked ? undefined : allowedTools?.map(({ text }) => text),
    disallowedTools: disallowedTools.map(({ text }) => text),
    model,
    effort,
    fork,
    ...(fork && { agent, background }),
    mcpServers: mcpBlocked ? [] : mcpServers,
  };
}

/** Renders a skill into its two messages and its change of context. No session hears of it. */
export async function previewSkill(skill: Skill, options: RenderOptions, parts: RenderParts): Promise<Activation> {
  const rendering = await renderSkill(skill, options, parts);
  const name = escapeXml(skill.name);
  const args = options.args?.trim();
  const visible = [
    `<command-message>The "${name}" skill is loading</command-message>`,
    `<command-name>${name}</command-name>`,
    ...(args ? [`<command-args>${escapeXml(args)}</command-args>`] : []),
  ];
  return {
    name: skill.name,
    ...rendering,
    messages: [
      { role: "user", content: visible.join("\n"), isMeta: false },
      { role: "user", content: `${rendering.text}\n\nBase directory: ${skill.dir}`, isMeta: true },
    ],
    context: contextOf(skill),
  };
}
