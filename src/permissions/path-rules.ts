import ignore from "ignore";
import { relative, resolve } from "pathe";
import { isInside, resolveTyped } from "../files/paths.js";

/** The folders that a rule's paths are taken from. */
export interface RulePlace {
  workspace: string;
  home?: string | undefined;
}

function anchor(pattern: string, { workspace, home }: RulePlace): [folder: string | undefined, pattern: string] {
  if (pattern.startsWith("//")) return ["/", pattern.slice(1)];
  if (pattern.startsWith("~/")) return [home, pattern.slice(1)];
  const [ups = ""] = /^(\.\.\/)+/.exec(pattern) ?? [];
  if (ups) return [resolve(workspace, ups), pattern.slice(ups.length - 1)];
  return [workspace, pattern.replace(/^\.\//, "/").replace(/^[!#]/, "\\$&")];
}

/** Whether a path fits a pattern in gitignore syntax. Links are not followed. A refusal ignores case, since some disks do. */
export function pathFits(pattern: string, path: string, place: RulePlace, ignorecase = false): boolean {
  const [folder, rest] = anchor(pattern, place);
  const absolute = resolveTyped(place.workspace, path, place.home);
  if (!folder || !isInside(folder, absolute)) return false;
  const below = relative(folder, absolute);
  if (!below) return /^\/?\*\*$/.test(rest);
  const rules = ignore({ ignorecase, allowRelativePaths: true }).add(rest);
  // A search names the folder itself, which `folder/**` is meant to cover.
  const folderItself = ignore({ ignorecase, allowRelativePaths: true }).add(rest.replace(/^\/?(.+)\/\*\*$/, "/$1"));
  return rules.ignores(below) || folderItself.ignores(below);
}
