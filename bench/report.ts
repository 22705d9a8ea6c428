import { deepStrictEqual } from "node:assert";

const WIDTHS = [44, 21, 30, 21, 16];
const line = (...cells: string[]) =>
  cells
    .map((cell, at) => cell.padEnd(WIDTHS[at] ?? 0))
    .join(" ")
    .trimEnd();

/** The first line of the table. */
export const HEADING = line("WORK", "p50 / p99 ms", "BASELINE", "p50 / p99 ms", "RATIO", "GOAL");

/** Some times in milliseconds. */
export type Times = readonly number[];

/** Returns the value below which this fraction of the values lie. */
export function percentile(values: Times, share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))] ?? Number.NaN;
}

const figure = (value: number) => String(Number(value.toPrecision(3)));
const spread = (times: Times) => `${figure(percentile(times, 0.5))} / ${figure(percentile(times, 0.99))}`;

/** The target for a ratio. */
export type Goal = { faster: number } | { within: number } | { share: number } | Record<string, never>;

function formatRatio(slowdown: number, goal: Goal): [ratio: string, status: string] {
  const mark = (met: boolean) => (met ? "met" : "MISSED");
  if ("share" in goal)
    return [`${figure(1 / slowdown)}x the rate`, `${goal.share}x: ${mark(1 / slowdown >= goal.share)}`];
  const ratio =
    slowdown < 1 && !("within" in goal) ? `${figure(1 / slowdown)}x faster` : `${figure(slowdown)}x the time`;
  if ("faster" in goal) return [ratio, `${goal.faster}x faster: ${mark(1 / slowdown >= goal.faster)}`];
  return [ratio, "within" in goal ? `within ${goal.within}x: ${mark(slowdown <= goal.within)}` : ""];
}

/** Prints one pair. The ratio is that of the medians, unless it is given. */
export function row(
  [work, ours]: [string, Times],
  [baseline, theirs]: [string, Times],
  goal: Goal,
  slowdown?: number,
): void {
  console.log(
    line(
      work,
      spread(ours),
      baseline,
      spread(theirs),
      ...formatRatio(slowdown ?? percentile(ours, 0.5) / percentile(theirs, 0.5), goal),
    ),
  );
}

/** Prints a figure that has no baseline. */
export function note(work: string, text: string): void {
  console.log(line(work, text));
}

/** One side of a pair: its name, and a function that returns its result for case `round`. */
export type Side = [name: string, call: (round: number) => unknown];

interface Schedule {
  rounds?: number;
  /** How many rounds one side runs before the other has its turn. */
  block?: number;
  /** How many untimed rounds come first. */
  warm?: number;
  /** Runs, untimed, before each call. */
  pause?(): Promise<unknown>;
}

/**
 * Times two sides alternately, so that a change in the machine's load affects both. Throws if their results ever
 * differ.
 */
export async function compare(
  ours: Side,
  theirs: Side,
  goal: Goal,
  { rounds = 200, block = 20, warm = block, pause }: Schedule = {},
) {
  const times: [number[], number[]] = [[], []];
  for (let start = -warm; start < rounds; start += block) {
    const answers: [unknown[], unknown[]] = [[], []];
    for (const side of [0, 1] as const) {
      for (let round = start; round < start + block; round++) {
        await pause?.();
        const began = performance.now();
        const answer = await [ours, theirs][side]?.[1](Math.abs(round));
        if (round >= 0) times[side].push(performance.now() - began);
        answers[side].push(answer);
      }
    }
    deepStrictEqual(answers[0], answers[1], `${ours[0]} and ${theirs[0]} answered differently`);
  }
  row([ours[0], times[0]], [theirs[0], times[1]], goal);
}

/** Bytes as megabytes. */
export const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(1)} MB`;
