import type { Command } from "commander";
import { type LoadFlags, withLoadFlags, withRuntime } from "../loading.js";
import { print, printDiagnostics, printsJson } from "../output.js";
import { colour, table } from "../style.js";

function list(flags: LoadFlags): Promise<void> {
  return withRuntime(flags, (rig) => {
    const skills = rig.listSkills().map(({ name, description, dialect, source, path, enabled, frontmatter }) => ({
      name,
      description,
      dialect,
      source,
      path,
      enabled,
      frontmatter,
    }));
    print({ skills, diagnostics: rig.diagnostics }, () => {
      if (skills.length === 0) return ["No skills were found. Name a folder with --dir."];
      const rows = skills.map((skill) => [
        [skill.name, colour.bold] as [string, typeof colour.bold],
        skill.dialect,
        skill.source,
        skill.description,
      ]);
      return table(rows, ["NAME", "DIALECT", "SOURCE", "DESCRIPTION"]);
    });
    if (!printsJson()) printDiagnostics(rig.diagnostics);
  });
}

/** The commands that deal in skills. */
export function addSkillCommands(program: Command): void {
  withLoadFlags(program.command("list").description("list the skills that load")).action(list);
}
