// Which program runs a hook's shell code. Authors test their hooks on macOS, where `sh` is bash.
import { existsSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join } from "node:path";
import type { ExecRequest } from "../src/execution/executor.js";

/** As macOS builds bash for `sh`. In POSIX mode, bash reads no profile and no `BASH_ENV`. */
const AS_SH = ["--posix", "-O", "xpg_echo"];

/** Makes `sh script.sh` inside a command line start the same shell. It adds no line, so line numbers stay right. */
const SH_FUNCTION = `sh() { "$SKILLRIG_BASH" ${AS_SH.join(" ")} "$@"; }; `;

/** A program and its arguments, as `spawn` takes them. */
export interface Invocation {
  command: string;
  args: readonly string[];
  argv0?: string;
  env?: Record<string, string>;
}

const found = new Map<string, string | undefined>();

function bashCandidates(folders: string[]): string[] {
  if (process.platform !== "win32") return [...folders, "/bin"].map((folder) => join(folder, "bash"));
  // The bash.exe on the PATH of Windows usually starts WSL, which has other files.
  const { CLAUDE_CODE_GIT_BASH_PATH: chosen, ProgramFiles = "C:\\Program Files" } = process.env;
  const gits = folders.filter((folder) => existsSync(join(folder, "git.exe"))).map((folder) => dirname(folder));
  return [
    ...(chosen ? [chosen] : []),
    ...[...gits, join(ProgramFiles, "Git")].map((git) => join(git, "bin", "bash.exe")),
  ];
}

function findBash(PATH: string): string | undefined {
  if (!found.has(PATH)) found.set(PATH, bashCandidates(PATH.split(delimiter).filter(isAbsolute)).find(existsSync));
  return found.get(PATH);
}

function asSh(PATH: string, args: readonly string[], script?: string): Invocation {
  const bash = process.platform === "darwin" ? undefined : findBash(PATH);
  if (!bash) return { command: "sh", args: script === undefined ? args : [...args, script] };
  const invocation = { command: bash, argv0: "sh" };
  if (script === undefined) return { ...invocation, args: [...AS_SH, ...args] };
  if (!/(^|[\s;&|(`])sh\s/.test(script)) return { ...invocation, args: [...AS_SH, ...args, script] };
  return { ...invocation, args: [...AS_SH, ...args, SH_FUNCTION + script], env: { SKILLRIG_BASH: bash } };
}

/** How a request's program is started on this machine. */
export function invocationOf({ program, shIsBash }: ExecRequest, PATH = process.env.PATH ?? ""): Invocation {
  if ("command" in program) return program.command === "sh" && shIsBash ? asSh(PATH, program.args) : program;
  const { shell, script } = program;
  if (shell === "powershell") return { command: "pwsh", args: ["-NoProfile", "-NonInteractive", "-Command", script] };
  if (shell === "sh") return asSh(PATH, ["-c"], script);
  return { command: (process.platform === "win32" && findBash(PATH)) || "bash", args: ["-c", script] };
}
