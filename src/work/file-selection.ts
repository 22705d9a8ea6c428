// Selects which of a folder's files the playground opens. The page and the server both use these rules.
import { isPrivateName } from "../files/private-names.js";
import { foldersOf } from "./work.js";

const IGNORED = /^(\.git|\.hg|\.svn|node_modules|__pycache__|\.venv|__MACOSX|\.DS_Store|Thumbs\.db)$/i;

/** A file that marks its folder as a skill, a plugin or an extension. Every file in such a folder is selected. */
const ROOT_MARKER = /(^|\/)(skill\.md|\.claude-plugin\/plugin\.json|hooks\/hooks\.json|extension\.(toml|json))$/i;
const CONFIG = /(^|\/)(skillrig\.toml|\.agh\/config\.toml|\.claude\/settings\.json|AGENT\.md)$/;
const STANDARD = /(^|\/)(\.claude\/(commands|hooks)\/|\.agh\/agents\/|\.claude-plugin\/|hooks\.test\.yaml$)/;

/** The folders that agents keep skills in. They are read only if they are inside a workspace. */
export const AGENT_FOLDERS = [".agh", ".agents", ".claude"];

/** Whether a file or folder of this name is never opened, so that it cannot leak through a share link or a zip. */
export const isLeftOut = (name: string) => IGNORED.test(name) || isPrivateName(name) || /\.pem$/i.test(name);

/** Whether a file declares hooks whose scripts may be anywhere in the folder. */
export const isConfig = (path: string) => CONFIG.test(path);

/**
 * Selects the files of skills, plugins, kits and extensions, the config files, and the scripts that `configText` names.
 */
export function skillFiles(paths: readonly string[], configText: string): string[] {
  const roots = new Set(paths.filter((path) => ROOT_MARKER.test(path)).map((path) => path.replace(ROOT_MARKER, "")));
  const words = configText.match(/[\w./-]+\.(sh|bash|py|[cm]?[jt]s|wasm)\b/g) ?? [];
  const scripts = words.map((word) => word.replace(/^(\.|\w*_DIR)?\//, ""));
  const configFolders = paths.filter(isConfig).map((path) => path.slice(0, path.lastIndexOf("/") + 1));
  const named = new Set(["", ...configFolders].flatMap((folder) => scripts.map((script) => folder + script)));
  return paths.filter(
    (path) =>
      ["", ...foldersOf(path)].some((folder) => roots.has(folder)) ||
      isConfig(path) ||
      STANDARD.test(path) ||
      named.has(path),
  );
}

/**
 * Returns the name for a folder's work, and a prefix for its paths. An agent's folder, such as `.claude`, is placed
 * inside a workspace.
 */
export function placeOf(folder: string): { name: string; prefix: string } {
  return AGENT_FOLDERS.includes(folder) ? { name: "workspace", prefix: `${folder}/` } : { name: folder, prefix: "" };
}
