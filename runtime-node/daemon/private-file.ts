// Keeps a settings file that holds the daemon's secret out of git, and away from other users.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { editText } from "../../src/files/edit-text.js";
import { createDiskFileSystem } from "../disk.js";

/** Whether a settings file may hold the secret. */
export interface Privacy {
  /** Why it may not. The text follows the file's name. */
  refusal?: string;
  /** The line that must be added to an ignore file first. */
  ignore?: { path: string; line: string };
}

const LOCAL_SETTINGS = "settings.local.json";

function existingParent(path: string): string {
  return existsSync(path) ? path : existingParent(dirname(path));
}

/** Follows links, because a file that is linked from a repository of dotfiles is committed there. */
function realPathOf(file: string): string {
  const existing = existingParent(file);
  return join(realpathSync(existing), relative(existing, file));
}

/** Finds out whether git could commit a file. `isUsers` marks the user's own settings, which are in no project. */
export function privacyOf(file: string, isUsers: boolean): Privacy {
  const path = realPathOf(file);
  const cwd = existingParent(dirname(path));
  // A repository's config can name a monitor program, which `ls-files` would run.
  const git = (...args: string[]) =>
    spawnSync("git", ["-c", "core.fsmonitor=false", ...args], { cwd, encoding: "utf8", timeout: 10_000 });
  const isLocal = basename(path) === LOCAL_SETTINGS;
  const exclude = git("rev-parse", "--git-path", "info/exclude");
  if (exclude.status === 0) {
    if (git("ls-files", "--error-unmatch", "--", path).status === 0) return { refusal: "is tracked by git" };
    if (git("check-ignore", "--quiet", "--", path).status === 0) return {};
    if (!isLocal) return { refusal: "is in a git repository that does not ignore it" };
    const line = `**/${basename(dirname(path))}/${LOCAL_SETTINGS}`;
    return { ignore: { path: resolve(cwd, exclude.stdout.trim()), line } };
  }
  // The project may become a repository later.
  if (isLocal) return { ignore: { path: join(dirname(path), ".gitignore"), line: LOCAL_SETTINGS } };
  return isUsers ? {} : { refusal: "may be shared with other people" };
}

/** Adds the ignore rule, and makes the file readable only by its owner. Call it before the secret is written. */
export function makePrivate(file: string, { ignore }: Privacy): void {
  const fs = createDiskFileSystem();
  if (ignore) {
    const { path, line } = ignore;
    editText(fs, path, (text) =>
      text.split("\n").includes(line) ? text : `${text.replace(/[^\n]$/, "$&\n")}${line}\n`,
    );
  }
  if (existsSync(file)) chmodSync(file, 0o600);
  else {
    fs.makeFolder(dirname(file));
    fs.writeFile(file, "{}\n", 0o600);
  }
}
