import type { Diagnostic } from "../../base/diagnostic.js";
import { answersTo } from "../registry/lookup.js";
import type { SkillSettings } from "../settings.js";
import type { Skill } from "../skill.js";
import { isAllowlisted } from "./provenance.js";

function passesScanner(skill: Skill, settings: SkillSettings, diagnostics: Diagnostic[]): boolean {
  const isAllowed = settings.scanner_allow.some((name) => answersTo(skill, name));
  let passes = true;
  for (const { id, severity, message, line } of skill.findings) {
    const blocks = severity === "critical" && !isAllowed;
    if (blocks) passes = false;
    diagnostics.push({
      severity: blocks ? "error" : severity === "info" ? "info" : "warning",
      code: "scanner",
      message: `${blocks ? "The skill was blocked. " : ""}${message} (${id})`,
      path: skill.path,
      line,
      hint: blocks
        ? `If it is an example, quote it and say so. To load it as it is, add "${skill.name}" to skills.scanner_allow.`
        : undefined,
    });
  }
  return passes;
}

/**
 * Decides whether a skill's hooks and MCP servers are allowed. Returns `undefined` if the skill may not load at all.
 */
export function admit(skill: Skill, settings: SkillSettings, diagnostics: Diagnostic[]): Skill | undefined {
  if (skill.findings.length > 0 && !passesScanner(skill, settings, diagnostics)) return undefined;
  const { provenance, path } = skill;
  const blockedBy = (list: "allowed_marketplace_hooks" | "allowed_marketplace_mcp", what: string, count: number) => {
    if (!provenance || isAllowlisted(provenance, settings[list])) return undefined;
    if (count > 0) {
      const message = `The ${what} of "${skill.name}" are blocked, because it comes from a marketplace.`;
      const hint = `Read them, then add "${provenance.slug}" or its hash to skills.${list}.`;
      diagnostics.push({ severity: "warning", code: "untrusted-skill", message, path, hint });
    }
    return `it is not in ${list}`;
  };
  skill.hooksBlocked = blockedBy("allowed_marketplace_hooks", "hooks", skill.hooks.length);
  skill.mcpBlocked = blockedBy("allowed_marketplace_mcp", "MCP servers", skill.mcpServers.length);
  if (skill.untrusted) {
    skill.mcpBlocked = "its workspace is not trusted";
    if (skill.mcpServers.length > 0) {
      const message = `The MCP servers of "${skill.name}" were left out, because the workspace is not trusted.`;
      diagnostics.push({ severity: "warning", code: "untrusted-workspace", message, path });
    }
  }
  return skill;
}
