import type { Skill } from "./skill.js";

/** A skill that the host supplies as text. It has the precedence of an extension's. */
export interface HostSkill {
  name: string;
  /** A whole SKILL.md, or a body alone. */
  text: string;
  /** Where its resources and scripts are, if it has any. */
  dir?: string;
}

/** Returns the value of an upper-case `$VARIABLE` in a skill's body, or `undefined` to leave it unchanged. */
export type VariableResolver = (
  name: string,
  asker: { skill: Skill; sessionId: string | undefined; scopes: readonly string[] | undefined },
) => string | undefined | Promise<string | undefined>;

/** The skill options that a host passes in code, in addition to the settings. */
export interface SkillOptions {
  skills?: readonly HostSkill[];
  /**
   * Folders of skills that an administrator deploys. They have the highest precedence, and are read even if `dirs` is
   * set.
   */
  managedDirs?: readonly string[];
  /** Folders of skills that ship with the host. They have the lowest precedence, and are read even if `dirs` is set. */
  bundledDirs?: readonly string[];
  /** The default scopes of a caller. If there are no scopes here or in the call, `required_scope` restricts nothing. */
  scopes?: readonly string[];
  resolveVariable?: VariableResolver;
}
