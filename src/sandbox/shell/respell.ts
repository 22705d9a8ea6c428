// Command lines that the real programs take, and just-bash's only in another spelling.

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
