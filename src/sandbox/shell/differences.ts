// Where just-bash differs from the real programs, in ways that can only be told.
import type { Outcome, State } from "#sandbox/shell";
import { clip, type Notes } from "../notes.js";
import { perlEscapeIn } from "../patterns/posix.js";

/** The programs that start another. */
export const STARTS_OTHERS = /^(env|time|timeout|xargs)$/;

const REFUSAL =
  /not supported|not implemented|invalid (date|number|command)|invalid regular expression|Regular expression|Unexpected token|Expected [A-Z_]+, got|^usage:/im;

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

/** The programs that tell of the machine or the user. */
export const TELLS_OF_MACHINE = /^(hostname|id|uname|whoami)$/;

/** The variables that do, as they begin. The shell keeps no value for the user's number. */
const STAND_INS = new Map(
  Object.entries({
    ...{ OSTYPE: "linux-gnu", MACHTYPE: "x86_64-pc-linux-gnu", HOSTTYPE: "x86_64", HOSTNAME: "localhost" },
    ...{ USER: "sandbox", UID: undefined, EUID: undefined },
  }),
);

/** Whether a variable tells of the machine or the user, and has been given no other value. */
export function isStandIn({ env }: State, name: string): boolean {
  return STAND_INS.has(name) && env.get(name) === STAND_INS.get(name);
}

/** just-bash refuses some scripts that bash reads. */
export function noteSyntaxError({ exitCode, stderr }: Outcome, notes: Notes): void {
  const line = exitCode !== 0 && /(Parse error at|unexpected EOF while).*/.exec(stderr.slice(-1000))?.[0];
  if (line)
    notes.warn("syntax", `The sandbox could not read its script: ${clip(line)}. bash -n tells whether bash can.`);
}
