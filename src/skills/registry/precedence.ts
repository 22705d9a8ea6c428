import { byName } from "../../base/compare.js";
import type { Diagnostic } from "../../base/diagnostic.js";
import { SKILL_SOURCES } from "../../execution/sources.js";
import type { Candidate } from "../discover/candidate.js";
import type { Skill, SkillSet } from "../skill.js";

function rankOf({ source, form, untrusted }: Candidate): number {
  // In Claude Code, personal and project commands have lower precedence than personal and project skills.
  const isCommand = form === "command";
  const tier = SKILL_SOURCES.indexOf(isCommand && source === "personal" ? "project" : source);
  const within = isCommand ? (source === "personal" ? 1 : 2) : 0;
  return (untrusted ? 1000 : 0) + tier * 3 + within;
}

/** Sorts candidates, highest precedence first. A file that is linked from several roots is kept only once. */
export function inPrecedence(candidates: readonly Candidate[]): Candidate[] {
  const ranked = candidates.map((candidate) => ({ candidate, rank: rankOf(candidate) }));
  // A link from a workspace must not turn an installed skill into a workspace skill.
  const installed = new Set(candidates.filter((each) => each.hasProvenance).map((each) => each.realPath));
  const seen = new Set<string>();
  return ranked
    .sort((a, b) => a.rank - b.rank)
    .map(({ candidate }) => candidate)
    .filter(({ realPath, hasProvenance }) => {
      if (seen.has(realPath) || (!hasProvenance && installed.has(realPath))) return false;
      seen.add(realPath);
      return true;
    });
}

/** Keeps the first skill of each name, and reports the others as shadowed. */
export function settleShadows(ranked: Skill[], diagnostics: Diagnostic[]): Pick<SkillSet, "skills" | "shadowed"> {
  const winners = new Map<string, Skill>();
  const shadowed: Skill[] = [];
  for (const skill of ranked) {
    const winner = winners.get(skill.name);
    if (!winner) winners.set(skill.name, skill);
    else {
      shadowed.push(skill);
      const message = `"${skill.name}" in ${skill.path} (${skill.source}) is shadowed by ${winner.path} (${winner.source}).`;
      diagnostics.push({
        severity: "warning",
        code: "shadowed",
        message,
        path: skill.path,
        hint: "Rename or remove one.",
      });
    }
  }
  return { skills: [...winners.values()].sort(byName), shadowed };
}
