import { type Rendering, type RenderOptions, type RenderParts, renderSkill } from "../render/render.js";
import type { McpServer, Skill } from "../skill.js";
import { escapeXml } from "./xml.js";

/** How a skill is activated. */
export interface ActivateOptions extends RenderOptions {
  /** Set this if the user has approved the activation. It is needed if a rule or a hook decides "ask". */
  approved?: boolean;
  /** Set if an agent may still refuse this invocation. Until it is activated without this, its hooks cannot approve. */
  unconfirmed?: boolean;
  /** Set if the agent runs the skill's hooks itself. They then stay inactive here, until the session is resumed. */
  hooksRunByAgent?: boolean;
}

/** A message to add to the conversation. One with `isMeta` goes to the model, and is hidden from the user. */
export interface SkillMessage {
  role: "user";
  content: string;
  isMeta: boolean;
}

/** What the host should change while the skill is active. */
export interface ContextChange {
  /** Absent if the skill has no `allowed-tools`, or is untrusted. */
  allowedTools?: string[];
  disallowedTools: string[];
  model?: string;
  effort?: string;
  /** Whether to run it in a subagent. */
  fork: boolean;
  /** The type of the subagent, and whether it runs in the background. */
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
    // A host may treat this list as approval, and an untrusted skill must not approve anything.
    allowedTools: untrusted || hooksBlocked ? undefined : allowedTools?.map(({ text }) => text),
    disallowedTools: disallowedTools.map(({ text }) => text),
    model,
    effort,
    fork,
    ...(fork && { agent, background }),
    mcpServers: mcpBlocked ? [] : mcpServers,
  };
}

/** Renders a skill into its two messages and its context change, without activating it in any session. */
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
