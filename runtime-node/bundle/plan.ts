import type { Manifest } from "../../runtime-edge/worker.js";
import { type Diagnostic, formatDiagnostic } from "../../src/base/diagnostic.js";
import { SkillrigError } from "../../src/base/errors.js";
import { TOKEN_VARIABLES } from "../../src/base/wire.js";
import { gatewayWarnings } from "../../src/check/gateway-fit.js";
import { loadConfig } from "../../src/config/load.js";
import type { Settings } from "../../src/config/settings.js";
import type { FileSystem } from "../../src/files/file-system.js";
import { type LocationOptions, locate } from "../../src/files/locations.js";
import { createMemoryFileSystem } from "../../src/files/memory.js";
import { isInside } from "../../src/files/paths.js";
import { keyringOf } from "../../src/gateway/access.js";
import type { RuntimeOptions } from "../../src/runtime/options.js";
import { loadSnapshot, type Snapshot } from "../../src/runtime/snapshot.js";
import type { Language } from "../../src/sandbox/command-line/commands.js";
import { createDiskFileSystem } from "../disk.js";
import { nodeLocations } from "../runtime.js";
import { collect } from "./collect.js";
import type { Bundled } from "./collection.js";
import { beyondLimits } from "./limits.js";
import { CANNOT_RUN, type EdgeNeeds, edgeNeeds } from "./needs.js";
import { BUNDLED } from "./places.js";
import { declaredSecrets } from "./secrets.js";

/** What to bundle. */
export interface BundleOptions extends LocationOptions {
  /** Interpreters to bundle even if no hook needs them yet. */
  include?: readonly Language[];
  allowGaps?: boolean;
  /** Set if the bundle runs only on this machine, where Cloudflare's limits do not apply. */
  isLocal?: boolean;
}

/** A bundle, before it is written. */
export interface Bundle extends EdgeNeeds {
  options: Manifest["options"];
  files: Record<string, Bundled>;
  settings: Settings;
  skills: string[];
  hooks: string[];
  /** The variables that the worker reads, and that its operator must set as secrets. */
  variables: string[];
  /** The local workspace and state folder. */
  local: { workspace: string; stateDir: string };
}

function load(fs: FileSystem, options: LocationOptions, env?: RuntimeOptions["env"]): Snapshot {
  return loadSnapshot({ fs, env, executor: "sandbox" }, locate(options));
}

type Loaded = Pick<Snapshot, "skills" | "hooks" | "locations" | "diagnostics">;

const namesOf = ({ skills, hooks }: Loaded) => ({
  skills: skills.skills.map(({ name }) => name),
  hooks: hooks.all.filter(({ dormant }) => !dormant).map(({ name, event }) => `${name} (${event})`),
});

/**
 * Reports skills and hooks that load locally but not from the bundle. Otherwise a guard could be lost without notice.
 */
function losses(original: Loaded, bundled: Loaded): Diagnostic[] {
  const [before, after] = [original, bundled].map((loaded) => Object.values(namesOf(loaded)).flat());
  const kept = new Set(after);
  const lost = before?.filter((name) => !kept.has(name)) ?? [];
  if (lost.length === 0) return [];
  const message = `These load locally, but would not load from the bundle: ${lost.join(", ")}.`;
  const hint = "Check whether a file that they need was left out, or pass their folder with --dir.";
  return [
    ...bundled.diagnostics.filter(({ severity }) => severity === "error"),
    { severity: "error", code: "bundle", message, path: original.locations.workspace, hint },
  ];
}

/**
 * Reports the sources that may hold a guard and do not load. Such a source is not bundled, so the worker could not tell
 * its users that the guard is missing.
 */
function missingGuards({ policy }: Snapshot): Diagnostic[] {
  return policy.loadLapses
    .filter(({ onlyTell }) => !onlyTell)
    .map(({ path, message, hint }) => ({
      severity: "error",
      code: "bundle",
      message,
      path,
      hint: `${hint} To bundle without it, remove it, or list its skill in skills.disabled_skills.`.trim(),
    }));
}

/** Loads skills and hooks from disk, and prepares them for an edge worker. Throws if a hook cannot run there. */
export async function planBundle({
  include = [],
  allowGaps = false,
  isLocal,
  ...given
}: BundleOptions): Promise<Bundle> {
  const disk = createDiskFileSystem();
  const [loaded, asked] = [new Set<string>(), new Set<string>()];
  const readFile: FileSystem["readFile"] = (...args) => {
    loaded.add(args[0]);
    return disk.readFile(...args);
  };
  // This environment has no values. It records the name of each variable that a hook reads.
  const env = new Proxy({}, { getOwnPropertyDescriptor: (_target, name) => void asked.add(String(name)) });
  const original = { ...load({ ...disk, readFile }, nodeLocations(given), env), fs: disk };
  const { locations, settings } = original;
  const tokens = keyringOf(process.env, settings.gateway).map(({ token }) => token);
  const { collection, placeOf } = collect(original, loadConfig(disk, locations, {}), [...loaded], tokens);

  const options = { ...BUNDLED, dirs: locations.dirs?.map(placeOf) };
  // A folder must exist in the bundle even if none of its files was bundled.
  for (const folder of options.dirs ?? [])
    if (!Object.keys(collection.files).some((path) => isInside(folder, path)))
      collection.addText(`${folder}/.keep`, "");
  const bundled = load(createMemoryFileSystem(collection.files), options);
  const needs = await edgeNeeds(bundled, include, allowGaps);

  const machinePaths = new Map(
    [...loaded, ...original.hooks.all.map(({ origin }) => origin.path)].map((path) => [placeOf(path), path]),
  );
  const onMachine = (each: Diagnostic): Diagnostic => {
    const [dir] = original.hooks.all
      .map(({ origin }) => origin.root ?? origin.dir)
      .filter((folder) => isInside(placeOf(folder), each.path));
    const path = machinePaths.get(each.path) ?? (dir ? dir + each.path.slice(placeOf(dir).length) : each.path);
    return { ...each, path, ...(each.path === BUNDLED.config && { line: undefined }) };
  };
  const missing = missingGuards(original);
  const problems = [
    ...(missing.length > 0 ? missing : missingGuards(bundled).map(onMachine)),
    ...beyondLimits(original, allowGaps || isLocal ? "warning" : "error"),
    ...declaredSecrets(original.hooks.all, original.skills.skills, tokens),
    ...[...losses(original, bundled), ...needs.diagnostics].map(onMachine),
  ];
  const errors = problems.filter(({ severity }) => severity === "error");
  if (errors.length > 0) {
    throw new SkillrigError(
      "BAD_INPUT",
      `Nothing was bundled.\n${errors.map(formatDiagnostic).join("\n")}`,
      undefined,
      [...collection.diagnostics, ...errors],
    );
  }
  return {
    ...needs,
    ...namesOf(bundled),
    options,
    files: collection.files,
    settings,
    local: locations,
    variables: [...Object.values(TOKEN_VARIABLES), ...settings.gateway.tokens.map((token) => token.env), ...asked],
    diagnostics: [
      ...original.diagnostics.filter(({ code }) => !CANNOT_RUN.includes(code)),
      ...problems,
      ...gatewayWarnings(original.hooks.all, original),
      ...collection.diagnostics,
    ],
  };
}
