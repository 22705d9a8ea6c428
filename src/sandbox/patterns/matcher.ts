import type { Meter } from "../meter.js";
import { codeAt, startOfCharacter, widthOf } from "./characters.js";
import { END, type Instruction, type Instructions, Op } from "./instructions.js";

/** How many instructions take as long as one of the meter's steps. */
const INSTRUCTIONS_PER_STEP = 8;
const INSTRUCTIONS_PER_CHARGE = 4096;
/** A search that ends sooner does not pay for a record of what it tried. */
const MEMO_AFTER = 512;
const NO_STACK = new Int32Array(0);
const NO_MEMO = new Uint8Array(0);

/**
 * Runs a pattern by backtracking, and counts its steps. The host's own engine could not be stopped.
 *
 * A longer search records which instruction it tried at which position and tries none twice, so its time is linear in
 * the text unless the pattern has back references or lookarounds.
 */
export class Matcher {
  /** Where the match and its groups start and end. */
  found: number[] = [];
  readonly #slots: number[];
  /** Three numbers for each thing to go back to: an instruction, a position, and what is left to try there. */
  #stack = NO_STACK;
  #top = 0;
  #firstSaved = 0;
  #text = "";
  #count = 0;
  #charged = 0;
  #memo = NO_MEMO;
  /** The first and the last position that the record covers. */
  #memoStart = 0;
  #memoEnd = 0;

  constructor(
    private readonly code: Instructions,
    private readonly fold: (code: number) => number,
    private readonly meter: Meter,
  ) {
    this.#slots = Array(code.slotCount).fill(-1);
  }

  /** Starts a search. One that only asks whether there is a match needs no groups, and so less memory. */
  open(text: string, needsGroups: boolean): void {
    this.#firstSaved = needsGroups || this.code.hasReferences ? 0 : this.code.spanCount;
    this.#text = text;
    this.#count = this.#charged = this.#top = 0;
    this.#memoEnd = -1;
  }

  /** Ends a search, which also passed over `bytes`, and lets go of its memory. */
  close(bytes: number): void {
    this.#count += 8 + bytes / 4;
    this.#charge();
    this.#text = "";
    this.#memo = NO_MEMO;
    if (this.#stack.length > INSTRUCTIONS_PER_CHARGE) this.#stack = NO_STACK;
  }

  /** Whether a match starts at `start`. Within a search, each start must come after the last. */
  matchesAt(start: number, longest: boolean): boolean {
    if (start > this.#memoEnd) {
      if (this.#memo !== NO_MEMO)
        this.#memo.fill(0, 0, (((this.#memoEnd - this.#memoStart + 1) * this.code.memoCount) >>> 3) + 1);
      this.#memoStart = this.#memoEnd = start;
    }
    for (let slot = 1; slot < this.code.spanCount; slot++) this.#slots[slot] = -1;
    this.#count += this.code.spanCount >> 3;
    this.#slots[0] = start;
    return this.#run(this.code.start, start, longest, true) >= 0;
  }

  #charge(): void {
    this.meter.step((this.#count - this.#charged) / INSTRUCTIONS_PER_STEP);
    this.#charged = this.#count;
  }

  #push(instruction: Instruction, at: number, rest: number): void {
    if (this.#top === this.#stack.length) {
      const length = 3 * ((this.#top >> 1) + 5);
      this.meter.allow(4 * length + this.#memo.length);
      const larger = new Int32Array(length);
      larger.set(this.#stack);
      this.#stack = larger;
    }
    this.#stack[this.#top++] = instruction.id;
    this.#stack[this.#top++] = at;
    this.#stack[this.#top++] = rest;
  }

  /** Records that an instruction was tried at a position, and tells whether it had been before. */
  #wasTried(memo: number, at: number): boolean {
    const bit = (at - this.#memoStart) * this.code.memoCount + memo;
    const byte = Math.floor(bit / 8);
    if (byte >= this.#memo.length) {
      this.meter.allow(2 * byte + this.#stack.byteLength);
      const larger = new Uint8Array(2 * byte + 64);
      larger.set(this.#memo);
      this.#memo = larger;
      this.#count += byte / 16;
    }
    if (at > this.#memoEnd) this.#memoEnd = at;
    const before = this.#memo[byte] as number;
    this.#memo[byte] = before | (1 << (bit & 7));
    return before === this.#memo[byte];
  }

  /** Takes the characters of a `Run`, and gives the position after them or -1. */
  #take(run: Instruction, start: number): number {
    const { set, least, most } = run;
    const text = this.#text;
    const isRecorded = run.memo >= 0 && this.#count > MEMO_AFTER;
    if (isRecorded && this.#wasTried(run.memo, start)) return -1;
    const recordsEach = isRecorded && most === Infinity;
    let at = start;
    let shortest = start;
    let taken = 0;
    while (taken < most && at < text.length) {
      let code = text.charCodeAt(at);
      let end = at + 1;
      if (code >= 0x80 && this.code.utf8) {
        code = codeAt(text, at);
        end = at + widthOf(code);
        this.#count += 4 * set.cost;
      }
      if (!set.has(code) || (recordsEach && this.#wasTried(run.memo, end))) break;
      at = end;
      if (++taken === least) shortest = at;
    }
    this.#count += taken >> 1;
    if (taken < least) return -1;
    if (at > shortest) this.#push(run, at, shortest);
    return at;
  }

  /** Takes the option of a `Choice` that has this place among those that can start here. */
  #choose(choice: Instruction, at: number, index: number): Instruction | undefined {
    const byte = at < this.#text.length ? this.#text.charCodeAt(at) : END;
    const place = choice.viableAt?.[byte];
    const viable = place ? (choice.viable[place - 1] as Instruction[]) : this.#findViable(choice, byte);
    if (index + 1 < viable.length) this.#push(choice, at, index + 1);
    return viable[index];
  }

  #findViable(choice: Instruction, byte: number): Instruction[] {
    const viable = choice.options.filter((option) => this.code.canStart(option, byte, 16));
    const isSame = (list: Instruction[]) =>
      list.length === viable.length && list.every((each, at) => each === viable[at]);
    this.#count += 16 * choice.options.length + choice.viable.length;
    choice.viableAt ??= new Uint8Array(END + 1);
    const place = choice.viable.findIndex(isSame) + 1;
    choice.viableAt[byte] = place || (choice.viable.length < 255 ? choice.viable.push(viable) : 0);
    return viable;
  }

  /** Takes the text of a group once more, and gives the position after it or -1. */
  #repeatGroup({ slot, ignoreCase }: Instruction, start: number): number {
    const text = this.#text;
    const [from = -1, to = -1] = [this.#slots[slot], this.#slots[slot + 1]];
    if (from < 0 || to < from) return -1;
    this.#count += to - from;
    if (!ignoreCase) return text.startsWith(text.slice(from, to), start) ? start + to - from : -1;
    const { utf8 } = this.code;
    let at = start;
    for (let other = from; other < to; ) {
      const [given, wanted] = utf8
        ? [codeAt(text, at), codeAt(text, other)]
        : [text.charCodeAt(at), text.charCodeAt(other)];
      if (at >= text.length || this.fold(given) !== this.fold(wanted)) return -1;
      at += utf8 ? widthOf(given) : 1;
      other += utf8 ? widthOf(wanted) : 1;
    }
    return at;
  }

  #stepBack(at: number): number {
    return this.code.utf8 && at > 0 ? startOfCharacter(this.#text, at - 1) : at - 1;
  }

  /** Runs the body of a lookaround or an atomic group. Of what it leaves to go back to, only its groups are kept. */
  #runOnce(body: Instruction, at: number): number {
    const base = this.#top;
    const end = this.#run(body, at, false, false);
    const top = this.#top;
    this.#top = base;
    for (let index = base; index < top; index += 3) {
      const instruction = this.code.all[this.#stack[index] as number] as Instruction;
      if (instruction.op === Op.Save) this.#push(instruction, this.#stack[index + 1] as number, 0);
    }
    return end;
  }

  /** Gives where the match ends, or -1. */
  #run(first: Instruction, start: number, longest: boolean, isWhole: boolean): number {
    const text = this.#text;
    const slots = this.#slots;
    const base = this.#top;
    let best = -1;
    let at = start;
    for (let current: Instruction | undefined = first; ; ) {
      if (++this.#count - this.#charged > INSTRUCTIONS_PER_CHARGE) this.#charge();
      if (current === undefined || at < 0) {
        if (this.#top === base) return best;
        const rest = this.#stack[--this.#top] as number;
        at = this.#stack[--this.#top] as number;
        const undone = this.code.all[this.#stack[--this.#top] as number] as Instruction;
        if (undone.op === Op.Save) {
          slots[undone.slot] = at;
          at = -1;
        } else if (undone.op === Op.Choice) current = this.#choose(undone, at, rest);
        else {
          at = this.#stepBack(at);
          if (at > rest) this.#push(undone, at, rest);
          current = undone.next;
        }
        continue;
      }
      const instruction: Instruction = current;
      current = instruction.next;
      switch (instruction.op) {
        case Op.Text:
          this.#count += instruction.text.length >> 3;
          at = text.startsWith(instruction.text, at) ? at + instruction.text.length : -1;
          break;
        case Op.Run:
          at = this.#take(instruction, at);
          break;
        case Op.Choice: {
          const isRecorded = instruction.memo >= 0 && this.#count > MEMO_AFTER;
          current = isRecorded && this.#wasTried(instruction.memo, at) ? undefined : this.#choose(instruction, at, 0);
          break;
        }
        case Op.Save:
          if (instruction.slot < this.#firstSaved) break;
          // With nothing to go back to, a failure ends this attempt, and the next one clears the slots.
          if (this.#top > 0 || !isWhole) this.#push(instruction, slots[instruction.slot] as number, 0);
          slots[instruction.slot] = at;
          break;
        case Op.Round:
          if (slots[instruction.slot] === at) current = instruction.body;
          break;
        case Op.Assert:
          if (!instruction.holds(text, at)) at = -1;
          break;
        case Op.Atomic:
          at = this.#runOnce(instruction.body as Instruction, at);
          break;
        case Op.Ahead:
        case Op.NotAhead:
          if (this.#runOnce(instruction.body as Instruction, at) < 0 === (instruction.op === Op.Ahead)) at = -1;
          break;
        case Op.Back:
          this.#count += instruction.least;
          for (let count = 0; count < instruction.least; count++) at = this.#stepBack(at);
          break;
        case Op.Reference:
          at = this.#repeatGroup(instruction, at);
          break;
        case Op.Match:
          if (isWhole && at > best) {
            this.#count += slots.length >> 3;
            this.found = slots.slice(0, this.code.spanCount);
            this.found[1] = at;
          }
          best = Math.max(best, at);
          if (!longest || at === text.length) return best;
          at = -1;
      }
    }
  }
}
