import type { Diagnostic } from "../../base/diagnostic.js";
import type { Document } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import type { Profile } from "../../skills/read/field-table.js";
import type { Template } from "../../skills/render/tokens.js";
import type { Skill } from "../../skills/skill.js";

/** The skill that is being checked. */
export interface Subject {
  skill: Skill;
  fs: FileSystem;
  workspace: string;
  /** Its frontmatter before any field was normalized. */
  typed: Document;
  template: Template;
  /** The line in the file of an offset into the body. */
  lineAt(offset: number): number;
}

/** The severity of a problem in each profile. It is not a problem in a profile that is not listed. */
export type Severities = Partial<Record<Profile, Diagnostic["severity"]>>;

/** A problem that at least one profile reports. */
export interface Problem {
  code: Diagnostic["code"];
  severities: Severities;
  /** A line, or a field's key. */
  at: number | string;
  message: string;
  hint: string;
}

/** A group of related checks. */
export type Rule = (subject: Subject) => Iterable<Problem>;

/** The same severity in every profile. */
export function everywhere(severity: Diagnostic["severity"]): Severities {
  return { agentskills: severity, "claude-code": severity, skillkit: severity, agh: severity, marketplace: severity };
}

/** The same severity in the two Claude Code profiles: claude-code and marketplace. */
export function inClaude(severity: Diagnostic["severity"]): Severities {
  return { "claude-code": severity, marketplace: severity };
}

/** Returns a function that creates problems with this code. */
export function problemFactory(code: Diagnostic["code"]) {
  return (severities: Severities, at: Problem["at"], message: string, hint: string): Problem => ({
    code,
    severities,
    at,
    message,
    hint,
  });
}
