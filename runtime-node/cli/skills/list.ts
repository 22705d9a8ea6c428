import type { Command } from "commander";
import type { Skill } from "../../../src/skills/skill.js";
import { repeated } from "../flag-values.js";
import { withRuntime } from "../open-runtime.js";
import { print, printDiagnostics, printsJson } from "../output.js";
import { type Cell, colour, count, shortPath, table } from "../style.js";
import { callerOf, dialectOptions, type SkillFlags, withCallerFlags } from "./flags.js";

interface ListFlags extends SkillFlags {
  tag?: string[];
  search?: string;
  source?: string;
}

/** The warnings that mean a skill or a part of one is missing from the list. `check` shows the others. */
const LEAVES_OUT = ["scan-limit", "broken-link", "unreadable", "untrusted-skill", "untrusted-workspace", "shadowed"];

function toEntry(skill: Skill) {
  const { name, description, dialect, source, path, enabled, frontmatter, dir, fields, provenance } = skill;
  return {
    name,
    description,
    dialect,
    source,
    path,
    enabled,
    frontmatter,
    mcp_servers: skill.mcpBlocked ? [] : skill.mcpServers,
    dir,
    version: fields.version,
    tags: fields.tags,
    plugin: skill.plugin?.name,
    provenance,
    hooks_blocked: skill.hooksBlocked,
    mcp_blocked: skill.mcpBlocked,
  };
}

function list(flags: ListFlags): Promise<void> {
  const { tag, search, source } = flags;
  const filter = { ...callerOf(flags), tags: tag?.flatMap((each) => each.split(",")), search, source };
  return withRuntime(
    flags,
    (rig) => {
      const { diagnostics } = rig;
      const skills = rig.listSkills(filter);
      print({ skills: skills.map(toEntry), diagnostics }, () => {
        if (skills.length === 0) {
          return [
            rig.listSkills().length > 0
              ? "No skill matches."
              : "No skills were found. Name a folder with --dir, or run `skillrig create`.",
          ];
        }
        const rows = skills.map(({ name, enabled, dialect, source, description }): Cell[] => [
          enabled ? [name, colour.bold] : [`${name} (disabled)`, colour.dim],
          dialect,
          source,
          description,
        ]);
        return table(rows, ["NAME", "DIALECT", "SOURCE", "DESCRIPTION"]);
      });
      if (printsJson()) return;
      const serious = diagnostics.filter(({ severity, code }) => severity === "error" || LEAVES_OUT.includes(code));
      printDiagnostics(serious);
      const others = diagnostics.length - serious.length;
      if (others > 0) process.stderr.write(`\`skillrig check\` shows ${count(others, "more diagnostic")}.\n`);
    },
    dialectOptions(flags),
  );
}

function where(name: string, flags: SkillFlags): Promise<void> {
  return withRuntime(
    flags,
    (rig) => {
      const places = rig.whereIs(name, callerOf(flags));
      print(places, () =>
        table(
          places.shadows.map(({ path, tier, resolved_to_winner }): Cell[] => [
            resolved_to_winner ? ["wins", colour.green] : ["shadowed", colour.dim],
            tier,
            shortPath(path),
          ]),
        ),
      );
    },
    dialectOptions(flags),
  );
}

/** Adds the `list` and `where` commands. */
export function addListCommands(program: Command): void {
  withCallerFlags(program.command("list").description("list the skills that load"))
    .option("--tag <tag>", "only skills with this tag (repeatable)", repeated)
    .option("--search <words>", "only skills with all these words in their name, description or tags")
    .option("--source <source>", "only skills from this source, such as workspace or plugin")
    .action(list);
  withCallerFlags(program.command("where").description("show every location of a skill, and which one is used"))
    .argument("<name>")
    .action(where);
}
