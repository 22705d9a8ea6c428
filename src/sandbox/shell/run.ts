import { resolve } from "pathe";
import { Bash } from "#sandbox/shell";
import { MAX_TIMER_MS } from "../../base/duration.js";
import { quoteForShell } from "../../execution/shell-syntax.js";
import { runCommand } from "../bash/run.js";
import { type Language, SHELL_UTILITIES } from "../command-line/commands.js";
import type { Target } from "../command-line/target.js";
import { toBytes } from "../encoding.js";
import { newProcessId, type Process, pause, type Run, type Start } from "../process.js";
import { attach } from "./attach.js";
import { noteSyntaxError } from "./differences.js";
import { scriptText, shellFileSystem } from "./file-system.js";
import { Session, STEP_MS } from "./session.js";
import { decoded } from "./text.js";

type Options = ConstructorParameters<typeof Bash>[0];

const COMMANDS = [...SHELL_UTILITIES] as Options["commands"];
const MAX_STEPS = 2_000_000;

/** On top of the `hardened` profile. The meter bounds commands and time, and these bound the inside of one command. */
function limitsOf({ meter: { limits } }: Run): Options["executionLimits"] {
  return {
    ...{ maxCommandCount: 1e7, maxLoopIterations: 1e7, maxWorkUnits: 1e7, maxExecutionTimeMs: MAX_TIMER_MS },
    ...{
      maxAwkIterations: MAX_STEPS,
      maxSedIterations: MAX_STEPS,
      maxGlobOperations: MAX_STEPS,
      maxBraceExpansionResults: 100_000,
    },
    ...{ maxStringLength: limits.fileBytes, maxOutputSize: limits.memoryBytes, maxLiveBytes: limits.memoryBytes },
    maxInputBytes: 4 * limits.memoryBytes,
  };
}

function createShell(process: Process, isPosix: boolean, start: Start): Bash {
  const { run, env, cwd } = process;
  const session = new Session(process, isPosix, start);
  const bash = new Bash({
    ...{ env, cwd, fs: shellFileSystem(session), commands: COMMANDS },
    ...{ executionLimitProfile: "hardened", executionLimits: limitsOf(run) },
    // That layer replaces globals of the whole thread, which the host shares, and needs Node.
    defenseInDepth: false,
    processInfo: { pid: newProcessId(), ppid: 1 },
    // Meant for measuring test coverage, this is called for each step of awk and sed.
    coverage: { hit: (_feature, steps = 1) => run.meter.spend(steps * STEP_MS) },
    sleep(ms) {
      if (ms >= run.meter.remainingMs) run.meter.timeOut();
      return run.wait((signal) => pause(ms, signal).then(() => run.meter.spend(ms)));
    },
    fetch: (url, { body, ...options } = {}) =>
      run.network({ ...options, url, body: typeof body === "string" ? toBytes(decoded(body) ?? body) : body }),
  });
  attach(bash, session);
  return bash;
}

/** A script, and how its shell was started. */
interface Script {
  text: string;
  /** `$0` and the arguments. */
  words: string[];
  path?: string;
  /** Started as `sh`, which is dash on Debian and bash in its POSIX mode on macOS. This follows what the two share. */
  isPosix?: boolean;
}

async function interpret(
  { text, words, path, isPosix = false }: Script,
  process: Process,
  start: Start,
): Promise<number> {
  const [name = "bash", ...args] = words;
  const bash = createShell(process, isPosix, start);
  const { state } = bash;
  for (const [index, word] of [name, ...args].entries()) state.env.set(String(index), word);
  state.env.set("#", String(args.length)).set("@", args.join(" ")).set("*", args.join(" "));
  state.env.set("EPOCHSECONDS", String(Math.floor(Date.now() / 1000)));
  state.arrays?.set("BASH_VERSINFO", { kind: "indexed", elements: new Map(Object.entries(["5", "1", "0"])) });
  state.shoptOptions.xpg_echo = isPosix;
  if (path) Object.assign(state, { currentSource: path, sourceStack: [path] });
  process.run.meter.spendOnCall(text.length * 50);
  const { stdout, stderr, exitCode } = await bash.exec(text, { rawScript: true });
  process.run.meter.spend(0);
  noteSyntaxError({ stdout, stderr, exitCode }, process.run.notes);
  process.stdout.write(toBytes(stdout));
  process.stderr.write(toBytes(stderr));
  return exitCode;
}

/** Runs `sh` or `bash`. */
export async function runShell(
  { name, source, args, options }: Target & { kind: Language },
  process: Process,
  start: Start,
): Promise<number> {
  const { from, value } = source;
  const settings = options.length > 0 ? `set ${options.map(quoteForShell).join(" ")}; ` : "";
  const run = (text: string, words: string[], path?: string) =>
    interpret({ text: settings + text, words, path, isPosix: name !== "bash" }, process, start);
  if (from === "version") return run('echo "GNU bash, version $BASH_VERSION"', []);
  if (from === "text") return run(value, args);
  if (from === "stdin") return run(scriptText(process.stdin.read()), [name, ...args]);
  const bytes = process.run.files.content(resolve(process.cwd, value));
  if (!bytes) return start({ kind: "absent", path: value, changes: [] }, process);
  return run(scriptText(bytes), [value, ...args], value);
}

/** Runs one of the shell's programs, such as `printf`, with no script around it. */
export async function runUtility(argv: string[], process: Process, start: Start): Promise<number> {
  if (argv[0] === "jq") return runCommand(argv, process);
  return interpret({ text: argv.map(quoteForShell).join(" "), words: [] }, process, start);
}
