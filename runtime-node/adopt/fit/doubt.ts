/** Something in a hook's code that may work differently in the sandbox. */
export interface Doubt {
  /** A phrase that follows "it", such as "reads $EDITOR from the environment". */
  what: string;
  /** The offset in the code. */
  at: number;
}

/** A pattern in code, and what a match of it means. */
export type Sign = [pattern: RegExp, what: (match: RegExpExecArray) => string];

/** The doubt of the first sign that the code shows. */
export function firstSign(code: string, signs: readonly Sign[]): Doubt | undefined {
  for (const [pattern, what] of signs) {
    const match = pattern.exec(code);
    if (match) return { what: what(match), at: match.index };
  }
  return undefined;
}

/** Replaces text with spaces, so that the offsets of the code around it stay the same. */
export const blank = (text: string): string => text.replace(/[^\n]/g, " ");
