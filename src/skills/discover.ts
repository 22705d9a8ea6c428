import { join } from "pathe";
import type { Locations } from "../config/locations.js";
import type { Diagnostic } from "../diagnostic.js";
import { messageOf } from "../errors.js";
import type { FileSystem } from "../files/file-system.js";
import { isFolder } from "../files/paths.js";
import type { SkillSettings } from "./settings.js";
import type { SkillSource } from "./skill.js";

/** A folder that is searched for skills. */
export interface Root {
  path: string;
  source: SkillSource;
}

/** The roots to search, highest precedence first. */
export function rootsOf({ dirs, workspace, aghHome }: Locations): Root[] {
  if (dirs) return dirs.map((path) => ({ path, source: "additional" }));
  const user: Root[] = aghHome ? [{ path: join(aghHome, "skills"), source: "user" }] : [];
  return [{ path: join(workspace, ".agh/skills"), source: "workspace" }, ...user];
}

const isSkipped = (name: string) =>
  name === "node_modules" || (name.startsWith(".") && ![".agh", ".agents"].includes(name));

/** The SKILL.md files below a root, sorted. */
export function discover(fs: FileSystem, root: string, settings: SkillSettings, diagnostics: Diagnostic[]): string[] {
  const found: string[] = [];
  const visit = (folder: string, depth: number) => {
    try {
      for (const { name } of fs.readFolder(folder)) {
        const path = join(folder, name);
        if (name === "SKILL.md") found.push(path);
        else if (depth < settings.max_depth && !isSkipped(name) && isFolder(fs, path)) visit(path, depth + 1);
      }
    } catch (error) {
      diagnostics.push({ severity: "error", code: "unreadable", message: messageOf(error), path: folder });
    }
  };
  if (isFolder(fs, root)) visit(root, 0);
  if (found.length > settings.max_candidates) {
    const message = `Only the first ${settings.max_candidates} of ${found.length} skills were read.`;
    diagnostics.push({
      severity: "warning",
      code: "scan-limit",
      message,
      path: root,
      hint: "Raise skills.max_candidates.",
    });
  }
  return found.sort().slice(0, settings.max_candidates);
}
