import { resolve } from "pathe";
import type { Outcome } from "#sandbox/shell";
import { FileError } from "../files/errors.js";
import type { Run } from "../process.js";

type Command = (args: string[], cwd: string, run: Run) => Outcome;

const prints = (line: string): Outcome => ({ stdout: `${line}\n`, stderr: "", exitCode: 0 });
const flagsOf = (args: string[]) => args.filter((arg) => /^-[^-]/.test(arg)).join("");

const SYSTEM = { s: "Linux", n: "localhost", r: "6.0.0", m: "wasm32" };

/** Commands that hooks use and just-bash lacks. */
export const ADDED_COMMANDS = new Map<string, Command>(
  Object.entries({
    id(args) {
      const flags = flagsOf(args);
      if (!flags) return prints("uid=1000(sandbox) gid=1000(sandbox) groups=1000(sandbox)");
      return prints(flags.includes("n") ? "sandbox" : "1000");
    },
    uname(args) {
      const flags = flagsOf(args) || "s";
      const asked = Object.entries(SYSTEM).filter(([flag]) => flags.includes(flag) || flags.includes("a"));
      return prints(asked.map(([, value]) => value).join(" "));
    },
    umask: (args) => (args.length === 0 ? prints("0022") : { stdout: "", stderr: "", exitCode: 0 }),
    realpath(args, cwd, { files }) {
      const flags = flagsOf(args);
      const outcome = { stdout: "", stderr: "", exitCode: 0 };
      for (const path of args.filter((arg) => !arg.startsWith("-"))) {
        try {
          const absolute = path.startsWith("/") ? path : `${cwd}/${path}`;
          const mayBeAbsent = flags.includes("m") ? "any" : flags.includes("e") ? "none" : "last";
          outcome.stdout += `${flags.includes("s") ? resolve(absolute) : files.realPath(absolute, mayBeAbsent)}\n`;
        } catch (error) {
          if (!(error instanceof FileError)) throw error;
          outcome.stderr += `realpath: ${path}: No such file or directory\n`;
          outcome.exitCode = 1;
        }
      }
      return outcome;
    },
  } satisfies Record<string, Command>),
);

/** A command line that just-bash has under another name or with other options. */
export function respell(name: string, args: string[]): [string, string[]] {
  if (name !== "shasum") return [name, args];
  const at = args.indexOf("-a");
  return at < 0 ? ["sha1sum", args] : [`sha${args[at + 1]}sum`, args.toSpliced(at, 2)];
}
