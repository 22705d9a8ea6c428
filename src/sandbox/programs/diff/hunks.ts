import type { Change } from "./compare.js";

/** The lines of two files. Each has its newline, if it had one. */
type Files = [string[], string[]];

/** Changes that are printed together, and the lines that they span with their context. */
export interface Hunk extends Change {
  changes: Change[];
}

/** Groups the changes whose contexts touch, and drops the groups that have only ignored changes. */
export function hunksOf(
  files: Files,
  changes: Change[],
  context: number,
  isIgnored: (change: Change) => boolean,
): Hunk[] {
  const hunks: Hunk[] = [];
  let lastEnd = -Infinity;
  for (const change of changes) {
    const { from, to } = change;
    if (from[0] - lastEnd > (isIgnored(change) ? context - 1 : 2 * context)) {
      hunks.push({ from: [Math.max(0, from[0] - context), Math.max(0, from[1] - context)], to, changes: [] });
    }
    const hunk = hunks.at(-1) as Hunk;
    hunk.changes.push(change);
    hunk.to = [Math.min(files[0].length, to[0] + context), Math.min(files[1].length, to[1] + context)];
    lastEnd = to[0];
  }
  return hunks.filter((hunk) => !hunk.changes.every(isIgnored));
}

function marked(mark: string, lines: string[], from: number, to: number): string {
  const text = lines.slice(from, to).reduce((all, line) => all + mark + line, "");
  return to > from && !lines[to - 1]?.endsWith("\n") ? `${text}\n\\ No newline at end of file\n` : text;
}

type Side = 0 | 1;
const isEmpty = ({ from, to }: Change, side: Side) => from[side] === to[side];
const range = ({ from, to }: Change, side: Side) => (to[side] - from[side] > 1 ? `${from[side] + 1},` : "") + to[side];

/** Prints a hunk in each of diff's formats. */
export const FORMATS = {
  normal(files: Files, hunk: Hunk): string {
    const letter = isEmpty(hunk, 0) ? "a" : isEmpty(hunk, 1) ? "d" : "c";
    const part = (side: Side) => marked(side ? "> " : "< ", files[side], hunk.from[side], hunk.to[side]);
    return `${range(hunk, 0)}${letter}${range(hunk, 1)}\n${part(0)}${letter === "c" ? "---\n" : ""}${part(1)}`;
  },

  unified([old, now]: Files, hunk: Hunk): string {
    const span = (side: Side) => {
      const count = hunk.to[side] - hunk.from[side];
      return count === 1 ? hunk.to[side] : `${hunk.from[side] + (count ? 1 : 0)},${count}`;
    };
    let [text, at] = [`@@ -${span(0)} +${span(1)} @@\n`, hunk.from[0]];
    for (const { from, to } of hunk.changes) {
      text += marked(" ", old, at, from[0]) + marked("-", old, from[0], to[0]) + marked("+", now, from[1], to[1]);
      at = to[0];
    }
    return text + marked(" ", old, at, hunk.to[0]);
  },

  context(files: Files, hunk: Hunk): string {
    const part = (side: Side) => {
      if (hunk.changes.every((change) => isEmpty(change, side))) return "";
      let [text, at] = ["", hunk.from[side]];
      for (const change of hunk.changes) {
        const mark = isEmpty(change, 0) ? "+ " : isEmpty(change, 1) ? "- " : "! ";
        text += marked("  ", files[side], at, change.from[side]);
        at = change.to[side];
        text += marked(mark, files[side], change.from[side], at);
      }
      return text + marked("  ", files[side], at, hunk.to[side]);
    };
    return `***************\n*** ${range(hunk, 0)} ****\n${part(0)}--- ${range(hunk, 1)} ----\n${part(1)}`;
  },
};
