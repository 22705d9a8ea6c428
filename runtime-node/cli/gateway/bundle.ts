import { resolve } from "pathe";
import { SkillrigError } from "../../../src/base/errors.js";
import { assertOneOf } from "../../../src/base/suggest.js";
import { LANGUAGES, type Language } from "../../../src/sandbox/command-line/commands.js";
import { type Bundle, planBundle } from "../../bundle/plan.js";
import { writeBundle } from "../../bundle/write.js";
import type { LoadFlags } from "../load-flags.js";
import { loadProblems } from "../load-problems.js";
import { print, printDiagnostics } from "../output.js";
import { colour, count, shortPath } from "../style.js";

/** The flags that say what to bundle. */
export type BundleFlags = LoadFlags & { include?: Language[]; allowGaps?: boolean; edge?: boolean };

const size = (bytes: number) => (bytes < 1e6 ? `${Math.round(bytes / 1e3)} KB` : `${(bytes / 1e6).toFixed(1)} MB`);

/** Plans the bundle that the flags name, and prints what its operator should know. */
export async function plan({
  dir: dirs,
  workspace,
  config,
  include = [],
  allowGaps,
  edge,
}: BundleFlags): Promise<Bundle> {
  for (const name of include) assertOneOf("interpreter", name, LANGUAGES);
  const bundle = await planBundle({ dirs, workspace, config, include, allowGaps, isLocal: edge });
  const problems = loadProblems(bundle);
  printDiagnostics(
    bundle.diagnostics.filter(
      (each) =>
        problems.includes(each) ||
        ["bundle", "sandbox-gap", "missing-script", "inactive-hook", "developer-files"].includes(each.code),
    ),
  );
  return bundle;
}

/** Runs the `bundle` command. */
export async function bundle(flags: BundleFlags & { out: string; name: string }): Promise<void> {
  if (!/^[a-z0-9][a-z0-9-]*$/.test(flags.name)) {
    throw new SkillrigError(
      "BAD_INPUT",
      `${JSON.stringify(flags.name)} is not a valid worker name.`,
      "Use lower-case letters, digits and hyphens.",
    );
  }
  const planned = await plan(flags);
  const out = resolve(flags.out);
  const { skills, hooks, languages: interpreters, variables, diagnostics } = planned;
  const { bytes, gzip_bytes } = writeBundle(planned, out, flags.name);
  print({ out, bytes, gzip_bytes, skills, hooks, interpreters, variables, diagnostics }, () => [
    `Bundled ${count(skills.length, "skill")} and ${count(hooks.length, "hook")} into ${shortPath(out)}: ${colour.bold(size(bytes))}, ${size(gzip_bytes)} gzipped.`,
    `Interpreters: ${interpreters.join(", ") || "none"}.`,
    `In that folder, run "wrangler deploy", then "wrangler secret put NAME" for each of these variables that you use: ${variables.join(", ")}.`,
  ]);
}
