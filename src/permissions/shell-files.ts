// The files that a command line opens. Its control flow is followed, because `cd` changes what a relative path means.
import { type AndOr, type Command, forEachChild, type If, type Pipeline, parse, type SyntaxNode } from "unbash";
import { commandsLaunched, inlineScript } from "./command-rules.js";
import { fileOperands } from "./file-operands.js";
import { ANYWHERE, mergePositions, move, pathFrom, pathOf, type ShellPosition, START } from "./shell-folders.js";
import { MAX_COMMAND_LENGTH, type ShellWord, toPart, toWord } from "./shell-parts.js";

/** A file that a command line may open. */
export interface ShellFile {
  /** Absolute, or from `~`, or from the folder where the line starts. It is `undefined` if it cannot be known. */
  path: string | undefined;
  writes: boolean;
  /** The word that names it, as typed. */
  typed: string;
  /** Whether a redirection opens it. Otherwise it is a program's operand. */
  redirected: boolean;
}

type Positions = readonly ShellPosition[];

/** Where the shell may be after a command has succeeded, and after it has failed. */
interface Outcome {
  ok: Positions;
  failed: Positions;
}

const MAX_STEPS = 100_000;
const MAX_DEPTH = 200;
const MAX_FILES = 1000;
const HARMLESS_FILES = /^\/dev\/(null|stdout|stderr|stdin)$/;
const MOVES = /^(cd|pushd|popd)$/;
const LOOKUP = "(HOME|CDPATH|OLDPWD|PWD|DIRSTACK)";
/** Matches code that may change where `cd` and `~` lead. */
const CHANGES_LOOKUP = new RegExp(
  `\\b${LOOKUP}(\\+?=|:=|\\[)|\\b(unset|read|for|declare|printf -v)\\s[\\w "'=-]{0,80}\\b${LOOKUP}\\b|cdable_vars`,
);

const either = (positions: Positions): Outcome => ({ ok: positions, failed: positions });
const ends = ({ ok, failed }: Outcome) => mergePositions(ok, failed);

function mergeOutcomes(outcomes: Outcome[]): Outcome {
  return {
    ok: mergePositions(...outcomes.map(({ ok }) => ok)),
    failed: mergePositions(...outcomes.map(({ failed }) => failed)),
  };
}

class FileFinder {
  readonly files = new Map<string, ShellFile>();
  /** False if a part of the line was not read. */
  complete = true;
  #steps = 0;
  #depth = 0;
  /** How many commands have moved the current shell. */
  #moves = 0;
  /** Set once a function, trap or alias can move the shell at any time. */
  #movesUnseen = false;
  #changesLookup = false;

  script(text: string, from: Positions): Outcome {
    const script = parse(text);
    this.#changesLookup ||= CHANGES_LOOKUP.test(text);
    this.#steps += text.length / 10;
    return this.#walk(script, from);
  }

  #walk(node: SyntaxNode, from: Positions): Outcome {
    this.#steps += from.length || 1;
    if (this.#steps > MAX_STEPS || this.#depth > MAX_DEPTH || this.files.size > MAX_FILES) this.complete = false;
    if (node.type === "Script" && node.errors?.length) this.complete = false;
    if (!this.complete) return either(from);
    this.#depth++;
    const outcome = this.#visit(node, this.#movesUnseen ? [ANYWHERE] : from);
    this.#depth--;
    return outcome;
  }

  #visit(node: SyntaxNode, from: Positions): Outcome {
    switch (node.type) {
      case "Command":
        return this.#command(node, from);
      case "AndOr":
        return this.#andOr(node, from);
      case "Pipeline":
        return this.#pipeline(node, from);
      case "If":
        return this.#branches(node, from);
      case "Statement":
        return node.background ? this.#subshell(from, () => this.#children(node, from)) : this.#children(node, from);
      case "Subshell":
      case "Coproc":
      case "CommandExpansion":
      case "ArithmeticCommandExpansion":
      case "ProcessSubstitution":
        return this.#subshell(from, () => this.#children(node, from));
      case "Redirected":
        for (const redirect of node.redirects) this.#walk(redirect, from);
        // If a redirection fails, the command does not run.
        return mergeOutcomes([this.#walk(node.command, from), { ok: [], failed: from }]);
      case "CaseItem":
        return either(mergePositions(from, ends(this.#children(node, from))));
      case "For":
      case "ArithmeticFor":
      case "Select":
      case "While":
        return this.#loop(node, from);
      case "Function": {
        const before = this.#moves;
        this.#walk(node.body, [ANYWHERE]);
        this.#movesUnseen ||= this.#moves > before || /^(cd|pushd|popd|exit)$/.test(node.name.value);
        return either(from);
      }
      case "Redirect": {
        const target = node.target && toWord(node.target);
        const copiesDescriptor = node.operator.endsWith("&") && /^(\d+-?|-)$/.test(target?.typed ?? "");
        const isPipe = node.target?.parts?.length === 1 && node.target.parts[0]?.type === "ProcessSubstitution";
        if (target && !copiesDescriptor && !isPipe && !HARMLESS_FILES.test(target.value)) {
          if (node.operator !== "<") this.#add(target, pathOf(target), true, true, from);
          if (node.operator.startsWith("<")) this.#add(target, pathOf(target), false, true, from);
        }
        return this.#children(node, from);
      }
      default:
        return this.#children(node, from);
    }
  }

  /** Walks the children of a node as commands that run one after another. */
  #children(node: SyntaxNode, from: Positions): Outcome {
    let outcome = either(from);
    forEachChild(node, (child) => {
      outcome = this.#walk(child, ends(outcome));
    });
    return outcome;
  }

  #subshell(from: Positions, run: () => void): Outcome {
    const before = this.#moves;
    run();
    this.#moves = before;
    return either(from);
  }

  #andOr({ commands, operators }: AndOr, from: Positions): Outcome {
    let outcome: Outcome = { ok: from, failed: [] };
    for (const [at, command] of commands.entries()) {
      const { ok, failed } = outcome;
      outcome =
        operators[at - 1] === "||"
          ? mergeOutcomes([this.#walk(command, failed), { ok, failed: [] }])
          : mergeOutcomes([this.#walk(command, ok), { ok: [], failed }]);
    }
    return outcome;
  }

  #pipeline({ commands, prefixes }: Pipeline, from: Positions): Outcome {
    for (const command of commands.slice(0, -1)) this.#subshell(from, () => this.#walk(command, from));
    const last = commands.at(-1);
    const outcome = last ? this.#walk(last, from) : either(from);
    // zsh runs the last command of a pipeline in the current shell, and bash does not.
    if (commands.length > 1) return either(mergePositions(from, ends(outcome)));
    const isNegated = prefixes.filter(({ type }) => type === "Negation").length % 2 === 1;
    return isNegated ? { ok: outcome.failed, failed: outcome.ok } : outcome;
  }

  #branches(node: If, from: Positions): Outcome {
    let untaken = from;
    const outcomes = [node, ...node.elif].map((branch) => {
      const { ok, failed } = this.#walk(branch.clause, untaken);
      untaken = failed;
      return this.#walk(branch.then, ok);
    });
    return mergeOutcomes([...outcomes, node.else ? this.#walk(node.else, untaken) : either(untaken)]);
  }

  /** A loop that moves the shell can start its next round anywhere. */
  #loop(node: SyntaxNode, from: Positions): Outcome {
    const before = this.#moves;
    this.#children(node, from);
    if (this.#moves === before && !this.#movesUnseen) return either(from);
    this.#children(node, [ANYWHERE]);
    return either([ANYWHERE]);
  }

  #command(node: Command, from: Positions): Outcome {
    this.#children(node, from);
    const all = toPart(node).words;
    const start = all.findIndex(({ value }) => !/^(builtin|command|time|-p|--)$/.test(value));
    const words = all.slice(Math.max(start, 0));
    const [name, ...args] = words;
    if (!name) return either(from);
    const program = name.value;

    if (MOVES.test(program)) {
      this.#moves++;
      const moved = from.map((position) => (this.#changesLookup ? ANYWHERE : move(position, program, args)));
      return { ok: mergePositions(moved, []), failed: from };
    }
    if (program === "exit" && node.redirects.length === 0 && start === 0 && args.length < 2) return either([]);
    if (program === "eval") {
      const outcome = this.script(args.map(({ value }) => value).join(" "), from);
      return mergeOutcomes([outcome, { ok: [], failed: from }]);
    }
    if (program === "trap" || program === "alias") {
      this.#movesUnseen ||= args.some(({ value }) => /\b(cd|pushd|popd)\b/.test(value));
      if (program === "trap") this.#subshell(from, () => this.script(args[0]?.value ?? "", [ANYWHERE]));
    }
    this.#programs(node, words, from);
    // A script that the shell reads can do anything, but the one that activates a Python environment stays in place.
    const readsScript = /^(source|\.)$/.test(program) && !args[0]?.value.endsWith("/activate");
    const mayMove = readsScript || (program === "dirs" && args.length > 0) || (name.dynamic && !program.includes("/"));
    if (!mayMove) return either(from);
    this.#moves++;
    return either([ANYWHERE]);
  }

  /** Finds the files of a program, and of the programs and scripts that it starts. */
  #programs({ redirects }: Command, words: ShellWord[], start: Positions): void {
    const launched = commandsLaunched(words);
    if (!launched) this.complete = false;
    const changesFolder = words.some(({ value }) => /^(-[CD]|--chdir|-execdir$)/.test(value));
    for (const command of launched ?? []) {
      const from = command !== words && changesFolder ? [ANYWHERE] : start;
      for (const { word, writes } of fileOperands(command)) {
        // `prod/*.log` is compared as it is written.
        this.#add(word, pathOf(word) ?? word.value, writes, false, from);
      }
      const script = inlineScript(command);
      const piped = redirects.flatMap((each) =>
        each.type === "HereDoc" ? each.body.text : each.type === "HereString" ? (each.target?.value ?? []) : [],
      );
      for (const text of script === "stdin" ? piped : script ? [script.value] : []) {
        this.#subshell(from, () => this.script(text, from));
      }
    }
  }

  #add({ typed }: ShellWord, named: string | undefined, writes: boolean, redirected: boolean, from: Positions): void {
    for (const { folder } of from) {
      const path = this.#changesLookup && named?.startsWith("~") ? undefined : pathFrom(folder, named);
      this.files.set(`${writes}${redirected}${path}`, { path, writes, typed, redirected });
    }
  }
}

/** The files that a command line may open. If the line cannot be read, that is any file. */
export function shellFiles(line: string): ShellFile[] {
  const finder = new FileFinder();
  const fits = line.length <= MAX_COMMAND_LENGTH;
  if (fits) finder.script(line, [START]);
  if (fits && finder.complete) return [...finder.files.values()];
  return [true, false].map((writes) => ({ path: undefined, writes, typed: line, redirected: true }));
}
