// The orders of `asort`, `asorti` and PROCINFO["sorted_in"].
import type { Bytes } from "../../system/bytes.js";
import { Unsupported } from "../../system/errors.js";
import { type Cell, Table } from "./cells.js";
import { gawkOrder } from "./key-order.js";
import type { Machine } from "./machine.js";
import { ELEMENT_BYTES } from "./memory.js";
import { isNumeric, numberOf, type Scalar } from "./values.js";

/** What an element is sorted by: a rank for its type, a number, a text, and last its key. */
type Rank = [type: number, number: number, text: Bytes, key: Bytes];

function rankOf(machine: Machine, key: Bytes, value: Scalar | Table, by: string): Rank {
  if (value instanceof Table) return [3, 0, "", key];
  const isNumber = by === "num" || (by === "type" && isNumeric(value));
  const type = by !== "type" ? 0 : value === undefined ? 0 : isNumber ? 1 : 2;
  return [
    type,
    isNumber ? numberOf(value) : 0,
    isNumber && by === "type" ? "" : machine.folded(machine.text(value)),
    key,
  ];
}

const order = <T>(one: T, other: T) => (one < other ? -1 : one > other ? 1 : 0);

/** An array's keys in an order such as `@val_num_desc`. */
export function sortedKeys(machine: Machine, table: Table, name: Bytes): Bytes[] {
  const { size } = table.cells;
  machine.memory.charge(size * 16);
  machine.context.step(2 * size);
  if (name === "" || name === "@unsorted") {
    const keys = [...table.cells.keys()];
    machine.context.step(keys.reduce((steps, key) => steps + key.length / 16, 8 + (size && 2 * table.peak)));
    return gawkOrder(keys, table.peak);
  }
  const [, part, by = "", direction] = /^@(ind|val)_(str|num|(?<=val_)type)_(asc|desc)$/.exec(name) ?? [];
  if (!part) throw new Unsupported(`the sort order ${name} in awk`);
  machine.context.meter.allow(size * ELEMENT_BYTES);
  const ranks = Array.from(table.cells, ([key, { value }]) =>
    rankOf(machine, key, part === "ind" ? key : (value ?? undefined), by),
  );
  ranks.sort((one, other) => {
    machine.context.step(0.5 + Math.min(one[2].length, other[2].length) / 256);
    return one[0] - other[0] || order(one[1], other[1]) || order(one[2], other[2]) || order(one[3], other[3]);
  });
  return (direction === "asc" ? ranks : ranks.reverse()).map((rank) => rank[3]);
}

/** `asorti` with true, and `asort` with false. */
export function sorter(sortsKeys: boolean) {
  return (machine: Machine, source: Table, target = source, how?: Scalar): number => {
    const keys = sortedKeys(machine, source, machine.text(how) || (sortsKeys ? "@ind_str_asc" : "@val_type_asc"));
    const values = sortsKeys ? keys : keys.map((key) => (source.cells.get(key) as Cell).value);
    if (target !== source && values.some((value) => value instanceof Table))
      throw new Unsupported("asort of arrays into another array");
    target.cells.clear();
    for (const [at, value] of values.entries()) {
      machine.memory.charge(ELEMENT_BYTES);
      target.cell(String(at + 1)).value = value;
    }
    return keys.length;
  };
}
