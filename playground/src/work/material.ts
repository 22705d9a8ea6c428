// Which of a folder's files are taken in. The page and the server both go by this.
import { isPrivateName } from "../../../src/files/private-names.js";
import { foldersOf } from "./work.js";

const CLUTTER = /^(\.git|\.hg|\.svn|node_modules|__pycache__|\.venv|__MACOSX|\.DS_Store|Thumbs\.db)$/i;

/** A file that makes its folder a skill, a plugin or an extension, all of which is material. */
const MARK = /(^|\/)(skill\.md|\.claude-plugin\/plugin\.json|hooks\/hooks\.json|extension\.(toml|json))$/i;
const CONFIG = /(^|\/)(skillrig\.toml|\.agh\/config\.toml|\.claude\/settings\.json|AGENT\.md)$/;
const STANDARD = /(^|\/)(\.claude\/(commands|hooks)\/|\.agh\/agents\/|\.claude-plugin\/|hooks\.test\.yaml$)/;

/** The folders that agents keep skills in. They mean something only within a workspace. */
export const AGENT_FOLDERS = [".agh", ".agents", ".claude"];

/** Whether a file or folder of this name is never taken in, so that no link or zip can carry it away. */
export const isLeftOut = (name: string) => CLUTTER.test(name) || isPrivateName(name) || /\.pem$/i.test(name);

/** Whether a file declares hooks whose scripts may lie anywhere in the folder. */
export const isConfig = (path: string) => CONFIG.test(path);

/** The files of skills, plugins, kits and extensions, the config files, and the scripts that `configText` names. */
export function skillMaterial(paths: readonly string[], configText: string): string[] {
  const roots = new Set(paths.filter((path) => MARK.test(path)).map((path) => path.replace(MARK, "")));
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

/** The name of a folder's work, and what goes before its paths: an agent's own folder is put back in a workspace. */
export function placeOf(folder: string): { name: string; prefix: string } {
  return AGENT_FOLDERS.includes(folder) ? { name: "workspace", prefix: `${folder}/` } : { name: folder, prefix: "" };
}
