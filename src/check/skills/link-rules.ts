import { basename, dirname, join, resolve } from "pathe";
import { didYouMean } from "../../base/suggest.js";
import type { FileSystem } from "../../files/file-system.js";
import { isFile, isFolder, isInside } from "../../files/paths.js";
import { pathValue } from "../../skills/render/context-tokens.js";
import { everywhere, inClaude, type Problem, problemFactory, type Subject } from "./rule.js";

const LINK =
  /\]\( ?(?:<([^<>\n]{1,500})>|((?:[^\s()]|\([^\s()]{0,50}\)){1,500}))(?: "[^"\n]{0,200}")? ?\)|^ {0,3}\[[^\]^\n]{1,100}\]: +(\S{1,500})$/gm;
const VARIABLE = /^(?:\$\{?(\w+)\}?|\{baseDir\})/;
const OWN_FILE = /(?<![\w./$}~-])(?:\.\/)?(?:scripts|references|assets)\/[\w./-]{1,200}\.\w{1,5}(?![\w*{<$/-])/g;
const PATH_TAIL = /^"?(\/[\w./@-]{0,200}\w)(?![\w*{<$[/@-]|\.[\w*{<$[]|-[*{<$[])/;
/** Suggestions are slow to compute, so only this many missing files get one. */
const MAX_SUGGESTIONS = 20;

const exists = (fs: FileSystem, path: string) => isFile(fs, path) || isFolder(fs, path);

function decoded(target: string): string {
  try {
    return decodeURIComponent(target);
  } catch {
    return target;
  }
}

function fixFor(fs: FileSystem, path: string, suggests: boolean): string {
  const beside = suggests && isFolder(fs, dirname(path)) ? fs.readFolder(dirname(path)).map(({ name }) => name) : [];
  return didYouMean(basename(path), beside) ?? "Add the file, or fix the path.";
}

/** The rules about Markdown links. Those in code are examples, and are left alone. */
export function* linkRules({ skill, fs, workspace, template, lineAt }: Subject): Iterable<Problem> {
  const problem = problemFactory("dead-link");
  let dead = 0;
  for (const { start, end } of template.regions.filter(({ kind }) => kind === "prose")) {
    for (const match of skill.body.slice(start, end).matchAll(LINK)) {
      const [typed, line] = [match[1] ?? match[2] ?? match[3] ?? "", lineAt(start + match.index)];
      const [token = "", name = "SKILL_DIR"] = VARIABLE.exec(typed) ?? [];
      const base = token ? pathValue(name, { ...skill, workspace }) : undefined;
      if (token.includes("SKILL_DIR")) {
        const hint = `Write the link as (${typed.slice(token.length + 1)}).`;
        yield problemFactory("body")(inClaude("warning"), line, `A link should not use ${token}.`, hint);
      }
      const target = decoded(typed.slice(token.length).replace(/[#?].*/s, ""));
      const isLocal = token
        ? base !== undefined && /SKILL_DIR|ROOT/.test(name)
        : !/^([a-z][\w+.-]*:|[/~])/i.test(target);
      if (!isLocal || !/\w[./]|\/\w/.test(target) || /[${}<>*]/.test(target)) continue;
      const path = join(base ?? skill.dir, target);
      if (!exists(fs, path)) {
        yield problem(
          everywhere("warning"),
          line,
          `The link to ${target} is broken.`,
          fixFor(fs, path, dead++ < MAX_SUGGESTIONS),
        );
      } else if (!isInside(skill.plugin?.root ?? skill.dir, path)) {
        yield problem(
          everywhere("info"),
          line,
          `${target} is outside the skill, and will not be installed with it.`,
          "Copy it into the skill's folder.",
        );
      }
    }
  }
}

/** The rules about the scripts and other files that a body names. */
export function* fileRules({ skill, fs, workspace, template, lineAt }: Subject): Iterable<Problem> {
  const { body, dir, plugin } = skill;
  const reported = new Set<string>();
  const missing = (path: string, shown: string, offset: number) => {
    if (reported.has(path)) return [];
    reported.add(path);
    const hint = fixFor(fs, path, reported.size <= MAX_SUGGESTIONS);
    return [
      problemFactory("missing-file")(everywhere("warning"), lineAt(offset), `The skill has no file ${shown}.`, hint),
    ];
  };
  for (const { kind, start, end, tokens } of template.regions) {
    for (const token of tokens) {
      if (token.kind !== "context" || !/SKILL_DIR|ROOT/.test(token.name)) continue;
      const tail = PATH_TAIL.exec(body.slice(token.end, token.end + 210))?.[1];
      const path = join(pathValue(token.name, { ...skill, workspace }) ?? dir, tail ?? ".");
      const isLink = body.slice(token.start - 2, token.start) === "](";
      if (tail && !isLink && !exists(fs, path)) yield* missing(path, tail.slice(1), token.start);
    }
    if (kind === "prose" || skill.form === "command") continue;
    for (const { 0: typed, index } of body.slice(start, end).matchAll(OWN_FILE)) {
      const isThere = [dir, plugin?.root ?? dir, workspace].some((folder) => exists(fs, resolve(folder, typed)));
      if (!isThere) yield* missing(resolve(dir, typed), typed, start + index);
    }
  }
}
