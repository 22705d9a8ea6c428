// The code of a command hook, as far as it can be found without running it.
import { basename, dirname, join, resolve } from "pathe";
import type { FileSystem } from "../../files/file-system.js";
import { isFile } from "../../files/paths.js";
import { fitsWildcard } from "../../permissions/wildcard.js";
import type { Origin } from "../declaration.js";
import type { Launch } from "./launch.js";

const MAX_FILES = 200;
const MAX_FILE_BYTES = 4 * 1024 * 1024;
const MAX_NEIGHBOURS = 5000;
const NOT_CODE = /\.(md|txt|json|jsonl|ya?ml|toml|log|lock|html|css|png|jpe?g|svg|pyc|map)$/i;
const IMPORTS = /\b(import|from|require|require_relative|use)\b.*/g;

const withoutComments = (text: string) => text.replace(/^[ \t]*(#|\/\/).*/gm, "");

/** The code files in and below some folders, the nearest first. */
function filesBelow(fs: FileSystem, folders: readonly string[]): string[] {
  const pending = new Set(folders);
  const files: string[] = [];
  let seen = 0;
  for (const folder of pending) {
    if (seen > MAX_NEIGHBOURS) break;
    try {
      for (const { name, kind } of fs.readFolder(folder)) {
        seen++;
        if (kind !== "directory") files.push(join(folder, name));
        else if (name !== ".git" && name !== "node_modules") pending.add(join(folder, name));
      }
    } catch {
      // The hook cannot read that folder either.
    }
  }
  return files.filter((path) => !NOT_CODE.test(path));
}

/** The files that some code names. Paths are often computed, so a neighbour counts if its name alone is there. */
function filesNamed(code: string, folders: readonly string[], neighbours: readonly string[]): string[] {
  const words = [...new Set(code.match(/[\w./*-]+/g))].filter((word) => word.length < 1024);
  const paths = words.filter((word) => word.includes("/") || /\w\.\w+$/.test(word));
  const names = new Set(paths.map((path) => basename(path)));
  const globs = paths.filter((path) => /\/[^/]*\*[^/]*$/.test(path) && /\w/.test(path));
  const modules = new Set(code.match(IMPORTS)?.flatMap((line) => line.match(/[\w-]+/g) ?? []));
  const isNamed = (path: string) => {
    const stem = basename(path).replace(/\.\w+$/, "");
    const module = /^(index|__init__)$/.test(stem) ? basename(dirname(path)) : stem;
    const isImported = /\.(py|[cm]?[jt]s|rb|pm)$/.test(path) && modules.has(module);
    return (
      isImported ||
      names.has(basename(path)) ||
      globs.some((glob) => fitsWildcard(`*${glob.replace(/^[./]+/, "/")}`, path))
    );
  };
  // `$CLAUDE_PROJECT_DIR/bin/check` is a path from one of the folders.
  const direct = paths.flatMap((path) => [path, path.replace(/^\w*\//, "")]);
  return [
    ...neighbours.filter(isNamed),
    ...folders.flatMap((folder) => direct.filter((path) => !NOT_CODE.test(path)).map((path) => resolve(folder, path))),
  ];
}

function readCode(fs: FileSystem, path: string): string | undefined {
  try {
    if (!isFile(fs, path) || (fs.stat(path)?.size ?? 0) > MAX_FILE_BYTES) return undefined;
    return withoutComments(new TextDecoder().decode(fs.readFile(path)));
  } catch {
    return undefined;
  }
}

/** The text of a hook's command, then of its scripts, then of the files that those bring in. Comments are left out. */
export function codeOf(fs: FileSystem, { program, scripts, cwd }: Launch, { dir, root = dir }: Origin): string[] {
  const neighbours = filesBelow(fs, [...scripts.map((script) => dirname(script)), dir, root]);
  const command = "script" in program ? program.script : [program.command, ...program.args].join(" ");
  const code = [command];
  const paths = new Set([...scripts, ...filesNamed(command, [cwd, dir, root], neighbours)]);
  for (const path of paths) {
    const text = code.length < MAX_FILES ? readCode(fs, path) : undefined;
    if (text === undefined) continue;
    code.push(text);
    if (!text.includes("\0")) for (const each of filesNamed(text, [dirname(path), cwd], neighbours)) paths.add(each);
  }
  return code;
}

/** Whether code may read an environment variable. Many scripts fill a variable of the same name from stdin. */
export function mayRead(code: readonly string[], name: string): boolean {
  const fromEnvironment = new RegExp(
    `["'{]${name}["']|(env\\.|ENV\\{|printenv +)${name}\\b|\\b${name}\\b[^\\n=;]{0,200}\\}\\s*=\\s*process\\.env`,
  );
  const wholeEnvironment = /\$\{!\w+\}|\b(env|printenv) *[|>)]/;
  // `${NAME:-$(cat)}` falls back to stdin.
  const expansion = new RegExp(`\\$\\{?#?${name}\\b(?!:?[-=]"?\\$\\((cat|jq|<))`);
  const assignment = new RegExp(`(?:\\b${name}=|\\bread\\b[^\\n;$]{0,200}\\b${name}\\b)(.*)`);
  let isOwn = false;
  for (const text of code) {
    if (text.includes("\0") ? text.includes(name) : fromEnvironment.test(text) || wholeEnvironment.test(text))
      return true;
    const assigned = assignment.exec(text);
    const [value = ""] = assigned?.[1]?.split(/;|&&/, 1) ?? [];
    if (!isOwn && expansion.test(assigned ? text.slice(0, assigned.index) + value : text)) return true;
    isOwn ||= assigned !== null;
  }
  return false;
}
