import { relative } from "pathe";

type Paint = (text: string) => string;

/** Colours for one stream. They do nothing unless it is a terminal, or `FORCE_COLOR` is set. */
export function paletteFor(
  stream: NodeJS.WriteStream,
): Record<"bold" | "dim" | "red" | "green" | "yellow" | "cyan", Paint> {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const on = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY && TERM !== "dumb");
  const paint = (open: number, close: number) => (text: string) =>
    on && text ? `\x1b[${open}m${text}\x1b[${close}m` : text;
  return {
    bold: paint(1, 22),
    dim: paint(2, 22),
    red: paint(31, 39),
    green: paint(32, 39),
    yellow: paint(33, 39),
    cyan: paint(36, 39),
  };
}

/** The colours of stdout. */
export const colour = paletteFor(process.stdout);

/** Escapes the control characters in a user's text, so that the text cannot control the terminal. */
export function safe(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]|[\u202A-\u202E\u2066-\u2069]/gu,
    (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Like `safe`, but returns one line of at most `width` characters. */
export function oneLine(text: string, width = Number.POSITIVE_INFINITY): string {
  const line = safe(text.replace(/\s+/g, " ").trim());
  return line.length > width ? `${line.slice(0, Math.max(width - 1, 0))}…` : line;
}

/** Returns a path relative to the current folder if it is inside that folder, and otherwise unchanged. */
export function shortPath(path: string): string {
  const near = path.startsWith("/") ? relative(process.cwd(), path) : path;
  return safe(near.startsWith("..") ? path : near || ".");
}

/** A table cell: a user's text, and optionally a colour that is applied after the text is measured. */
export type Cell = string | [text: string, paint: Paint];

/** Formats rows as aligned columns. On a terminal, the last column is truncated to fit. */
export function table(rows: readonly (readonly Cell[])[], heads?: readonly string[]): string[] {
  const all = heads ? [heads.map((head): Cell => [head, colour.dim]), ...rows] : rows;
  const cells = all.map((row) => row.map((cell) => (typeof cell === "string" ? ([cell, String] as const) : cell)));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [at, [text]] of row.entries()) widths[at] = Math.max(widths[at] ?? 0, oneLine(text).length);
  }
  const used = widths.slice(0, -1).reduce((sum, width) => sum + width + 2, 0);
  const room = process.stdout.isTTY ? Math.max(process.stdout.columns - used, 30) : Number.POSITIVE_INFINITY;
  return cells.map((row) =>
    row
      .map(([text, paint], at) => {
        if (at === widths.length - 1) return paint(oneLine(text, room));
        const line = oneLine(text);
        return paint(line) + " ".repeat((widths[at] ?? 0) - line.length);
      })
      .join("  ")
      .trimEnd(),
  );
}

/** Formats a count: `1 skill`, `2 skills`. */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}
