import { resolve } from "pathe";
import { Bash } from "#sandbox/shell";
import { MAX_TIMER_MS } from "../../duration.js";
import { quoteForShell } from "../../execution/shell-syntax.js";
import { fromLatin1, newProcessId, type Process, pause, type Run, toBytes } from "../process.js";
import type { Interpretation } from "../programs/arguments.js";
import { SHELL_UTILITIES } from "../programs/commands.js";
import { attach } from "./attach.js";
import { scriptText, shellFileSystem } from "./file-system.js";
import { Session } from "./session.js";

type Options = ConstructorParameters<typeof Bash>[0];

const COMMANDS = [...SHELL_UTILITIES] as Options["commands"];
const MAX_STEPS = 200_000;

/** On top of the `hardened` profile. The meter bounds commands and time, and these bound the inside of one command. */
function limitsOf({ meter: { limits } }: Run): Options["executionLimits"] {
  return {
    ...{ maxCommandCount: 1e7, maxLoopIterations: 1e7, maxWorkUnits: 1e7, maxExecutionTimeMs: MAX_TIMER_MS },
    ...{ maxAwkIterations: MAX_STEPS, maxSedIterations: MAX_STEPS, maxJqIterations: MAX_STEPS },
    ...{ maxStringLength: limits.fileBytes, maxOutputSize: limits.memoryBytes, maxLiveBytes: limits.memoryBytes },
    maxInputBytes: 4 * limits.memoryBytes,
  };
}

function createShell(process: Process): Bash {
  const { run, env, cwd } = process;
  const session = new Session(process);
  const bash = new Bash({
    ...{ env, cwd, fs: shellFileSystem(session), commands: COMMANDS },
    ...{ executionLimitProfile: "hardened", executionLimits: limitsOf(run) },
    // That layer replaces globals of the whole thread, which the host shares, and needs Node.
    defenseInDepth: false,
    processInfo: { pid: newProcessId(), ppid: 1 },
    sleep(ms) {
      if (ms >= run.meter.remainingMs) run.meter.timeOut();
      return run.wait((signal) => pause(ms, signal).then(() => run.meter.spend(ms)));
    },
    fetch: (url, { body, ...options } = {}) =>
      run.network({ ...options, url, body: typeof body === "string" ? bodyBytes(body) : body }),
  });
  attach(bash, session);
  return bash;
}

/** just-bash's curl gives a body that it read from a stream as one character for each byte. */
function bodyBytes(body: string): Uint8Array {
  try {
    const bytes = /[^\0-\xff]/.test(body) ? toBytes(body) : fromLatin1(body);
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return bytes;
  } catch {
    return toBytes(body);
  }
}

async function interpret(script: string, [name = "bash", ...args]: string[], process: Process, path?: string) {
  const bash = createShell(process);
  const { state } = bash;
  for (const [index, word] of [name, ...args].entries()) state.env.set(String(index), word);
  state.env.set("#", String(args.length)).set("@", args.join(" ")).set("*", args.join(" "));
  if (path) Object.assign(state, { currentSource: path, sourceStack: [path] });
  process.run.meter.spendOnCall(script.length * 50);
  const { stdout, stderr, exitCode } = await bash.exec(script, { rawScript: true });
  process.run.meter.spend(0);
  process.stdout.write(toBytes(stdout));
  process.stderr.write(toBytes(stderr));
  return exitCode;
}

/** Runs `sh` or `bash`. */
export async function runShell({ source, args, options }: Interpretation, process: Process): Promise<number> {
  const { from, value } = source;
  const settings = options.length > 0 ? `set ${options.map(quoteForShell).join(" ")}; ` : "";
  if (from === "version") return interpret('echo "GNU bash, version $BASH_VERSION"', [], process);
  if (from === "text") return interpret(settings + value, args, process);
  if (from === "stdin") return interpret(settings + scriptText(process.stdin.read()), ["bash", ...args], process);
  const bytes = process.run.files.content(resolve(process.cwd, value));
  if (!bytes) return process.run.start({ kind: "absent", path: value, changes: [] }, process);
  return interpret(settings + scriptText(bytes), [value, ...args], process, value);
}

/** Runs one of the shell's programs, such as `printf`, with no script around it. */
export function runUtility(argv: string[], process: Process): Promise<number> {
  return interpret(argv.map(quoteForShell).join(" "), [], process);
}
