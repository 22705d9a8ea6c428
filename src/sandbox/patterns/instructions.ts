// Compiles a pattern's tree to the instructions that the backtracking matcher runs.
import { Unsupported } from "../system/errors.js";
import { CharacterSet } from "./characters.js";
import { type Assertion, AT_END, type Node } from "./tree.js";

/** What an instruction does. */
export enum Op {
  /** Ends the pattern, or the body of a lookaround or an atomic group. */
  Match,
  Text,
  /** Takes as many characters of a set as it can, from `least` to `most`. */
  Run,
  /** Tries each of `options` in turn. */
  Choice,
  /** Keeps the position in a slot. */
  Save,
  /** Ends a round of a loop. It goes on at `body` if the round took nothing. */
  Round,
  Assert,
  Ahead,
  NotAhead,
  Atomic,
  Back,
  Reference,
}

/** Stands for the end of the text where a byte is expected. */
export const END = 256;

const MAX_INSTRUCTIONS = 100_000;
const NOTHING = new CharacterSet(() => false);

/** Every instruction has every field, so that the matcher's loop sees one shape. */
export class Instruction {
  next: Instruction = this;
  body: Instruction | undefined;
  text = "";
  set = NOTHING;
  holds: Assertion = AT_END;
  least = 0;
  most = 0;
  slot = 0;
  ignoreCase = false;
  options: Instruction[] = [];
  /** The different lists of options that can start with a byte, and for each byte that was met, its list's place plus 1. */
  viable: Instruction[][] = [];
  viableAt: Uint8Array | undefined;
  /** Its place in the matcher's record of what was tried, or -1 if it has none. */
  memo = -1;

  constructor(
    readonly op: Op,
    readonly id: number,
  ) {}
}

function someNode(node: Node, test: (node: Node) => boolean): boolean {
  if (test(node)) return true;
  return "parts" in node
    ? node.parts.some((part) => someNode(part, test))
    : "body" in node && someNode(node.body, test);
}

function canBeEmpty(node: Node): boolean {
  if (node.kind === "sequence") return node.parts.every(canBeEmpty);
  if (node.kind === "choice") return node.parts.some(canBeEmpty);
  if (node.kind === "group" || node.kind === "repeat") return ("least" in node && !node.least) || canBeEmpty(node.body);
  return node.kind !== "text" && node.kind !== "set";
}

/** A compiled pattern. Runs share it, so it holds nothing of a search. */
export class Instructions {
  readonly all: Instruction[] = [];
  readonly start: Instruction;
  /** Two for the match and for each group. */
  readonly spanCount: number;
  /** The spans, then one for each loop whose body can be empty. */
  slotCount: number;
  memoCount = 0;
  /** Whether what follows a position depends on nothing but the position, so that it need not be tried twice. */
  #isMemoized: boolean;
  readonly hasReferences: boolean;
  readonly #takesEmptyRounds: boolean;
  #work = 0;

  constructor(
    tree: Node,
    groupCount: number,
    readonly utf8: boolean,
    isPerl: boolean,
  ) {
    this.slotCount = this.spanCount = 2 * groupCount + 2;
    this.hasReferences = someNode(tree, (node) => node.kind === "reference");
    this.#isMemoized = !this.hasReferences;
    this.#takesEmptyRounds = isPerl || this.hasReferences;
    this.start = this.#compile(tree, this.#add(Op.Match, {}));
  }

  /** False if no match of `first` and what follows it can start with `byte`. It gives up, with true, after `steps`. */
  canStart(first: Instruction, byte: number, steps: number): boolean {
    const pending = [first];
    for (let each = pending.pop(); each; each = pending.pop()) {
      const { op } = each;
      steps -= 1 + each.options.length;
      if (steps < 0 || op === Op.Match || op === Op.Back || op === Op.Reference || op === Op.Atomic) return true;
      if (op === Op.Text && each.text.charCodeAt(0) === byte) return true;
      if (op === Op.Run && byte !== END && ((this.utf8 && byte >= 0x80) || each.set.has(byte))) return true;
      if (op === Op.Text || each.least > 0 || (op === Op.Assert && each.holds === AT_END && byte !== END)) continue;
      pending.push(...(op === Op.Choice ? each.options : [each.next]));
      if (op === Op.Round && each.body) pending.push(each.body);
    }
    return false;
  }

  #add(op: Op, fields: Partial<Instruction>): Instruction {
    const instruction = Object.assign(new Instruction(op, this.all.length), fields);
    if (this.#isMemoized && (op === Op.Choice || instruction.most > instruction.least))
      instruction.memo = this.memoCount++;
    this.all.push(instruction);
    return instruction;
  }

  #compile(node: Node, next: Instruction): Instruction {
    if (this.#work++ > MAX_INSTRUCTIONS) throw new Unsupported("a pattern this large");
    switch (node.kind) {
      case "text":
        return this.#add(Op.Text, { next, text: node.text });
      case "set":
        return this.#add(Op.Run, { next, set: node.set, least: 1, most: 1 });
      case "assert":
        return this.#add(Op.Assert, { next, holds: node.holds });
      case "sequence":
        return node.parts.reduceRight((rest: Instruction, part) => this.#compile(part, rest), next);
      case "choice":
        return this.#add(Op.Choice, { options: node.parts.map((part) => this.#compile(part, next)) });
      case "group": {
        const slot = 2 * node.index;
        return this.#add(Op.Save, {
          slot,
          next: this.#compile(node.body, this.#add(Op.Save, { slot: slot + 1, next })),
        });
      }
      case "repeat":
        return this.#repeat(node, next);
      case "keep":
        return this.#add(Op.Save, { next });
      case "back":
        return this.#add(Op.Back, { next, least: node.characters });
      case "reference":
        return this.#add(Op.Reference, { next, slot: 2 * node.index, ignoreCase: node.ignoreCase });
      default: {
        const wasMemoized = this.#isMemoized;
        this.#isMemoized = false;
        const body = this.#compile(node.body, this.#add(Op.Match, {}));
        this.#isMemoized = wasMemoized;
        return this.#add({ ahead: Op.Ahead, "not-ahead": Op.NotAhead, atomic: Op.Atomic }[node.kind], { next, body });
      }
    }
  }

  #repeat({ body, least, most, lazy }: Node & { kind: "repeat" }, next: Instruction): Instruction {
    const code = body.kind === "text" && body.text.length === 1 && body.text < "\x80" ? body.text.charCodeAt(0) : -1;
    const set = body.kind === "set" ? body.set : code >= 0 && new CharacterSet((each) => each === code);
    if (set && !lazy) {
      if (most < Infinity) return this.#add(Op.Run, { next, set, least, most });
      const rest = this.#add(Op.Run, { next, set, most });
      return least > 0 ? this.#add(Op.Run, { next: rest, set, least, most: least }) : rest;
    }
    const either = (more: Instruction) => (lazy ? [next, more] : [more, next]);
    let first = next;
    if (most === Infinity) {
      first = this.#add(Op.Choice, {});
      first.options = either(this.#round(body, first, next));
    } else {
      for (let count = least; count < most; count++) {
        first = this.#add(Op.Choice, { options: either(this.#compile(body, first)) });
      }
    }
    for (let count = 0; count < least; count++) first = this.#compile(body, first);
    return first;
  }

  #round(body: Node, loop: Instruction, exit: Instruction): Instruction {
    if (!canBeEmpty(body)) return this.#compile(body, loop);
    const slot = this.slotCount++;
    const end = this.#add(Op.Round, { slot, next: loop, body: this.#takesEmptyRounds ? exit : undefined });
    return this.#add(Op.Save, { slot, next: this.#compile(body, end) });
  }
}
