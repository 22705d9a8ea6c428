const names = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/));

/** The programs that just-bash brings. */
export const SHELL_UTILITIES = names(`
  alias awk base64 basename cat chmod column comm cp curl cut date diff dirname echo egrep env expr false
  fgrep find fold grep head hostname join ln ls md5sum mkdir mktemp mv nl od paste printenv printf
  pwd readlink rev rm rmdir sed seq sha1sum sha256sum sleep sort split stat tac tail tee time timeout touch
  tr true unalias uniq wc which whoami xargs`);

/** The programs that we add to them. */
export const ADDED_UTILITIES = ["id", "jq", "realpath", "shasum", "uname"] as const;

/** What the shell does itself, with no program. */
export const SHELL_BUILTINS = names(`
  . : [ break builtin cd command compgen complete compopt continue declare dirs disown eval exec exit export false
  getopts hash help let local mapfile popd pushd read readarray readonly return set shift shopt source test trap true
  type typeset umask unset wait`);

/** The languages that scripts may be in. */
export const LANGUAGES = ["shell", "javascript", "python"] as const;

/** One of those. */
export type Language = (typeof LANGUAGES)[number];

/** The language that a program of this name interprets. */
export function languageOf(name: string): Language | undefined {
  if (name === "sh" || name === "bash" || name === "dash") return "shell";
  if (name === "node" || name === "nodejs") return "javascript";
  return name === "uv" || /^python(3(\.\d+)?)?$/.test(name) ? "python" : undefined;
}

/** Whether the shell has a program of this name, other than an interpreter. */
export function isUtility(name: string): boolean {
  return SHELL_UTILITIES.has(name) || BUILTIN_PROGRAMS.has(name) || ADDED_UTILITIES.some((added) => added === name);
}

/** The builtins that are programs too. */
export const BUILTIN_PROGRAMS = names("[ echo false kill printf pwd test true");

/** Whether the sandbox has a program or an interpreter of this name. */
export const isProgram = (name: string): boolean => isUtility(name) || languageOf(name) !== undefined;

/** The program that a path in one of the system's `bin` folders stands for. */
export function systemProgram(path: string): string | undefined {
  return /^\/(?:usr\/(?:local\/)?|opt\/homebrew\/)?s?bin\/([^/]+)$/.exec(path)?.[1];
}
