// Where just-bash's commands differ from the real ones, in ways that can be put right or at least told.
import type { Outcome } from "#sandbox/shell";
import { clip, type Notes } from "../notes.js";
import { perlEscapeIn } from "../patterns/posix.js";

const ISO_FORMATS: Record<string, string> = { "": "+%F", date: "+%F", seconds: "+%FT%T+00:00" };

function grep(args: string[]): string[] {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const isOption = (arg: string, at: number) => at < end && /^-./.test(arg) && !/^-\w*e$/.test(args[at - 1] ?? "");
  return args.flatMap((arg, at) => {
    if (!isOption(arg, at)) return arg;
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

/** The options of `xargs`, each apart from its value. */
function xargs(args: string[]): string[] {
  const [first = "", ...rest] = args;
  const [, option, value] = /^(-[IdnP])(.*)$/s.exec(first) ?? [];
  if (option) return value ? [option, value, ...xargs(rest)] : [option, ...rest.slice(0, 1), ...xargs(rest.slice(1))];
  return first.startsWith("-") ? [first, ...xargs(rest)] : args;
}

/** The items in the input of `xargs`. With `-I`, only the end of a line parts them. */
export function xargsItems(input: string, byLine: boolean): string[] {
  const items: string[] = [];
  let begins = true;
  for (const [typed] of input.matchAll(/"[^"\n]*"|'[^'\n]*'|\\.|[ \t]+|[^\s"'\\]+|./gs)) {
    if (typed === '"' || typed === "'") throw new Error(`unmatched ${typed === '"' ? "double" : "single"} quote`);
    const parts: boolean = typed === "\n" || (/^[ \t]/.test(typed) && (begins || !byLine));
    if (!parts)
      items.push((begins ? "" : items.pop()) + (/^["']/.test(typed) ? typed.slice(1, -1) : typed.replace(/^\\/, "")));
    begins = parts;
  }
  return items;
}

/** A command line, as just-bash takes it. */
export function respell(name: string, args: string[]): [string, string[]] {
  switch (name) {
    case "grep":
    case "egrep":
      return [name, grep(args)];
    case "xargs":
      return [name, xargs(args)];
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

/** The programs that start another. */
export const STARTS_OTHERS = /^(env|time|timeout|xargs)$/;

const REFUSAL =
  /not supported|not implemented|invalid (date|number|command)|invalid regular expression|Regular expression|Unknown function|Unexpected token|Expected [A-Z_]+, got|^usage:/im;

/** What a program was asked for that the real one has and just-bash's lacks, if anything. */
function unsupportedUse(name: string, args: string[], { exitCode, stdout, stderr }: Outcome): string | undefined {
  if (name === "sed" && args.some((arg) => /\\[ULul](&|\\\d)/.test(arg))) return "sed's \\U and \\L";
  if (name === "sed" && args.some((arg) => /^-i[.~]/.test(arg))) return "the backup of sed -i";
  if (name === "stat" && exitCode === 0 && /%[A-Za-z]/.test(stdout)) return `stat ${/%[A-Za-z]/.exec(stdout)?.[0]}`;
  if (name === "awk" && args.some((arg) => /\bRS ?=/.test(arg))) return "awk's RS";
  if (name === "ln" && /not permitted/.test(stderr)) return "links in the host's folders";
  if (exitCode === 0 || (STARTS_OTHERS.test(name) && !stderr.startsWith(`${name}:`))) return undefined;
  const [, dashes, option] =
    /(?:invalid|unrecognized|unknown) (?:option|predicate)(?: --)? '(-*)([^']+)'/.exec(stderr) ?? [];
  if (option) return `${name} ${dashes || "-"}${option}`;
  const line = stderr.split("\n", 4).find((each) => REFUSAL.test(each));
  return line && `a feature of ${name} (${line.replace(/^\w+: (error: )?/, "")})`;
}

/** Reports a use of a program that the real one may have answered otherwise. */
export function noteUse(name: string, args: string[], outcome: Outcome, notes: Notes): void {
  const lacking = unsupportedUse(name, args, outcome);
  if (lacking) notes.lack(lacking);
  if (!/^e?grep$/.test(name) || outcome.exitCode > 1 || args.some((arg) => /^-[a-zA-Z]*[PF]|^--(perl|fixed)/.test(arg)))
    return;
  const extended = name === "egrep" || args.some((arg) => /^-[a-zA-Z]*E|^--extended/.test(arg));
  const found = args.map((arg) => perlEscapeIn(arg, extended)).find(Boolean);
  if (found)
    notes.warn(
      "grep",
      `Its pattern for grep has ${found}, which the sandbox reads as Perl does, and GNU grep does not.`,
    );
}

/** just-bash refuses some scripts that bash reads. */
export function noteSyntaxError({ exitCode, stderr }: Outcome, notes: Notes): void {
  const line = exitCode !== 0 && /(Parse error at|unexpected EOF while).*/.exec(stderr.slice(-1000))?.[0];
  if (line)
    notes.warn("syntax", `The sandbox could not read its script: ${clip(line)}. bash -n tells whether bash can.`);
}
