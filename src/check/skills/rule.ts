import type { Diagnostic } from "../../base/diagnostic.js";
import type { Document } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import type { Profile } from "../../skills/read/field-table.js";
import type { Template } from "../../skills/render/tokens.js";
import type { Skill } from "../../skills/skill.js";

/** A skill under examination. */
export interface Subject {
  skill: Skill;
  fs: FileSystem;
  workspace: string;
  /** Its frontmatter before any field was reshaped. */
  typed: Document;
  template: Template;
  /** The line in the file of an offset into the body. */
  lineAt(offset: number): number;
}

/** How grave a problem is under each profile. It is none under those that are left out. */
export type Gravity = Partial<Record<Profile, Diagnostic["severity"]>>;

/** Something that at least one profile objects to. */
export interface Objection {
  code: Diagnostic["code"];
  gravity: Gravity;
  /** A line, or a field's key. */
  at: number | string;
  message: string;
  hint: string;
}

/** A family of checks. */
export type Rule = (subject: Subject) => Iterable<Objection>;

/** The same gravity under every profile. */
export function everywhere(severity: Diagnostic["severity"]): Gravity {
  return { agentskills: severity, "claude-code": severity, skillkit: severity, agh: severity, marketplace: severity };
}

/** The same gravity under the two profiles of Claude Code. */
export function inClaude(severity: Diagnostic["severity"]): Gravity {
  return { "claude-code": severity, marketplace: severity };
}

/** Makes objections of one code. */
export function objector(code: Diagnostic["code"]) {
  return (gravity: Gravity, at: Objection["at"], message: string, hint: string): Objection => ({
    code,
    gravity,
    at,
    message,
    hint,
  });
}
