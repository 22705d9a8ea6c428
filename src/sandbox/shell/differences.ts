// Where just-bash's commands differ from the real ones, in ways that can be put right or at least told.
import type { Outcome } from "#sandbox/shell";

const ISO_FORMATS: Record<string, string> = { "": "+%F", date: "+%F", seconds: "+%FT%T+00:00" };

/** In a POSIX pattern, `\<` and `\>` are the edges of a word, and a backslash in brackets is itself. */
function posixPattern(pattern: string): string {
  return pattern.replace(/\\.|\[\^?\]?(?:\[:\w+:\]|[^\]])*\]?/gs, (token) => {
    if (token === "\\<" || token === "\\>") return "\\b";
    return token.startsWith("[") ? token.replaceAll("\\", "\\\\") : token;
  });
}

function grep(args: string[]): string[] {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const isOption = (arg: string, at: number) => at < end && /^-./.test(arg) && !/^-\w*e$/.test(args[at - 1] ?? "");
  const isPosix = !args.some((arg, at) => isOption(arg, at) && /^-[a-zA-Z]*[PF]|^--(perl|fixed)/.test(arg));
  return args.flatMap((arg, at) => {
    if (!isOption(arg, at)) return isPosix ? posixPattern(arg) : arg;
    // These change only how a terminal is written to, or what is said of unreadable and binary files.
    if (/^--colou?r(=(never|auto))?$|^--line-buffered$|^-[saI]+$/.test(arg)) return [];
    const [, flags, last] = /^-([EFGHILPRachilnoqrsvwx]+)(e?)$/.exec(arg) ?? [];
    return flags ? [...(flags.replace(/[saI]/g, "") + last)].map((flag) => `-${flag}`) : arg;
  });
}

/** `set`, less the options about traps. */
function set(args: string[]): string[] {
  const isOption = (arg: string, at: number) =>
    arg !== "--" && (/^[-+]/.test(arg) || /^[-+]\w*o$/.test(args[at - 1] ?? ""));
  const count = args.findIndex((arg, at) => !isOption(arg, at));
  const options = (count < 0 ? args : args.slice(0, count)).join(" ");
  const kept = options.replace(/o (errtrace|functrace)/g, "").replace(/[ET]/g, "");
  if (kept === options) return args;
  return ["+v", ...kept.split(" ").filter((word) => word.length > 1), ...(count < 0 ? [] : args.slice(count))];
}

function fromOctal(typed: string, digits: string): string {
  const character = /^[0-7]/.test(digits) ? String.fromCharCode(Number.parseInt(digits, 8)) : "\\";
  return character === "\\" ? typed : character;
}

/** A command line, as just-bash takes it. */
export function respell(name: string, args: string[]): [string, string[]] {
  switch (name) {
    case "grep":
    case "egrep":
      return [name, grep(args)];
    case "set":
      return [name, set(args)];
    case "date":
      return [name, args.map((arg) => ISO_FORMATS[/^(?:-I|--iso-8601=?)(\w*)$/.exec(arg)?.[1] ?? "-"] ?? arg)];
    case "tr":
      return [name, args.map((arg) => arg.replace(/\\([0-7]{1,3}|.)/gs, fromOctal))];
    case "paste":
      return [
        name,
        args.every((arg, at) => /^-./.test(arg) || /^-s?d$/.test(args[at - 1] ?? "")) ? [...args, "-"] : args,
      ];
    case "shasum": {
      const at = args.indexOf("-a");
      return at < 0 ? ["sha1sum", args] : [`sha${args[at + 1]}sum`, args.toSpliced(at, 2)];
    }
    default:
      return [name, args];
  }
}

const REFUSAL =
  /not supported|not implemented|invalid (date|number|command)|invalid regular expression|Regular expression|Unknown function|parse error: (Unexpected|Expected) (token [A-Z_]+ at|['a-z])|^usage:/im;

/** What a program was asked for that the real one has and just-bash's lacks, if anything. */
export function unsupportedUse(
  name: string,
  args: string[],
  { exitCode, stdout, stderr }: Outcome,
): string | undefined {
  if (name === "sed" && args.some((arg) => /\\[ULul](&|\\\d)/.test(arg))) return "sed's \\U and \\L";
  if (name === "stat" && exitCode === 0 && /%[A-Za-z]/.test(stdout)) return `stat ${/%[A-Za-z]/.exec(stdout)?.[0]}`;
  if (name === "jq" && args.some((arg) => /^(-[a-z]*a[a-z]*|--ascii-output)$/.test(arg))) return "jq --ascii-output";
  if (exitCode === 0) return undefined;
  const [, dashes, option] =
    /(?:invalid|unrecognized|unknown) (?:option|predicate)(?: --)? '(-*)([^']+)'/.exec(stderr) ?? [];
  if (option) return `${name} ${dashes || "-"}${option}`;
  const line = stderr.split("\n", 4).find((each) => REFUSAL.test(each));
  return line && `a feature of ${name} (${line.replace(/^\w+: (error: )?/, "")})`;
}
