import { type Command, Option } from "commander";
import type { CheckDiagnostic, CheckReport, SkillReport } from "../../../src/check/check.js";
import { PROFILES, type Profile } from "../../../src/skills/read/field-table.js";
import { executorOption } from "../load-flags.js";
import { withRuntime } from "../open-runtime.js";
import { diagnosticLines, print } from "../output.js";
import { type Cell, colour, count, safe, table } from "../style.js";
import { dialectOptions, type SkillFlags, withDialectFlags } from "./flags.js";

interface CheckFlags extends SkillFlags {
  profile?: Profile;
  grade?: boolean;
  strict?: boolean;
}

function problemLines(diagnostic: CheckDiagnostic): string[] {
  const [head = "", ...hint] = diagnosticLines(diagnostic, process.stdout);
  const { line, excerpt, severity } = diagnostic;
  if (severity === "info") return diagnostic.code === "portability" ? [head] : [head, ...hint];
  return [head, ...(excerpt?.trim() ? [`  ${colour.dim(`${line} |`)} ${safe(excerpt)}`] : []), ...hint];
}

function gradeLines({ name, grade: { score, items } }: SkillReport): string[] {
  const missed = items.filter(({ earned, points }) => earned < points);
  const rows = missed.map(({ area, asks, points }): Cell[] => [
    [`-${points}`, colour.yellow],
    area,
    `Not met: ${asks}`,
  ]);
  return ["", `${colour.bold(safe(name))} ${score}/100`, ...table(rows).map((row) => `  ${row}`)];
}

function reportLines({ diagnostics, skills }: CheckReport, { grade }: CheckFlags): string[] {
  const total = (severity: string) => count(diagnostics.filter((each) => each.severity === severity).length, severity);
  const lines = [...diagnostics.flatMap(problemLines), ...(grade ? skills.flatMap(gradeLines) : [])];
  return [
    ...lines,
    ...(lines.length > 0 ? [""] : []),
    `${count(skills.length, "skill")} checked: ${total("error")}, ${total("warning")}.`,
  ];
}

function check(names: string[], flags: CheckFlags): Promise<void> {
  return withRuntime(
    flags,
    async (rig) => {
      const report = await rig.check({ profile: flags.profile, names });
      const skills = report.skills.map(({ grade, ...rest }) => (flags.grade ? { ...rest, grade } : rest));
      print({ diagnostics: report.diagnostics, skills }, () => reportLines(report, flags));
      const fails = ({ severity }: CheckDiagnostic) => severity === "error" || (flags.strict && severity === "warning");
      if (report.diagnostics.some(fails)) process.exitCode = 1;
    },
    { ...dialectOptions(flags), tolerateBadConfig: true },
  );
}

/** Adds the `check` command. */
export function addCheckCommand(program: Command): void {
  withDialectFlags(
    program.command("check").description("find what is wrong with skills, hooks and config, and how to fix it"),
  )
    .argument("[names...]", "only these skills")
    .addOption(
      new Option("--profile <profile>", "the set of rules to apply (default: each skill's own dialect)").choices(
        PROFILES,
      ),
    )
    .option("--grade", "score each skill out of 100")
    .option("--strict", "also exit with code 1 if there is a warning")
    .addOption(executorOption())
    .action(check);
}
