import type { Bytes } from "../system/bytes.js";
import { decode, encode } from "../system/bytes.js";
import type { Context, Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { integerIn } from "./gnu/counts.js";
import { fail, lack, replaceUnprintable } from "./gnu/messages.js";
import { eachInput, LINE_BYTES, printAll, readLines } from "./gnu/operands.js";
import { widthOf } from "./gnu/width.js";

const parse = defineOptions({
  options: {
    table: "-t --table",
    separators: "-s --separator =",
    gap: "-o --output-separator =",
    width: "-c --output-width =",
    fillRows: "-x --fillrows",
    name: "-n --table-name =",
  },
  lacking: `-C -d -e -E -h -H -i -J -l -L -m -N -O -p -r -R -T -V -W --json --keep-empty-lines --table-columns
    --table-columns-limit --table-header-repeat --table-hide --table-noextreme --table-noheadings --table-order
    --table-right --table-truncate --table-wrap --tree --tree-id --tree-parent`,
});

const columnsOf = (text: Bytes) => widthOf(decode(text));
const largest = (numbers: number[]) => numbers.reduce((most, number) => Math.max(most, number), 0);

function* tabulate(context: Context, lines: Bytes[], separators: Bytes | undefined, gap: Bytes): Generator<Bytes> {
  const points = [...decode(separators ?? "")].map((char) => `\\u{${char.codePointAt(0)?.toString(16)}}`);
  const pattern = new RegExp(`[${points.join("")}]`, "u");
  const widths: number[] = [];
  const rows = lines.map((line) => {
    context.meter.allow(line.length * 8);
    const cells =
      separators === undefined ? line.split(/[ \t]+/).filter(Boolean) : decode(line).split(pattern).map(encode);
    context.hold(cells.length * LINE_BYTES);
    context.step(cells.length * 4);
    for (const [at, cell] of cells.entries()) widths[at] = Math.max(widths[at] ?? 0, columnsOf(cell));
    return cells;
  });
  for (const row of rows) {
    context.step(widths.length * 4);
    context.meter.allow(widths.length * gap.length);
    const padding = (width: number, at: number) =>
      " ".repeat(at < widths.length - 1 ? width - columnsOf(row[at] ?? "") : 0);
    yield widths.map((width, at) => (row[at] ?? "") + padding(width, at)).join(gap);
  }
}

function* fill(lines: Bytes[], screen: number, byRows: boolean): Generator<Bytes> {
  const width = (largest(lines.map(columnsOf)) + 8) & ~7;
  const columns = Math.floor(screen / width) || 1;
  const rows = Math.ceil(lines.length / columns);
  for (let row = 0; row < rows; row++) {
    const cells: Bytes[] = [];
    for (let at = byRows ? row * columns : row; at < lines.length && cells.length < columns; at += byRows ? 1 : rows) {
      cells.push(lines[at] as Bytes);
    }
    yield cells
      .map((cell, at) => cell + "\t".repeat(at < cells.length - 1 ? Math.ceil((width - columnsOf(cell)) / 8) : 0))
      .join("");
  }
}

/** Lays lines out in columns, or as a table. */
export const column: Program = function* (context) {
  const { options, operands } = parse(context);
  if (options.table && options.fillRows) fail("mutually exclusive arguments: --table --fillrows");
  if (!options.table && options.name !== undefined) fail("option --table required for all --table-*");
  const screen =
    options.width === undefined
      ? Number(context.env.get("COLUMNS")) || 80
      : integerIn(context, options.width, "invalid columns argument");
  const lines: Bytes[] = [];
  const status = yield* eachInput(context, operands, function* (reader) {
    for (const line of yield* readLines(context, reader, "\n")) if (/[^\t-\r ]/.test(line)) lines.push(line);
  });
  for (const line of lines) {
    replaceUnprintable(line.replaceAll("\t", ""), context.utf8, () => lack("unprintable characters in column"));
  }
  const table = options.table && tabulate(context, lines, options.separators, options.gap ?? "  ");
  yield* printAll(context, table || fill(lines, screen, options.fillRows === true), "\n");
  return status;
};
