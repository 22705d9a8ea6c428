import type { Command } from "commander";
import { resolve } from "pathe";
import type { LoadFlags } from "../load-flags.js";
import { withRuntime } from "../open-runtime.js";
import { print, printDiagnostics, printsJson, withOutputFlags } from "../output.js";
import { safe, shortPath } from "../style.js";

interface InstallFlags extends Omit<LoadFlags, "dir"> {
  dir?: string;
  registry?: string;
  slug?: string;
  skillVersion?: string;
  force?: boolean;
}

function install(source: string, { dir, registry, slug, skillVersion, force, ...flags }: InstallFlags): Promise<void> {
  return withRuntime(flags, async (rig) => {
    const options = { into: dir && resolve(dir), registry, slug, version: skillVersion, replace: force };
    const installed = await rig.installSkill(resolve(source), options);
    // If the installed skill was loaded, the load's diagnostics say more: what the skill may not do, and what shadows
    // it.
    const loaded = rig.diagnostics.filter(({ path }) => path.startsWith(`${installed.dir}/`));
    const diagnostics = loaded.length > 0 ? loaded : installed.diagnostics;
    const { version, hash } = installed.provenance;
    print({ ...installed, diagnostics }, () => [
      `Installed ${safe(`${installed.name} ${version}`)} in ${shortPath(installed.dir)}.`,
      `Its hash is ${hash}.`,
    ]);
    if (!printsJson()) printDiagnostics(diagnostics);
  });
}

/** Adds the `install` command. */
export function addInstallCommand(program: Command): void {
  withOutputFlags(program.command("install").description("copy a skill into a folder of skills, and record its hash"))
    .argument("<source>", "a skill's folder, or a zip of one")
    .option("--dir <dir>", "the folder of skills to put it in (default: ~/.agh/skills)")
    .option("--registry <name>", "the registry that the skill came from (default: local)")
    .option("--slug <slug>", "the skill's name in that registry (default: its own name)")
    .option("--skill-version <version>", "the skill's version in that registry (default: its own version)")
    .option("--force", "replace the skill if it is already installed")
    .option("--workspace <dir>", "the workspace whose config is read (default: the current folder)")
    .option("--config <file>", "a skillrig.toml to read instead of the workspace's")
    .action(install);
}
