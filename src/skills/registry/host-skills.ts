import { join, resolve } from "pathe";
import { type Diagnostic, formatDiagnostic } from "../../base/diagnostic.js";
import { SkillrigError } from "../../base/errors.js";
import type { FileSystem } from "../../files/file-system.js";
import { dataDirOf, type Locations } from "../../files/locations.js";
import { isFile } from "../../files/paths.js";
import { MAX_TEXT_BYTES } from "../../files/text.js";
import type { Candidate } from "../discover/candidate.js";
import type { HostSkill } from "../options.js";
import { readSkillFolder } from "../read/skill-folder.js";
import type { SkillRegistry } from "./registry.js";

/** Creates the candidate for a skill that the host registers as text. */
export function hostCandidate(fs: FileSystem, locations: Locations, { name, text, dir: given }: HostSkill): Candidate {
  if (
    typeof name !== "string" ||
    !/^[^\s/]{1,256}$/.test(name) ||
    typeof text !== "string" ||
    text.length > MAX_TEXT_BYTES
  ) {
    throw new SkillrigError("BAD_INPUT", "A skill needs a name with no space or slash, and a text of at most 1 MiB.");
  }
  const home = join(dataDirOf(locations, { kind: "skill", name }), "registered");
  const dir = given ? resolve(locations.workspace, given) : home;
  return {
    source: "extension",
    form: "registered",
    name,
    text: text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n"),
    path: join(dir, "SKILL.md"),
    realPath: join(home, "SKILL.md"),
    dir,
    hasMcp: isFile(fs, join(dir, "mcp.json")),
  };
}

/** Reads one candidate without adding it to the registry. Throws its errors if it would not load. */
export function readOrThrow(
  { fs, locations, settings }: SkillRegistry,
  candidate: Candidate,
  shownAs?: (path: string) => string,
) {
  const found: Diagnostic[] = [];
  const skill = readSkillFolder(candidate, {
    fs,
    locations,
    settings: settings.skills,
    diagnostics: found,
  });
  const diagnostics = found.map((each) => ({ ...each, path: shownAs?.(each.path) ?? each.path }));
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  if (skill && errors.length === 0) return { skill, diagnostics };
  throw new SkillrigError("BAD_INPUT", errors.map(formatDiagnostic).join("\n"), undefined, errors);
}

/** Throws if a skill that the host registers would not load. */
export function vetHostSkill(registry: SkillRegistry, skill: HostSkill): void {
  readOrThrow(registry, hostCandidate(registry.fs, registry.locations, skill));
}
