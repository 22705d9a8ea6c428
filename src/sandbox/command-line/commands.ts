const names = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/));

/** The builtins that are programs too. */
export const BUILTIN_PROGRAMS = names("[ echo false kill printf pwd test true");

/** The programs, other than interpreters. The names are listed here so that asking for one does not load the shell. */
export const UTILITIES = names(`
  ${[...BUILTIN_PROGRAMS].join(" ")}
  awk base64 basename cat chmod cmp column comm cp curl cut date diff dirname egrep env expr fgrep find fold gawk grep
  head hostname id join jq ln ls md5sum mkdir mktemp mv nl od paste printenv readlink realpath rev rm rmdir sed seq
  sha1sum sha256sum sha512sum shasum sleep sort split stat tac tail tee timeout touch tr uname uniq wc which whoami
  xargs yes`);

/** What the shell does itself, with no program. */
export const SHELL_BUILTINS = names(`
  . : [ alias break builtin caller cd command compgen continue declare dirs disown echo eval exec exit export false
  getopts hash jobs kill let local mapfile popd printf pushd pwd read readarray readonly return set shift shopt source
  test trap true type typeset umask unalias unset wait`);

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

/** Whether the sandbox has a program or an interpreter of this name. */
export const isProgram = (name: string): boolean => UTILITIES.has(name) || languageOf(name) !== undefined;

/** The program that a path in one of the system's `bin` folders stands for. */
export function systemProgram(path: string): string | undefined {
  return /^\/(?:usr\/(?:local\/)?|opt\/homebrew\/)?s?bin\/([^/]+)$/.exec(path)?.[1];
}
