// The programs and builtins that only filter text, and the ways to call them that name no file.

/** An argument, or `undefined` if only a run can tell its value. */
export type Argument = string | undefined;

interface Filter {
  /** The options that take no value. */
  flags?: RegExp;
  /** The options that take values, and how many. */
  values?: Record<string, number>;
  /** How many operands are not files. An option in `program` takes the place of the first. */
  operands?: number;
  program?: string[];
  /** Whether a program text, such as a jq filter, stays within its input. */
  isPure?(text: string): boolean;
}

const SUBSTITUTION = /s([^\w\s\\])(?:\\.|(?!\1)[^\\\n])*\1(?:\\.|(?!\1)[^\\\n])*\1[gpiI\d]*/g;
const isPureSed = (script: string) =>
  /^[\s;,!$\dpdq]*$/.test(script.replace(SUBSTITUTION, "").replace(/\/(?:\\.|[^\\/\n])*\//g, ""));
const isPureJq = (filter: string) =>
  !/\$ENV|(?<![\w.$"])(env|input_filename|import|include|modulemeta|localtime|strflocaltime)\b/.test(filter);

const GREP: Filter = {
  flags: /^-[EFGPciovwxqns]+$|^--(quiet|silent|extended-regexp|fixed-strings|ignore-case|only-matching|invert-match)$/,
  values: { "-e": 1, "-m": 1, "-A": 1, "-B": 1 },
  operands: 1,
  program: ["-e"],
};
const HEAD: Filter = { flags: /^-[nc]?\+?\d+$/, values: { "-n": 1, "-c": 1 } };

const FILTERS: Record<string, Filter> = {
  basename: { operands: 2 },
  cat: {},
  cut: { flags: /^-[dfc].+$/, values: { "-d": 1, "-f": 1, "-c": 1 } },
  dirname: { operands: 1 },
  egrep: GREP,
  fgrep: GREP,
  grep: GREP,
  head: HEAD,
  jq: {
    flags: /^-[rcenRsjM]+$|^--(raw-output|compact-output|exit-status|null-input|raw-input|slurp)$/,
    values: { "--arg": 2, "--argjson": 2 },
    operands: 1,
    isPure: isPureJq,
  },
  sed: { flags: /^-[nEr]+$/, values: { "-e": 1 }, operands: 1, program: ["-e"], isPure: isPureSed },
  tail: HEAD,
  tr: { flags: /^-[dsc]+$/, operands: 2 },
  wc: { flags: /^-[lcw]$/ },
};

const PURE_BUILTINS = new Set(
  ": break continue declare echo exit export false local printf read readonly return set shift true unset".split(" "),
);

/** The operators of `test` that look at a file or a terminal. */
export const FILE_TEST = /^-([b-hkprstuwxGLNOS]|nt|ot|ef)$/;

function doubtFilter(name: string, filter: Filter, args: readonly Argument[]): string | undefined {
  const { flags, values = {}, program = [], isPure } = filter;
  const [operands, programs]: [Argument[], Argument[]] = [[], []];
  for (let at = 0; at < args.length; at++) {
    const arg = args[at];
    if (arg === "--") {
      operands.push(...args.slice(at + 1));
      break;
    }
    if (arg === undefined || !/^-./.test(arg)) operands.push(arg);
    else if (Object.hasOwn(values, arg)) {
      if (program.includes(arg)) programs.push(args[at + 1]);
      at += values[arg] ?? 0;
    } else if (!flags?.test(arg)) return `runs ${name} ${arg}`;
  }
  if (programs.length === 0) programs.push(...operands.splice(0, filter.operands ?? 0));
  if (operands.some((operand) => operand !== "-" && operand !== "/dev/stdin")) return `reads a file with ${name}`;
  const isImpure = isPure && programs.some((text) => text === undefined || !isPure(text));
  return isImpure ? `runs a ${name} program that may use more than its input` : undefined;
}

/** Why a command may need more than its input. It is a phrase that follows "it". */
export function doubtCommand(name: string, args: readonly Argument[]): string | undefined {
  if (name === "[" || name === "test")
    return args.some((arg) => FILE_TEST.test(arg ?? "")) ? "tests for a file" : undefined;
  if (name === "printf" && args[0]?.includes("%(")) return "depends on the time zone";
  if (/^(set|export|declare)$/.test(name) && args.every((arg) => arg === "-p")) return "reads the environment";
  if (PURE_BUILTINS.has(name)) return undefined;
  const filter = Object.hasOwn(FILTERS, name) ? FILTERS[name] : undefined;
  return filter ? doubtFilter(name, filter, args) : `runs ${name}`;
}

/** Whether a program is one of the filters, which the sandbox always has. */
export const isFilter = (name: string): boolean => Object.hasOwn(FILTERS, name);
