const NANOSECONDS: Record<string, bigint> = {
  ns: 1n,
  us: 1_000n,
  µs: 1_000n,
  μs: 1_000n,
  ms: 1_000_000n,
  s: 1_000_000_000n,
  m: 60_000_000_000n,
  h: 3_600_000_000_000n,
};

/** The longest timer delay. Timers use a 32-bit value, and fire immediately if the delay is longer. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

/** Reads a Go duration, such as `1h30m` or `.5s`, as milliseconds. Returns `undefined` for anything else. */
export function parseDuration(text: string): number | undefined {
  const negative = text.startsWith("-");
  const start = negative || text.startsWith("+") ? 1 : 0;
  if (text.slice(start) === "0") return 0;
  const term = /(\d*)(?:\.(\d*))?(ns|us|µs|μs|ms|s|m|h)/y;
  term.lastIndex = start;
  let total = 0n;
  do {
    const [, whole, fraction = "", unit = ""] = term.exec(text) ?? [];
    const scale = NANOSECONDS[unit];
    if (scale === undefined || (!whole && !fraction)) return undefined;
    const digits = fraction.slice(0, 19);
    total += BigInt(whole || 0) * scale + (BigInt(digits || 0) * scale) / 10n ** BigInt(digits.length);
    if (total > 2n ** 63n - (negative ? 0n : 1n)) return undefined;
  } while (term.lastIndex < text.length);
  return Number(negative ? -total : total) / 1e6;
}

/** Writes milliseconds as a Go duration: `250ms`, `5s`. */
export function formatDuration(ms: number): string {
  return ms >= 1000 && Number.isInteger(ms) ? `${ms / 1000}s` : `${Number(ms.toFixed(6))}ms`;
}
