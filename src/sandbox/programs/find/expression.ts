import type { Bytes } from "../../system/bytes.js";
import type { Task } from "../../system/scheduler.js";
import { fail, lack } from "../gnu/messages.js";
import { ACTIONS } from "./actions.js";
import type { Search, Test, Visit } from "./search.js";
import { TESTS } from "./tests.js";

/** What GNU find has and this one lacks. */
const LACKING =
  /^-(-?help|-?version|f?ls|fprint[0f]?|fstype|[ug]id|user|group|nouser|nogroup|inum|links|used|context|ok(dir)?|files0-from|[ac]newer|newer[aBcm][aBcmt])$/;
const MAX_DEPTH = 200;

/** Runs a test. */
export function* holds(test: Test, visit: Visit): Task<boolean> {
  const result = test(visit);
  return typeof result === "boolean" ? result : yield* result;
}

/** From the loosest to the tightest: the spellings of each operator, and the result that ends a chain of it. */
const LEVELS: [string[], boolean?][] = [[[","]], [["-o", "-or"], true], [["-a", "-and"], false]];

/** Reads find's expression. The options in it change the search. */
export function readExpression(search: Search, words: readonly Bytes[]): Test {
  const { context } = search;
  let at = 0;

  function primary(depth: number): Test {
    if (depth > MAX_DEPTH) context.meter.stop("limit", `exceeded the limit of ${MAX_DEPTH} nested expressions in find`);
    const word = words[at++] ?? fail(`expected an expression after '${words[at - 2]}'`);
    if (word === "!" || word === "-not") {
      const test = primary(depth + 1);
      return function* (visit) {
        return !(yield* holds(test, visit));
      };
    }
    if (word === "(") {
      const test = chain(0, depth + 1);
      return words[at++] === ")"
        ? test
        : fail("invalid expression; I was expecting to find a ')' somewhere but did not see one.");
    }
    const next = () => words[at++] ?? fail(`missing argument to \`${word}'`);
    const read = TESTS.get(word) ?? ACTIONS.get(word);
    search.hasAction ||= ACTIONS.has(word);
    if (read) return read(search, next, word);
    if (LACKING.test(word)) lack(`find ${word}`);
    if (/^([),]|-(o|or|a|and))$/.test(word)) fail(`invalid expression; expected an expression before '${word}'`);
    fail(word.startsWith("-") ? `unknown predicate \`${word}'` : `paths must precede expression: \`${word}'`);
  }

  function chain(level: number, depth: number): Test {
    const [spellings, decisive] = LEVELS[level] ?? [];
    if (!spellings) return primary(depth);
    const tests = [chain(level + 1, depth)];
    for (let word = words[at]; word !== undefined; word = words[at]) {
      if (spellings.includes(word)) at++;
      // Two tests side by side are joined by "and".
      else if (decisive !== false || /^([),]|-or?)$/.test(word)) break;
      tests.push(chain(level + 1, depth));
    }
    if (tests.length === 1) return tests[0] as Test;
    return function* (visit) {
      let result = false;
      for (const test of tests) {
        context.step(2);
        result = yield* holds(test, visit);
        if (result === decisive || search.hasQuit) break;
      }
      return result;
    };
  }

  const test = words.length > 0 ? chain(0, 0) : () => true;
  return at < words.length ? fail("you have too many ')'") : test;
}
