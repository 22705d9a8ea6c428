// Seeded random trials of grep, sed and awk. For a longer search, set TRIAL_SEED and TRIAL_FACTOR.
import { expect } from "vitest";
import { ours, real, type Trial } from "../compare.js";

/** Makes random choices from a seed. */
export class Dice {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % limit;
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  /** One of the choices. A function is called for its value. */
  pick(...choices) {
    const choice = choices[this.below(choices.length)];
    return typeof choice === "function" ? choice() : choice;
  }

  /** One of the words in a text. */
  word(words: string): string {
    return this.pick(...words.split(" "));
  }

  some(least: number, most: number, make) {
    return Array.from({ length: least + this.below(most - least + 1) }, make);
  }

  /** Short lines from a small alphabet, so that patterns often match. */
  lines(
    most: number,
    pieces = ["a", "a", "b", "b", "c", "ab", "A", " ", " ", "1", "_", "-", ".", "é", "É", "—"],
  ): string {
    const text = this.some(0, most, () => `${this.some(0, 7, () => this.pick(...pieces)).join("")}\n`).join("");
    return this.oneIn(5) ? text.slice(0, -1) : text;
  }

  /** A valid pattern in the basic, extended or Perl syntax. */
  pattern(syntax: "basic" | "extended" | "perl", depth = 2): string {
    const operator = (text: string) => (syntax === "basic" ? text.replace(/[(){}|+?]/g, "\\$&") : text);
    const isPerl = syntax === "perl";
    const atom = () =>
      this.pick(
        () => this.word("a a b b c A 1 é - \\."),
        () => this.word("a b ab . ."),
        () => this.word("[ab] [^a] [a-c] [^[:space:]] [[:upper:]] [[:alpha:]_] [[:punct:]] []a-] [é1] \\w \\W \\s \\S"),
        () => (isPerl ? this.word("\\d \\D \\h [\\w-] \\x61 \\p{Lu} \\Qa.\\E [^\\W_]") : " "),
        () =>
          depth > 0
            ? operator("(") +
              (isPerl ? this.pick("", "?:", "?>", "?i:") : "") +
              this.pattern(syntax, depth - 1) +
              operator(")")
            : "b",
      );
    const repeat = () =>
      operator(this.word("* * + ? {2} {1,2} {0,1} {2,}")) + (isPerl ? this.pick("", "", "?", "+") : "");
    const anchor = () => (isPerl ? this.word("\\b \\B (?=a) (?!b) (?<=a|bc) (?<!\\w) ^ $") : this.word("\\b \\< \\>"));
    // glibc gets anchors wrong inside groups that repeat, so they stay at the top.
    const piece = () =>
      this.oneIn(10) && (isPerl || depth === 2) ? anchor() : atom() + (this.oneIn(3) ? repeat() : "");
    const edge = (sign: string) => (depth === 2 && this.oneIn(7) ? sign : "");
    const branch = () => edge("^") + this.some(1, 3, piece).join("") + edge("$");
    return this.some(1, this.pick(1, 1, 3), branch).join(operator("|"));
  }
}

/** Expects the same status, output and files from ours and from the machine's program, in every trial. */
export async function expectAllSame(trials: Trial[]): Promise<void> {
  const differences = [];
  for (const trial of trials) {
    const [got, wanted] = [await ours(trial), await real(trial)];
    const [mine, theirs] = [got, wanted].map(({ status, stdout, files, missing, failure }) =>
      JSON.stringify({
        status,
        stdout,
        missing,
        failure,
        files: JSON.stringify(got.files) === JSON.stringify(wanted.files) || files,
      }),
    );
    if (mine !== theirs)
      differences.push(`${JSON.stringify(trial)}\n  ours ${mine} ${got.stderr}\n  real ${theirs} ${wanted.stderr}`);
  }
  if (differences.length > 0)
    expect.fail(`${differences.length} of ${trials.length} differ:\n${differences.slice(0, 12).join("\n")}`);
}

/** Makes `count` trials. Every fifth or so runs in the C locale. */
export function randomTrials(count: number, make: (dice: Dice) => Trial): Trial[] {
  const dice = new Dice(Number(process.env.TRIAL_SEED ?? 1));
  return Array.from({ length: count * Number(process.env.TRIAL_FACTOR ?? 1) }, () => ({
    env: dice.oneIn(5) ? { LC_ALL: "C" } : undefined,
    ...make(dice),
  }));
}
