// Walks the syntax tree: scripts, lists, pipelines and commands.
import type {
  AndOr,
  CommandNode,
  CompoundList,
  Function as FunctionNode,
  Pipeline,
  PipelineNode,
  Redirected,
  Statement,
} from "unbash";
import { Unsupported } from "../../system/errors.js";
import type { Job, Task } from "../../system/scheduler.js";
import { createPipe, NullStream, type Stream } from "../../system/streams.js";
import { ArithmeticError, BadSyntax, Exit, ShellError } from "../control.js";
import type { Shell, Source } from "../state/shell.js";
import { parseScript, TREE_BYTES } from "../syntax/script.js";
import { arithmeticPieces, piecesFor } from "../syntax/word.js";
import { runArithmeticFor, runCase, runFor, runIf, runWhile, tryArithmetic } from "./compound.js";
import { runCondition } from "./conditions.js";
import { checkpoint, exitShell, nest, reportGap, reportSyntax, runToEnd, runTrap, startJob } from "./lifetime.js";
import { Redirections } from "./redirections.js";
import { runSimpleCommand } from "./simple-command.js";

/** What a command costs on the meter, beside its words. */
const COMMAND_STEPS = 8;

/** The commands whose own failure counts for `set -e`. Any other fails only through a command inside it. */
const CHECKED = new Set(["Command", "Subshell", "TestCommand", "ArithmeticCommand", "Pipeline"]);

/** Runs the ERR trap, and ends the shell under `set -e`. */
function* fail(shell: Shell, status: number, hadTrap = true): Task {
  if (shell.tested) return;
  shell.status = status;
  if (hadTrap) yield* runTrap(shell, "ERR");
  if (shell.options.has("errexit")) yield* exitShell(shell, status);
}

function define(shell: Shell, node: FunctionNode): number {
  const name = node.name.text;
  const old = shell.functions.get(name);
  if (/[$`'"\\]/.test(name) || old?.readonly) {
    shell.warn(old ? `${name}: readonly function` : `\`${name}': not a valid identifier`);
    return 1;
  }
  // A function keeps the whole text that defined it.
  if (shell.source !== shell.lastDefiner) shell.variables.hold(shell.source.text.length * (TREE_BYTES / 2));
  shell.lastDefiner = shell.source;
  shell.meter.step(shell.functions.size / 4);
  shell.functions = new Map(shell.functions).set(name, { node, source: shell.source, exported: old?.exported });
  return 0;
}

function* runRedirected(shell: Shell, { command, redirects }: Redirected, isLast: boolean): Task<number> {
  const redirections = new Redirections(shell);
  try {
    if (!(yield* redirections.apply(redirects))) {
      if (!CHECKED.has(command.type) && !isLast) yield* fail(shell, 1);
      return 1;
    }
    if (isLast) redirections.keep();
    return yield* runCommand(shell, command, isLast);
  } finally {
    redirections.undo();
  }
}

function* runArithmetic(shell: Shell, node: CommandNode & { body: string }): Task<number> {
  const pieces = piecesFor(node, () => arithmeticPieces(node.body));
  return (yield* tryArithmetic(shell, pieces)) ? 0 : 1;
}

function taskOf(shell: Shell, node: CommandNode | CompoundList, isLast: boolean): Task<number> | number {
  switch (node.type) {
    case "Command":
      return runSimpleCommand(shell, node, isLast, runCommand);
    case "TestCommand":
      return runCondition(shell, node.expression);
    case "ArithmeticCommand":
      return runArithmetic(shell, node);
    case "Redirected":
      return runRedirected(shell, node, isLast);
    case "CompoundList":
      return runList(shell, node);
    case "BraceGroup":
      return runList(shell, node.body);
    case "Subshell": {
      if (isLast) return runList(shell, node.body);
      const child = shell.fork();
      return runToEnd(child, runList(child, node.body));
    }
    case "If":
      return runIf(shell, node, runList);
    case "Case":
      return runCase(shell, node, runList);
    case "While":
      return runWhile(shell, node, runList);
    case "For":
      return runFor(shell, node, runList);
    case "ArithmeticFor":
      return runArithmeticFor(shell, node, runList);
    case "Function":
      return define(shell, node);
    case "Select":
    case "Coproc":
      throw new Unsupported(`bash's ${node.type.toLowerCase()}`);
  }
}

/** With `isLast`, the shell is a subshell that was made for this one command. */
function* runCommand(shell: Shell, node: CommandNode | CompoundList, isLast = false): Task<number> {
  const { substitutions } = shell;
  const open = substitutions.length;
  shell.position = node;
  shell.meter.step(COMMAND_STEPS);
  try {
    const task = taskOf(shell, node, isLast);
    return typeof task === "number" ? task : yield* task;
  } catch (error) {
    if (error instanceof Unsupported) return reportGap(shell, error);
    throw error;
  } finally {
    if (substitutions.length > open)
      for (const fd of substitutions.splice(open)) shell.replaceStream(fd, undefined)?.release();
  }
}

function* runPipes(shell: Shell, { commands, operators }: Pipeline): Task<number[]> {
  const jobs: Job[] = [];
  const own = shell.options.has("lastpipe") ? commands.at(-1) : undefined;
  let input: Stream | undefined;
  for (const [index, command] of commands.entries()) {
    if (command === own) break;
    const child = shell.fork(own !== undefined);
    child.jobs = shell.jobs.slice();
    if (input) child.replaceStream(0, input)?.release();
    if (index < commands.length - 1) {
      const [reader, writer] = createPipe(shell.meter);
      for (const fd of operators[index] === "|&" ? [1, 2] : [1]) child.replaceStream(fd, writer)?.release();
      input = reader;
    }
    jobs.push(startJob(child, runCommand(child, command, true)));
  }
  const statuses: number[] = [];
  if (own) {
    const old = shell.replaceStream(0, input);
    try {
      statuses[jobs.length] = yield* runCommand(shell, own);
    } finally {
      shell.replaceStream(0, old)?.release();
      old?.release();
    }
  }
  for (const [index, job] of jobs.entries()) statuses[index] = yield* job.finished();
  return statuses;
}

function reportTime(shell: Shell, startedMs: number, isPosix: boolean): void {
  if (shell.setting("TIMEFORMAT") !== undefined) shell.system.run.notes.lack("bash's $TIMEFORMAT");
  const seconds = (shell.meter.elapsedMs - startedMs) / 1000;
  const long = `\nreal\t${Math.floor(seconds / 60)}m${(seconds % 60).toFixed(3)}s\nuser\t0m0.000s\nsys\t0m0.000s\n`;
  shell.printError(isPosix ? `real ${seconds.toFixed(2)}\nuser 0.00\nsys 0.00\n` : long);
}

const isNegated = ({ prefixes }: Pipeline) => prefixes.filter(({ type }) => type === "Negation").length % 2 === 1;

function* runPipeline(shell: Shell, node: Pipeline): Task<number> {
  const { commands, prefixes } = node;
  const { tested } = shell;
  const negated = isNegated(node);
  const time = prefixes.find((prefix) => prefix.type === "Time");
  const startedMs = time ? shell.meter.elapsedMs : 0;
  // As in bash, `!` spares the commands inside only if `set -e` is already on.
  if (negated && shell.options.has("errexit")) shell.tested = true;
  try {
    const [only] = commands;
    shell.position = node;
    shell.pipeStatus = commands.length > 1 ? yield* runPipes(shell, node) : [only ? yield* runCommand(shell, only) : 0];
  } finally {
    shell.tested = tested;
  }
  if (time) reportTime(shell, startedMs, time.posix !== undefined);
  const status = (shell.options.has("pipefail") ? shell.pipeStatus.findLast(Boolean) : shell.pipeStatus.at(-1)) ?? 0;
  return negated ? Number(status === 0) : status;
}

/** Runs a pipeline or a command, and deals with its failure. */
function* runChecked(shell: Shell, node: PipelineNode): Task<number> {
  const hadTrap = shell.traps.has("ERR");
  const isPipeline = node.type === "Pipeline";
  const status = yield* isPipeline ? runPipeline(shell, node) : runCommand(shell, node);
  shell.status = status;
  if (!CHECKED.has((node.type === "Redirected" ? node.command : node).type)) return status;
  if (!isPipeline) shell.pipeStatus = [status];
  if (status !== 0 && !(isPipeline && isNegated(node))) yield* fail(shell, status, hadTrap);
  return status;
}

function* runAndOr(shell: Shell, { commands, operators }: AndOr): Task<number> {
  const { tested } = shell;
  try {
    for (const [index, command] of commands.entries()) {
      if (index > 0 && (shell.status === 0) !== (operators[index - 1] === "&&")) continue;
      shell.tested = tested || index < commands.length - 1;
      yield* runChecked(shell, command);
    }
    return shell.status;
  } finally {
    shell.tested = tested;
  }
}

function startInBackground(shell: Shell, node: Statement["command"]): void {
  const child = shell.fork(true);
  if (child.fds[0] === shell.firstInput) child.replaceStream(0, new NullStream())?.release();
  const body =
    node.type === "AndOr"
      ? runAndOr(child, node)
      : node.type === "Pipeline"
        ? runPipeline(child, node)
        : runCommand(child, node, true);
  const job = startJob(child, body);
  shell.lastJobId = job.id;
  shell.jobs.push(job);
  if (shell.jobs.length > 4096) shell.jobs.shift();
}

function* runList(shell: Shell, list: { commands: readonly Statement[] }, tested = false): Task<number> {
  const outer = shell.tested;
  let status = 0;
  try {
    for (const { command, background } of list.commands) {
      if (shell.options.has("noexec")) break;
      shell.tested = outer || tested;
      if (background) startInBackground(shell, command);
      status = background ? 0 : yield* command.type === "AndOr" ? runAndOr(shell, command) : runChecked(shell, command);
      shell.status = status;
      if (shell.meter.pauseDue || shell.pendingSignals.length > 0) yield* checkpoint(shell);
    }
    return status;
  } finally {
    shell.tested = outer;
  }
}

/** Runs a script, or what `eval`, `source`, a trap or a substitution runs, in a shell. */
export function* runSource(shell: Shell, source: Source): Task<number> {
  const { lines, error: syntaxError } = parseScript(source.text, shell.meter);
  const { source: outer, position } = shell;
  const bytes = source.text.length * TREE_BYTES;
  let status = 0;
  shell.source = source;
  try {
    shell.variables.hold(bytes);
    nest(shell);
    for (const commands of lines) {
      try {
        status = yield* runList(shell, { commands });
      } catch (error) {
        if (!(error instanceof ShellError)) throw error;
        shell.warn(error.message);
        const isErrexit = shell.options.has("errexit");
        if (error.fatal && shell.startedWith === "c" && shell.subshells === 0 && !isErrexit) throw new Exit(127);
        if (error.fatal || shell.subshells > 0 || (isErrexit && !(error instanceof ArithmeticError))) throw new Exit(1);
        status = 1;
        shell.status = 1;
      }
    }
    if (!syntaxError) return status;
    shell.position = { pos: syntaxError.pos, end: syntaxError.pos };
    return reportSyntax(shell, syntaxError.message);
  } catch (error) {
    if (error instanceof BadSyntax) return reportSyntax(shell, error.message);
    throw error;
  } finally {
    shell.nesting--;
    shell.variables.hold(-bytes);
    shell.source = outer;
    shell.position = position;
  }
}
