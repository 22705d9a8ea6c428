import { type ShellPart, type ShellParts, type ShellWord, shellParts } from "./shell-parts.js";
import { fitsWords, literalHead } from "./wildcard.js";

/** Programs that run the rest of their command line unchanged. Each has a pattern for its own options. */
const WRAPPERS = new Map([
  ["timeout", /^(-[sk]|--\w[\w-]*(=\w+)?|-v|[\d.]+[smhd]?|(SIG)?(KILL|TERM|INT|HUP))$/],
  ["nice", /^(-n|-?-?\d+)$/],
  ["stdbuf", /^-[ioe]\w+$/],
  ["time", /^-p$/],
  ["nohup", /^--$/],
  ["command", /^--$/],
  ["builtin", /^--$/],
  ["xargs", /^--$/],
]);

/** Programs that may run any of their later words as a command. */
const LAUNCHERS = new Set([
  ...WRAPPERS.keys(),
  ..."sudo doas env exec find watch setsid ionice flock parallel busybox npx".split(" "),
]);
const SHELLS = /^(sh|bash|zsh|dash|ksh)$/;
const SAFE_VARIABLES =
  /^(CI|DEBUG|TZ|TERM|LANG|LC_[A-Z]+|NO_COLOR|FORCE_COLOR|NODE_ENV|RUST_LOG|RUST_BACKTRACE|GOOS|GOARCH|CGO_ENABLED|PYTHONUNBUFFERED|PYTHONDONTWRITEBYTECODE)$/;

/** Limits on the analysis. A longer launcher command, or shells nested more deeply, count as a possible match. */
const MAX_LAUNCHED_WORDS = 64;
const MAX_NESTED_SHELLS = 4;

const joinWords = (words: readonly ShellWord[], form: "typed" | "value") => words.map((word) => word[form]).join(" ");

/** The name of a program, without its folder. */
export const programOf = (word: ShellWord | undefined) => word?.value.slice(word.value.lastIndexOf("/") + 1) ?? "";

function unwrap(words: readonly ShellWord[]): readonly ShellWord[] {
  let at = 0;
  for (let options = WRAPPERS.get(words[0]?.typed ?? ""); options; options = WRAPPERS.get(words[at]?.typed ?? "")) {
    do at++;
    while (options.test(words[at]?.typed ?? ""));
  }
  return at < words.length ? words.slice(at) : words;
}

function allows(pattern: string, words: readonly ShellWord[], before = ""): boolean {
  const [program] = words;
  if (!program) return false;
  // A wildcard must not match a program name that is computed at run time, or that has whitespace or `../` in it. Such
  // a name could select a different program.
  const isAmbiguous = program.dynamic || /\s|(^|\/)\.\.\//.test(program.value);
  if (isAmbiguous && !literalHead(pattern).includes(program.value)) return false;
  const unquoted = pattern.replace(/^(["'])([^"']*)\1/, "$2");
  return (
    fitsWords(pattern, before + joinWords(words, "typed")) || fitsWords(unquoted, before + joinWords(words, "value"))
  );
}

/** Whether one of the patterns allows a simple command. */
export function partIsAllowed(patterns: readonly string[], { words, assignments }: ShellPart): boolean {
  const isSafe = ({ name }: { name: string }) =>
    SAFE_VARIABLES.test(name) || (words.length === 0 && /^[a-z][a-z\d_]*$/.test(name) && !name.endsWith("proxy"));
  if (assignments.every(isSafe)) {
    const inner = unwrap(words);
    return words.length === 0 || patterns.some((pattern) => allows(pattern, words) || allows(pattern, inner));
  }
  const before = assignments.map(({ typed }) => `${typed} `).join("");
  return patterns.some((pattern) => literalHead(pattern).startsWith(before) && allows(pattern, words, before));
}

function mayMatch(pattern: string, words: readonly ShellWord[]): boolean {
  const [program, ...args] = words;
  if (!program) return false;
  if (program.dynamic && /[$`*?[{]/.test(programOf(program))) return true;
  const bare = [{ ...program, value: programOf(program) }, ...args];
  if (
    [joinWords(words, "typed"), joinWords(words, "value"), joinWords(bare, "value")].some((text) =>
      fitsWords(pattern, text),
    )
  ) {
    return true;
  }
  const unknown = args.findIndex(({ dynamic }) => dynamic);
  if (unknown < 0) return false;
  const start = args[unknown]?.value.split(/[$`*?[{<>]/, 1)[0];
  const known = `${joinWords(bare.slice(0, unknown + 1), "value")} ${start}`;
  const head = literalHead(pattern);
  return head.startsWith(known) || (pattern.includes("*") && known.startsWith(head));
}

/** The script that a shell gets with `-c`, or `stdin` if it runs whatever is piped to it. */
export function inlineScript(words: readonly ShellWord[]): ShellWord | "stdin" | undefined {
  if (!SHELLS.test(programOf(words[0]))) return undefined;
  const flag = words.findIndex(({ value }) => /^-[a-z]*c[a-z]*$/.test(value));
  if (flag >= 0) return words.slice(flag + 1).find(({ value }) => !value.startsWith("-"));
  return words.slice(1).every(({ value }) => value.startsWith("-")) ? "stdin" : undefined;
}

/** A command, and every command that it may start. Returns `undefined` if there are too many to analyse. */
export function commandsLaunched(words: ShellWord[]): ShellWord[][] | undefined {
  if (!LAUNCHERS.has(programOf(words[0]))) return [words];
  return words.length > MAX_LAUNCHED_WORDS ? undefined : words.map((_, at) => (at === 0 ? words : words.slice(at)));
}

function touchesWords(pattern: string, words: readonly ShellWord[], depth: number): boolean {
  if (mayMatch(pattern, words)) return true;
  const script = programOf(words[0]) === "eval" ? { value: joinWords(words.slice(1), "value") } : inlineScript(words);
  return script === "stdin" || (script !== undefined && commandTouches(pattern, shellParts(script.value), depth + 1));
}

/** Whether any part of a command line matches a pattern, or could match it at run time. */
export function commandTouches(pattern: string, { parts, sound }: ShellParts, depth = 0): boolean {
  if (!sound || depth > MAX_NESTED_SHELLS) return true;
  return parts.some(({ words }) => commandsLaunched(words)?.some((each) => touchesWords(pattern, each, depth)) ?? true);
}
