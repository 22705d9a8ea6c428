import type { Command } from "commander";
import { resolve } from "pathe";
import { type LoadFlags, withRuntime } from "../loading.js";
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
    // Once it is in a root, the load knows more: what it may not do, and what shadows it.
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

/** `install`. */
export function addInstallCommand(program: Command): void {
  withOutputFlags(program.command("install").description("copy a skill in, and record its hash"))
    .argument("<source>", "a skill's folder, or a zip of one")
    .option("--dir <dir>", "the folder of skills to put it in (default: ~/.agh/skills)")
    .option("--registry <name>", "where it came from (default: local)")
    .option("--slug <slug>", "its name there (default: its own)")
    .option("--skill-version <version>", "its version there (default: its own)")
    .option("--force", "replace a skill that is there")
    .option("--workspace <dir>", "whose config is read (default: the current folder)")
    .option("--config <file>", "a skillrig.toml to read in place of the workspace's")
    .action(install);
}
