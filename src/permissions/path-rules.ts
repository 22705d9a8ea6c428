import ignore from "ignore";
import { relative, resolve } from "pathe";
import { isInside, resolveTyped } from "../files/paths.js";

/** The folders that the paths in a rule are relative to. */
export interface RulePlace {
  workspace: string;
  home?: string | undefined;
}

function anchor(pattern: string, { workspace, home }: RulePlace): [folder: string | undefined, pattern: string] {
  if (pattern.startsWith("//")) return ["/", pattern.slice(1)];
  if (pattern.startsWith("~/")) return [home, pattern.slice(1)];
  const [parents = ""] = /^(\.\.\/)+/.exec(pattern) ?? [];
  if (parents) return [resolve(workspace, parents), pattern.slice(parents.length - 1)];
  return [workspace, pattern.replace(/^\.\//, "/").replace(/^[!#]/, "\\$&")];
}

/**
 * Whether a path matches a pattern in gitignore syntax. Symbolic links are not followed. Deny rules set `ignorecase`,
 * because some file systems ignore case.
 */
export function pathFits(pattern: string, path: string, place: RulePlace, ignorecase = false): boolean {
  const [folder, rest] = anchor(pattern, place);
  const absolute = resolveTyped(place.workspace, path, place.home);
  if (!folder || !isInside(folder, absolute)) return false;
  const below = relative(folder, absolute);
  if (!below) return /^\/?\*\*$/.test(rest);
  const rules = ignore({ ignorecase, allowRelativePaths: true }).add(rest);
  // A search tool passes the folder itself as its path, and `folder/**` must match that too.
  const folderItself = ignore({ ignorecase, allowRelativePaths: true }).add(rest.replace(/^\/?(.+)\/\*\*$/, "/$1"));
  return rules.ignores(below) || folderItself.ignores(below);
}
