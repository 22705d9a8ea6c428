import type { Skill } from "./skill.js";

/** A skill that the host supplies as text. It has the precedence of an extension's. */
export interface HostSkill {
  name: string;
  /** A whole SKILL.md, or a body alone. */
  text: string;
  /** Where its resources and scripts are, if it has any. */
  dir?: string;
}

/** Gives the value of an upper-case `$VARIABLE` in a skill's body, or `undefined` to leave it as typed. */
export type VariableResolver = (
  name: string,
  asker: { skill: Skill; sessionId: string | undefined; scopes: readonly string[] | undefined },
) => string | undefined | Promise<string | undefined>;

/** What a host can say about skills, beside the settings. */
export interface SkillOptions {
  skills?: readonly HostSkill[];
  /** Folders of skills that an administrator deploys, which win over all others. Read whatever `dirs` says. */
  managedDirs?: readonly string[];
  /** Folders of skills that ship with the host, which lose to all others. Read whatever `dirs` says. */
  bundledDirs?: readonly string[];
  /** What a caller holds when a call names no scopes. Without any, `required_scope` restricts nothing. */
  scopes?: readonly string[];
  resolveVariable?: VariableResolver;
}
