import { type Command, Option } from "commander";
import { CATALOG_FORMATS, type Catalog, type CatalogOptions } from "../../../src/skills/activate/catalog.js";
import { printLoadProblems } from "../load-problems.js";
import { withRuntime } from "../open-runtime.js";
import { print, printsJson } from "../output.js";
import { count, safe } from "../style.js";
import { callerOf, dialectOptions, type SkillFlags, withCallerFlags } from "./flags.js";

interface CatalogFlags extends SkillFlags {
  format?: CatalogOptions["format"];
  budget?: number;
  tool?: boolean;
}

function cutsOf({ text, budget, shortened, omitted }: Catalog): string {
  const cuts = [
    ...(shortened.length > 0 ? [`Shortened ${count(shortened.length, "description")}.`] : []),
    ...(omitted.length > 0 ? [`Left out ${count(omitted.length, "skill")}: ${safe(omitted.join(", "))}.`] : []),
  ];
  return cuts.length > 0 ? `${text.length} of ${budget} characters. ${cuts.join(" ")}\n` : "";
}

function catalog(flags: CatalogFlags): Promise<void> {
  const options = { ...callerOf(flags), budget: flags.budget };
  return withRuntime(
    flags,
    (rig) => {
      printLoadProblems(rig);
      const made = rig.catalog({ ...options, format: flags.format, locations: !flags.tool });
      const tool = flags.tool ? (rig.skillTool(options) ?? null) : undefined;
      print({ ...made, tool }, () => [flags.tool ? JSON.stringify(tool, null, 2) : safe(made.text)]);
      if (!printsJson()) process.stderr.write(cutsOf(made));
    },
    dialectOptions(flags),
  );
}

/** Adds the `catalog` command. */
export function addCatalogCommand(program: Command): void {
  withCallerFlags(program.command("catalog").description("print the list of skills for a model's prompt"))
    .addOption(new Option("--format <format>", "the catalog's format (default: agentskills)").choices(CATALOG_FORMATS))
    .option("--budget <characters>", "the catalog's maximum length (default: skills.catalog_budget)", Number)
    .addOption(new Option("--tool", "print the definition of the Skill tool instead").conflicts("format"))
    .action(catalog);
}
