import ignore from "ignore";
import { isInside } from "../files/paths.js";
import {
  absolutePath,
  type CallerFolders,
  foldCase,
  isTooLong,
  isWindowsPath,
  ON_DRIVE,
  type RulePlace,
} from "./caller-paths.js";
import { expandBraces, fitsWildcard } from "./wildcard.js";

/** A rule's pattern, split into the folder that it starts from and a gitignore pattern. */
function anchor(pattern: string): { from: "root" | "home" | "project"; parents: string; rest: string } {
  if (pattern.startsWith("~/")) return { from: "home", parents: "", rest: pattern.slice(1) };
  const absolute = pattern.replace(/^\/\//, "");
  if (isWindowsPath(absolute)) return { from: "root", parents: "", rest: absolutePath("/", absolute) };
  if (absolute !== pattern) return { from: "root", parents: "", rest: pattern.slice(1) };
  const [parents = ""] = /^(\.\.\/)+/.exec(pattern) ?? [];
  const rest = parents ? pattern.slice(parents.length - 1) : pattern.replace(/^\.\//, "/").replace(/^[!#]/, "\\$&");
  return { from: "project", parents, rest };
}

function matcher(pattern: string): (folder: string, file: string) => boolean {
  const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(pattern);
  // A search tool passes the folder itself as its path, and `folder/**` and `folder/` must match that too.
  rules.add(pattern.replace(/^\/?(.+)\/\*\*$/, "/$1").replace(/(?<=.)\/$/, ""));
  return (folder, file) => {
    if (!isInside(folder, file)) return false;
    const below = file.slice(folder.length).replace(/^\//, "");
    return below ? rules.ignores(below) : /^\/?\*\*$/.test(pattern);
  };
}

/**
 * Whether a path is sure to match a pattern in gitignore syntax. The pattern starts from the workspace, and a relative
 * path from `cwd`. Symbolic links are not followed.
 */
export function pathFits(pattern: string, path: string, { workspace, home }: RulePlace, cwd = workspace): boolean {
  const { from, parents, rest } = anchor(pattern);
  const folder = { root: "/", home, project: workspace }[from];
  const file = absolutePath(cwd, path, home);
  // Outside Windows, a backslash is a part of the file's name.
  const isAmbiguous = path.includes("\\") && !isWindowsPath(path) && !isWindowsPath(workspace);
  if (!folder || isTooLong(file) || isAmbiguous || (!home && /^~(\/|$)/.test(path))) return false;
  return matcher(rest)(absolutePath(folder, parents), file);
}

/** The file that a caller means. Windows ignores a stream name, and dots and spaces at the end of a name. */
function fileOf(path: string, caller: CallerFolders): string {
  const file = foldCase(absolutePath(caller.cwd, path, caller.home));
  if (!ON_DRIVE.test(file) || isTooLong(file)) return file;
  return file.replace(/(?<=[^/. ])[. ]*(:[^/]*)?(?=\/|$)/g, "");
}

function foldersFor(pattern: string, file: string, caller: CallerFolders) {
  const { from, parents, rest } = anchor(foldCase(pattern));
  if (from === "root") return { folders: ["/"], open: false, rest };
  const { folders, open } = from === "home" ? caller.homesFor(file) : caller.projectsFor(file);
  return { folders: folders.map((folder) => absolutePath(folder, parents)), open, rest };
}

/** Whether a path matches a pattern, in any letter case and wherever the caller's project and home may be. */
export function pathMayFit(pattern: string, path: string, caller: CallerFolders): boolean {
  const file = fileOf(path, caller);
  if (isTooLong(file) || isTooLong(caller.cwd)) return true;
  const { folders, open, rest } = foldersFor(pattern, file, caller);
  const fits = matcher(rest);
  if (folders.some((folder) => fits(folder, file))) return true;
  return open && /[^*/]/.test(rest) && matcher(`**/${rest.replace(/^\//, "")}`)("/", file);
}

/** Whether a search of `root` picks, by its glob, files that a pattern matches. A glob for all files picks none. */
export function globMayFit(pattern: string, root: string, globs: string, caller: CallerFolders): boolean {
  if (isTooLong(globs)) return true;
  const searched = fileOf(root, caller);
  const { folders, rest } = foldersFor(pattern, searched, caller);
  // The simplest path that the pattern matches.
  const sample = rest.replaceAll("*", "");
  const isSearched =
    !rest.replace(/^\/?\*\*\//, "").includes("/") ||
    folders.some((folder) => isInside(searched, absolutePath(folder, `./${sample}`)));
  const lastName = (path: string) => foldCase(path.slice(path.lastIndexOf("/") + 1));
  const picks = (glob: string) => {
    const name = lastName(glob).replace(/\[[^\]]*\]|\?|\{.*\}/g, "*");
    if (pathMayFit(pattern, `${root}/${glob}`, caller)) return true;
    return isSearched && /[^*]/.test(name) && fitsWildcard(name, lastName(sample));
  };
  return globs
    .split(/\s+/)
    .flatMap(expandBraces)
    .flatMap((glob) => glob.split(","))
    .some((glob) => glob !== "" && !glob.startsWith("!") && picks(glob));
}
