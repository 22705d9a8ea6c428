// `trap`, `kill`, `wait`, `jobs` and `disown`.
import type { Bytes } from "../../system/bytes.js";
import { Failure, SIGNAL, Unsupported } from "../../system/errors.js";
import type { Job } from "../../system/scheduler.js";
import { assign } from "../state/access.js";
import type { Shell } from "../state/shell.js";
import { SIGNALS, signalNumber } from "../state/signals.js";
import { singleQuote } from "../syntax/quote.js";
import { type Builtin, readFlags } from "./builtin.js";

const TRAPS = [...SIGNALS, "DEBUG", "ERR", "RETURN"];
const trapOf = (word: Bytes) => SIGNALS[signalNumber(word) ?? -1] ?? TRAPS.find((name) => name === word.toUpperCase());

/** `trap`. */
export const trap: Builtin = (shell, args) => {
  const { flags, operands } = readFlags(args, "lp");
  if (flags.has("l")) throw new Unsupported("trap -l");
  const [first = ""] = operands;
  const prints = flags.has("p") || operands.length === 0;
  const resets = !prints && trapOf(first) !== undefined && (operands.length === 1 || /^\d+$/.test(first));
  if (!prints && !resets && operands.length === 1) throw new Failure("usage: trap [-lp] [[arg] signal_spec ...]", 2);
  const traps = new Map((prints && shell.shownTraps) || shell.traps);
  let status = 0;
  for (const word of operands.length === 0 ? TRAPS : operands.slice(prints || resets ? 0 : 1)) {
    const name = trapOf(word);
    const action = traps.get(name ?? "");
    if (!name) {
      shell.warn(`trap: ${word}: invalid signal specification`);
      status = 1;
    } else if (prints) {
      if (action !== undefined)
        shell.print(`trap -- ${singleQuote(action)} ${SIGNALS.indexOf(name) > 0 ? "SIG" : ""}${name}\n`);
    } else if (resets || first === "-") traps.delete(name);
    else {
      if (name === "DEBUG") throw new Unsupported("the DEBUG trap");
      shell.variables.hold(Math.max(0, first.length - (action?.length ?? 0)));
      traps.set(name, first);
    }
  }
  if (!prints) [shell.traps, shell.shownTraps] = [traps, undefined];
  return status;
};

/** The job that a process id or a word such as `%1` names. */
function jobOf({ jobs, otherJobs }: Shell, word: Bytes): Job | undefined {
  if (/^%\d+$/.test(word)) return jobs[Number(word.slice(1)) - 1];
  if (/^%[-+%]?$/.test(word)) return jobs.at(word === "%-" ? -2 : -1);
  return [...jobs, ...otherJobs].find(({ id }) => String(id) === word);
}

function listSignals(shell: Shell, words: Bytes[]): number {
  if (words.length === 0) throw new Unsupported("kill -l");
  for (const word of words) {
    const isNumber = /^\d+$/.test(word);
    const number = signalNumber(isNumber && Number(word) > 128 ? String(Number(word) - 128) : word);
    if (number === undefined) throw new Failure(`${word}: invalid signal specification`);
    shell.print(`${isNumber ? SIGNALS[number] : number}\n`);
  }
  return 0;
}

const HARMLESS = /^(EXIT|CHLD|CONT|URG|WINCH)$/;

function send(target: Shell, signal: number): void {
  const name = SIGNALS[signal] ?? "";
  if (/^(STOP|TSTP|TTIN|TTOU)$/.test(name)) throw new Unsupported("stopping a job");
  if (signal !== 0 && signal !== SIGNAL.KILL && target.traps.has(name)) target.pendingSignals.push(signal);
  else if (!HARMLESS.test(name)) target.job.kill(signal, target.pid);
}

/** `kill`. It reaches only the processes of this script. */
export const kill: Builtin = function* (shell, args) {
  const [first = "", ...rest] = args;
  if (first === "-l" || first === "-L") return listSignals(shell, rest);
  const hasOption = /^-(?!-$)./.test(first);
  const word = first === "-s" || first === "-n" ? (rest.shift() ?? "") : hasOption ? first.slice(1) : "TERM";
  const signal = signalNumber(word);
  if (signal === undefined) throw new Failure(`${word}: invalid signal specification`);
  const targets = (hasOption ? rest : args).filter((each) => each !== "--");
  if (targets.length === 0) throw new Failure("usage: kill [-s sigspec | -n signum | -sigspec] pid | jobspec ...", 2);
  let status = 0;
  for (const each of targets) {
    if (/^(-\d+|0)$/.test(each)) throw new Unsupported("kill for a process group");
    const job = jobOf(shell, each);
    const target = shell.process(job?.id ?? Number(each));
    if (target) send(target, signal);
    else {
      if (!job && /^\d+$/.test(each)) shell.system.run.notes.fakeValue("a process outside the sandbox");
      shell.warn(`kill: (${each}) - No such process`);
      status = 1;
    }
  }
  yield;
  return status;
};

function forget(shell: Shell, jobs: Job[]): void {
  const forgotten = new Set(jobs);
  shell.jobs = shell.jobs.filter((job) => !forgotten.has(job));
  shell.otherJobs = [...shell.otherJobs, ...jobs].slice(-256);
}

const isDone = ({ status }: Job) => status !== undefined;

/** `wait`. A signal that has a trap ends the wait. */
export const wait: Builtin = function* (shell, args) {
  const { flags, operands } = readFlags(args, "fnp:");
  // A subshell can list its parent's jobs, and cannot wait for them.
  const isChild = (job: Job | undefined) => job !== undefined && job.id > shell.pid;
  const named = operands.map((word) => {
    if (!/^(%|\d+$)/.test(word) && !flags.has("n")) throw new Failure(`\`${word}': not a pid or valid job spec`);
    const job = jobOf(shell, word);
    if (isChild(job) && !(flags.has("n") && job?.status !== undefined && !shell.jobs.includes(job))) return job;
    shell.warn(word.startsWith("%") ? `wait: ${word}: no such job` : `wait: pid ${word} is not a child of this shell`);
    return undefined;
  });
  const lastSubstitution = flags.has("n") ? [] : shell.otherJobs.filter(({ id }) => id === shell.lastJobId);
  const jobs = (operands.length > 0 ? named : [...shell.jobs, ...lastSubstitution]).filter((job): job is Job =>
    isChild(job),
  );
  if (flags.has("n") && jobs.length === 0) return 127;
  const ready = () => shell.pendingSignals.length > 0 || (flags.has("n") ? jobs.some(isDone) : jobs.every(isDone));
  try {
    while (!ready()) yield { ready };
  } catch (error) {
    shell.catchSignal(error);
  }
  const [signal] = shell.pendingSignals;
  if (signal !== undefined) return 128 + signal;
  const last = flags.has("n") ? jobs.find(isDone) : named.at(-1);
  forget(shell, flags.has("n") && last ? [last] : jobs);
  const name = flags.get("p");
  if (name && last) assign(shell, { name }, String(last.id));
  return last?.status ?? (operands.length > 0 ? 127 : 0);
};

/** `jobs`. */
export const listJobs: Builtin = (shell, args) => {
  const { flags } = readFlags(args, "lnprs");
  const running = flags.has("s") ? [] : shell.jobs.filter((job) => !isDone(job));
  if (running.length > 0 && !flags.has("p")) throw new Unsupported("jobs without -p");
  for (const { id } of running) shell.print(`${id}\n`);
  return 0;
};

/** `disown`. */
export const disown: Builtin = (shell, args) => {
  const { flags, operands } = readFlags(args, "ahr");
  const isAll = operands.length === 0 && (flags.has("a") || flags.has("r"));
  const jobs = isAll ? shell.jobs : (operands.length > 0 ? operands : ["%%"]).map((word) => jobOf(shell, word));
  if (!flags.has("h")) shell.jobs = shell.jobs.filter((job) => !jobs.includes(job));
  if (jobs.includes(undefined)) throw new Failure(`${operands[0] ?? "current"}: no such job`);
  return 0;
};
