// Two files often have several shortest edit scripts. The steps here pick the one that GNU diff prints.

/** Lines `from` up to `to` of each file, counted from 0: the first file's are replaced by the second's. */
export interface Change {
  from: [number, number];
  to: [number, number];
}

/** Charges for a number of steps. */
type Spend = (steps: number) => void;

/** From this many edits on, GNU diff settles for a script that may not be the shortest. */
const MAX_COST = 4096;

/** Thrown where two files differ in so many lines that GNU diff's result is no longer a shortest script. */
export class TooDifferent {}

const roughRoot = (number: number) => (number < 4 ? 1 : 2 ** Math.floor(Math.log2(number) / 2));

/** Keeps the frequent lines at the start of a run of marks, up to where the unmatched lines are dense. */
function keepEdge(marks: string): string {
  const ends = [marks.indexOf("uuu"), marks.indexOf("u", 8), marks.length];
  const end = Math.min(...ends.filter((at) => at >= 0));
  return marks.slice(0, end).replaceAll("f", "k") + marks.slice(end);
}

const reversed = (marks: string) => [...marks].reverse().join("");

/**
 * The places of the lines that are worth comparing. A line that the other file lacks (`u`) is not, nor is a line that is
 * very frequent there (`f`) and lies among such lines. All others are kept (`k`).
 */
function candidates(lines: number[], other: number[]): number[] {
  const counts = new Map<number, number>();
  for (const line of other) counts.set(line, (counts.get(line) ?? 0) + 1);
  const many = 5 * roughRoot(Math.floor(lines.length / 64));
  const marks = lines.map((line) => (counts.has(line) ? ((counts.get(line) ?? 0) > many ? "f" : "k") : "u")).join("");
  const settled = marks.replace(/u[uf]*|f/g, (typed) => {
    const run = typed.slice(0, typed.lastIndexOf("u") + 1);
    const longest = (run.split("f").length - 1) * 4 > run.length ? 0 : roughRoot(run.length >> 2);
    const thinned = run.replace(/f+/g, (part) => (part.length > longest ? "k".repeat(part.length) : part));
    return reversed(keepEdge(reversed(keepEdge(thinned)))).padEnd(typed.length, "k");
  });
  return [...lines.keys()].filter((at) => settled[at] === "k");
}

/** Myers' algorithm in linear space. It calls `match` for each pair of lines in a longest common subsequence. */
function align(a: number[], b: number[], match: (x: number, y: number) => void, spend: Spend): void {
  const zero = b.length + 1;
  const forward = new Int32Array(a.length + b.length + 3);
  const backward = new Int32Array(forward.length);
  const reach = (ends: Int32Array, diagonal: number) => ends[zero + diagonal] as number;

  /** A point on a shortest path through a box, where the searches from its two corners meet. */
  function middle(left: number, top: number, right: number, bottom: number): [number, number] {
    const [start, end] = [left - top, right - bottom];
    const isOdd = ((start - end) & 1) === 1;
    /** The lowest and the highest diagonal in the box that `cost` edits lead to. */
    const span = (center: number, cost: number): [number, number] => [
      Math.max(center - cost, left - bottom + ((center - cost - left + bottom) & 1)),
      Math.min(center + cost, right - top - ((center + cost - right + top) & 1)),
    ];
    forward[zero + start] = left;
    backward[zero + end] = right;
    for (let cost = 1; cost <= MAX_COST; cost++) {
      const [[low, high], [lastLow, lastHigh]] = [span(start, cost), span(start, cost - 1)];
      const [[backLow, backHigh], [lastBackLow, lastBackHigh]] = [span(end, cost), span(end, cost - 1)];
      let steps = 2 * cost;
      for (let k = high; k >= low; k -= 2) {
        let x = Math.max(k > lastLow ? reach(forward, k - 1) + 1 : -1, k < lastHigh ? reach(forward, k + 1) : -1);
        for (; x < right && x - k < bottom && a[x] === b[x - k]; x++) steps++;
        forward[zero + k] = x;
        if (isOdd && k >= lastBackLow && k <= lastBackHigh && reach(backward, k) <= x) return [x, x - k];
      }
      for (let k = backHigh; k >= backLow; k -= 2) {
        const below = k > lastBackLow ? reach(backward, k - 1) : Infinity;
        let x = Math.min(below, k < lastBackHigh ? reach(backward, k + 1) - 1 : Infinity);
        for (; x > left && x - k > top && a[x - 1] === b[x - k - 1]; x--) steps++;
        backward[zero + k] = x;
        if (!isOdd && k >= low && k <= high && x <= reach(forward, k)) return [x, x - k];
      }
      spend(steps / 8);
    }
    throw new TooDifferent();
  }

  function solve(left: number, top: number, right: number, bottom: number): void {
    spend((right - left + bottom - top) / 8);
    while (left < right && top < bottom && a[left] === b[top]) match(left++, top++);
    while (left < right && top < bottom && a[right - 1] === b[bottom - 1]) match(--right, --bottom);
    if (left === right || top === bottom) return;
    const [x, y] = middle(left, top, right, bottom);
    solve(left, top, x, y);
    solve(x, y, right, bottom);
  }
  solve(0, 0, a.length, b.length);
}

/**
 * Slides each run of changed lines over equal lines, so that it joins its neighbours. It then lies opposite a change of
 * the other file if it can, and else as far down as it can.
 */
function slide(lines: number[], changed: Uint8Array, otherChanged: Uint8Array, spend: Spend): void {
  /** Whether the other file has a change after its first `n` unchanged lines. */
  const opposite = [false];
  for (const isChanged of otherChanged) {
    if (isChanged) opposite[opposite.length - 1] = true;
    else opposite.push(false);
  }
  for (let end = 0, unchanged = 0; end < lines.length; ) {
    if (!changed[end]) {
      end++;
      unchanged++;
      continue;
    }
    let start = end;
    while (changed[end]) end++;
    const up = () => {
      changed[--start] = 1;
      changed[--end] = 0;
      unchanged--;
    };
    let best = Infinity;
    for (let length = 0; length !== end - start; ) {
      length = end - start;
      while (start > 0 && lines[start - 1] === lines[end - 1]) {
        up();
        while (changed[start - 1]) start--;
      }
      best = opposite[unchanged] ? end : Infinity;
      while (end < lines.length && lines[start] === lines[end]) {
        spend(1);
        changed[start++] = 0;
        changed[end++] = 1;
        while (changed[end]) end++;
        if (opposite[++unchanged]) best = end;
      }
    }
    while (best < end) up();
  }
}

/**
 * The changes between two lists of lines. Lines are equal where `keyOf` gives the same text. Of the identical lines at
 * the two ends, only `horizon` take part.
 */
export function compareLines(
  [first, second]: [string[], string[]],
  keyOf: (line: string) => string,
  horizon: number,
  spend: Spend,
): Change[] {
  const shorter = Math.min(first.length, second.length);
  let [head, tail] = [0, 0];
  while (head < shorter && first[head] === second[head]) head++;
  head = Math.max(0, head - horizon);
  while (head + tail < shorter && first.at(-1 - tail) === second.at(-1 - tail)) tail++;
  tail = Math.max(0, tail - horizon);

  const ids = new Map<string, number>();
  const idOf = (key: string) => ids.get(key) ?? ids.set(key, ids.size).size - 1;
  const numbered = (lines: string[]) => lines.slice(head, lines.length - tail).map((line) => idOf(keyOf(line)));
  const [a, b] = [numbered(first), numbered(second)];
  const [inA, inB] = [candidates(a, b), candidates(b, a)];
  const [deleted, added] = [new Uint8Array(a.length).fill(1), new Uint8Array(b.length).fill(1)];
  const pick = (lines: number[], places: number[]) => places.map((at) => lines[at] as number);
  const match = (x: number, y: number) => {
    deleted[inA[x] as number] = added[inB[y] as number] = 0;
  };
  align(pick(a, inA), pick(b, inB), match, spend);
  slide(a, deleted, added, spend);
  slide(b, added, deleted, spend);

  const changes: Change[] = [];
  for (let x = 0, y = 0; x < a.length || y < b.length; x++, y++) {
    if (!deleted[x] && !added[y]) continue;
    const from: Change["from"] = [head + x, head + y];
    while (deleted[x]) x++;
    while (added[y]) y++;
    changes.push({ from, to: [head + x, head + y] });
  }
  return changes;
}
