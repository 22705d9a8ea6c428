import { type Command, Option } from "commander";
import { join, resolve } from "pathe";
import { SkillrigError } from "../../../src/base/errors.js";
import { writeAtomically } from "../../../src/files/write-atomically.js";
import { DIALECTS, type Dialect } from "../../../src/skills/dialects.js";
import { scaffoldSkill } from "../../../src/skills/scaffold.js";
import { createDiskFileSystem } from "../../disk.js";
import { print, withOutputFlags } from "../output.js";
import { shortPath } from "../style.js";

interface CreateFlags {
  dir?: string;
  workspace?: string;
  dialect?: Dialect;
  description?: string;
}

const ROOTS: Record<Dialect, string> = {
  agh: ".agh/skills",
  "claude-code": ".claude/skills",
  marketplace: ".claude/skills",
  skillkit: ".agents/skills",
};

function create(typed: string, { dir, workspace = ".", description, ...flags }: CreateFlags): void {
  const dialect = flags.dialect ?? (typed.includes(":") ? "skillkit" : dir ? "claude-code" : "agh");
  const { name, folder, text } = scaffoldSkill(typed, dialect, description);
  const fs = createDiskFileSystem();
  const home = join(dir ? resolve(dir) : resolve(workspace, ROOTS[dialect]), folder);
  if (fs.linkStat(home)) throw new SkillrigError("SKILL_EXISTS", `${home} already exists.`, "Choose another name.");
  const path = join(home, "SKILL.md");
  writeAtomically(fs, path, text);
  print({ name, dialect, path }, () => [`Wrote ${shortPath(path)}. Fill it in, then run \`skillrig check\`.`]);
}

/** Adds the `create` command. */
export function addCreateCommand(program: Command): void {
  withOutputFlags(program.command("create").description("create a new skill from a template"))
    .argument("[name]", "the skill's name", "new-skill")
    .option("--description <text>", "what the skill does and when to use it")
    .addOption(
      new Option("--dialect <dialect>", "the skill's dialect (default: agh, or claude-code with --dir)").choices(
        DIALECTS,
      ),
    )
    .option(
      "--dir <dir>",
      "the folder of skills to put it in (default: the dialect's standard folder in the workspace)",
    )
    .option("--workspace <dir>", "the workspace (default: the current folder)")
    .action(create);
}
