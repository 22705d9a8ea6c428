// An exit code of 2 is a denial. Interpreters and shells also use it for their own errors, which are failures.
import { basename } from "pathe";
import type { ExecResult } from "../../execution/executor.js";
import type { FileSystem } from "../../files/file-system.js";
import { isFile } from "../../files/paths.js";
import { isAbsent, type Launch } from "../../hooks/commands/launch.js";
import type { HookLapse } from "../../protocols/protocol.js";

const NOT_FOUND = /No such file|not found|can(no|')t (open|find)/i;
/** Python and sh both exit 2 when they are given a file that does not exist. */
const NO_SCRIPT = /^\S*(python[\d.]*|sh): (\d+: )?can(no|')t open .*No such file/im;

/** A message of bash (`sh: -c: line 1: ...`) or of dash (`sh: 1: ...`): who prints it, and what it says. */
const SHELL_MESSAGE = /^(.{1,1024}?): (?:-c: |eval: )?(?:line )?\d+: (.*)/;
/** The shell ends after these. */
const FATAL =
  /^(eval: )?syntax error|^unexpected EOF|bad substitution$|parameter (null or )?not set$|^set: Illegal option|^arithmetic/i;
/** These give one command the status 2, and the script goes on unless it has `set -e`. */
const NOT_FATAL = /^cannot (create|open) |^(\[|test): /;

/** The messages on stderr that come from the hook's own shell or scripts, and not from a shell that checks a file. */
function shellMessages(lines: readonly string[], { scripts }: Launch): string[] {
  return lines.flatMap((line) => {
    const [, speaker = "", message = ""] = SHELL_MESSAGE.exec(line) ?? [];
    const name = basename(speaker);
    return /^(ba|da)?sh$/.test(name) || scripts.some((script) => basename(script) === name) ? [message] : [];
  });
}

/** Why a hook did not start, whatever its exit code. */
export function whyNotStarted(
  { executor, exitCode, stderr }: ExecResult,
  { scripts, simple }: Launch,
  fs: FileSystem,
): string | undefined {
  if (exitCode === 0) return undefined;
  const blamed = (script: string) =>
    stderr.includes(basename(script)) ? simple || NOT_FOUND.test(stderr) : simple && stderr.trim() === "";
  const absent = scripts.find((script) => blamed(script) && isAbsent(fs, script));
  if (absent) return `cannot start: ${absent} was not found`;
  if (exitCode === 2 && NO_SCRIPT.test(stderr.slice(0, 4096))) return "cannot start: a script or file was not found";
  const hasCrlf = (script: string) =>
    isFile(fs, script) && /^#![^\n]*\r/.test(new TextDecoder().decode(fs.readFile(script).subarray(0, 256)));
  const windows =
    executor === "subprocess" && (exitCode === 126 || exitCode === 127) ? scripts.find(hasCrlf) : undefined;
  if (windows) return `cannot start: the first line of ${windows} ends in CRLF (save it with LF)`;
  if (exitCode === 127 && NOT_FOUND.test(stderr)) return "exited with code 127: a command was not found";
  if (exitCode === 126 && /Permission denied/i.test(stderr)) {
    return "cannot start: a script is not executable (chmod +x)";
  }
  return undefined;
}

/** The error that ended a hook's shell, if it is clear that the hook did not exit by itself. */
export function shellError(result: ExecResult, launch: Launch, code: () => readonly string[]): string | undefined {
  if (!result.exitCode || result.stdout.includes("{")) return undefined;
  const lines = (result.stderrEnd ?? result.stderr).trimEnd().split("\n");
  // After a syntax error, bash quotes the line.
  const [message] = shellMessages(/\d: `.*'$/.test(lines.at(-1) ?? "") ? lines.slice(-2, -1) : lines.slice(-1), launch);
  if (!message) return undefined;
  const has = (pattern: RegExp) => code().some((text) => pattern.test(text));
  const isOwn = FATAL.test(message)
    ? !has(/sh +-n\b/)
    : NOT_FATAL.test(message) && (has(/\bset +-\w*e/) || !has(/\bexit +2\b/));
  return isOwn ? `was ended by an error in its shell code, with exit code ${result.exitCode}` : undefined;
}

/** A script goes on after a command is not found. A guard that has no `jq` then finds nothing to deny. */
export function missingCommand({ executor, exitCode, stderr }: ExecResult, launch: Launch): HookLapse | undefined {
  if (executor !== "subprocess" || exitCode !== 0 || !stderr.includes("not found")) return undefined;
  const [command] = shellMessages(stderr.split("\n", 100), launch).flatMap(
    (message) => /^(\S{1,80}): (?:command )?not found$/.exec(message)?.[1] ?? [],
  );
  if (!command) return undefined;
  const fix =
    command === "[[" ? "Start its script with #!/bin/bash." : `Install ${command}, or add its folder to PATH.`;
  return { cause: `went on without the command ${command}, which was not found`, fix };
}
