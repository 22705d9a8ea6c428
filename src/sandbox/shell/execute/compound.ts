// Loops, `if` and `case`.
import type { ArithmeticFor, Case, CompoundList, For, If, While } from "unbash";
import type { Bytes } from "../../system/bytes.js";
import type { Task } from "../../system/scheduler.js";
import { BadSyntax, LoopJump, ShellError } from "../control.js";
import { wildcardOf } from "../expand/operations.js";
import { assertNoGroup, expandArithmetic, expandPattern, expandText, expandWords } from "../expand/words.js";
import { assign, isName } from "../state/access.js";
import type { Shell } from "../state/shell.js";
import { arithmeticPieces, type Piece, piecesOf } from "../syntax/word.js";

/** Runs a list. With `tested`, a failure in it is an answer and not an error. */
type RunList = (shell: Shell, list: CompoundList, tested?: boolean) => Task<number>;

/** Evaluates the expression of `((…))`. Returns `undefined`, after a message, if it is invalid. */
export function* tryArithmetic(shell: Shell, pieces: Piece[]): Task<bigint | undefined> {
  try {
    return yield* expandArithmetic(shell, pieces);
  } catch (error) {
    if (!(error instanceof ShellError) || error.fatal) throw error;
    shell.warn(`((: ${error.message}`);
    return undefined;
  }
}

/** `next` prepares each round. It returns true to go on, false to end the loop, or a status to fail with. */
function* runLoop(
  shell: Shell,
  body: CompoundList,
  run: RunList,
  next: () => Task<boolean | number> | boolean | number,
) {
  let status = 0;
  shell.loops++;
  try {
    for (;;) {
      try {
        const prepared = next();
        const goesOn = typeof prepared === "object" ? yield* prepared : prepared;
        if (goesOn !== true) return goesOn || status;
        status = yield* run(shell, body);
      } catch (error) {
        if (!(error instanceof LoopJump) || --error.levels > 0) throw error;
        status = error.status;
        shell.status = status;
        if (!error.continues) return status;
        // A jump skips the pause that follows each statement.
        if (shell.meter.step(20)) yield* shell.pause();
      }
    }
  } finally {
    shell.loops--;
  }
}

/** `while` and `until`. */
export function runWhile(shell: Shell, { kind, clause, body }: While, run: RunList): Task<number> {
  return runLoop(shell, body, run, function* () {
    return ((yield* run(shell, clause, true)) === 0) === (kind === "while");
  });
}

/** `for name in words`. */
export function* runFor(shell: Shell, { name: { text: name }, wordlist, body }: For, run: RunList): Task<number> {
  if (!isName(name)) {
    shell.warn(`\`${name}': not a valid identifier`);
    return 1;
  }
  const values = wordlist ? yield* expandWords(shell, wordlist) : shell.args;
  const bytes = values.reduce((sum, value) => sum + value.length + 8, 0);
  let index = 0;
  const next = () => {
    const value = values[index++];
    if (value === undefined) return false;
    const { variables } = shell;
    try {
      if (variables.get(name)?.flags.includes("n")) variables.setValue(variables.writable(name), value);
      else assign(shell, { name }, value);
      return true;
    } catch (error) {
      if (!(error instanceof ShellError)) throw error;
      shell.warn(error.message);
      return 1;
    }
  };
  try {
    shell.variables.hold(bytes);
    return yield* runLoop(shell, body, run, next);
  } finally {
    shell.variables.hold(-bytes);
  }
}

/** The three expressions of `for ((…))` as they were written. The tree has them only parsed. */
function headerOf(text: Bytes): Bytes[] {
  const parts: Bytes[] = [];
  let start = text.indexOf("((") + 2;
  let depth = 0;
  for (let at = start; at < text.length && depth >= 0; at++) {
    const char = text[at];
    depth += char === "(" || char === "{" ? 1 : char === ")" || char === "}" ? -1 : 0;
    if (depth >= 0 && (depth > 0 || char !== ";")) continue;
    parts.push(text.slice(start, at));
    start = at + 1;
  }
  if (parts.length !== 3) throw new BadSyntax("arithmetic expression required");
  return parts.map((part, index) => (index === 1 && part.trim() === "" ? "1" : part));
}

/** `for ((first; test; update))`. */
export function runArithmeticFor(shell: Shell, { pos, body }: ArithmeticFor, run: RunList): Task<number> {
  const [first = [], test = [], update = []] = headerOf(shell.source.text.slice(pos, body.pos)).map(arithmeticPieces);
  const { position } = shell;
  let step = first;
  return runLoop(shell, body, run, function* () {
    shell.position = position;
    const value = (yield* tryArithmetic(shell, step)) === undefined ? undefined : yield* tryArithmetic(shell, test);
    step = update;
    return value === undefined ? 1 : value !== 0n;
  });
}

/** `if`. */
export function* runIf(shell: Shell, node: If, run: RunList): Task<number> {
  for (const branch of [node, ...node.elif]) {
    if ((yield* run(shell, branch.clause, true)) === 0) return yield* run(shell, branch.then);
  }
  return node.else ? yield* run(shell, node.else) : 0;
}

/** `case`. */
export function* runCase(shell: Shell, { word, items }: Case, run: RunList): Task<number> {
  const text = yield* expandText(shell, piecesOf(word));
  let status = 0;
  let matches = false;
  for (const { pattern, body, terminator } of items) {
    for (const choice of pattern) {
      assertNoGroup(shell, piecesOf(choice));
      matches ||= wildcardOf(shell, yield* expandPattern(shell, choice), true).matches(text);
    }
    if (!matches) continue;
    status = yield* run(shell, body);
    if (terminator !== ";&" && terminator !== ";;&") break;
    matches = terminator === ";&";
  }
  return status;
}
