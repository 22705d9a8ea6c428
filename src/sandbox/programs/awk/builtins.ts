import { detach } from "../../patterns/text-builder.js";
import type { Bytes } from "../../system/bytes.js";
import type { Task } from "../../system/scheduler.js";
import { momentOf } from "../date/format.js";
import { fromLocal, toSeconds, zoneOf } from "../date/zone.js";
import { formatTime } from "../gnu/facts.js";
import { type Cell, Table } from "./cells.js";
import { format } from "./format.js";
import type { Machine } from "./machine.js";
import type { Redirections } from "./redirections.js";
import type { BuiltinName } from "./signatures.js";
import { sorter } from "./sorting.js";
import { gensub, index, lengthOf, match, patsplit, split, substitution, substr } from "./text-functions.js";
import { Input, isTrue, NO_FIELD, numberOf, parseConstant, type Scalar } from "./values.js";

/** The types of its arguments follow from its signature. */
type Builtin = (machine: Machine, ...args: never[]) => Bytes | number | Task<number>;

function numeric(compute: (...numbers: number[]) => number): Builtin {
  return (machine, ...args: Scalar[]) => compute(...args.map((value) => machine.number(value)));
}

/** gawk computes in 64 bits, and keeps the 53 of them that start at the lowest one that is set. */
function bitwise(compute: (one: bigint, other: bigint) => bigint): Builtin {
  return (machine, ...args: Scalar[]) => {
    const numbers = args.map((value) => Math.trunc(machine.number(value)));
    if (numbers.some((number) => number < 0)) machine.fail("negative values are not allowed");
    machine.context.step(2 * args.length);
    const [first = 0n, ...rest] = numbers.map((number) => (number < 2 ** 64 ? BigInt(number) : 0n));
    const bits = BigInt.asUintN(64, rest.length > 0 ? rest.reduce(compute, first) : compute(first, 0n));
    return Number(bits & ((bits & -bits) * (2n ** 53n - 1n)));
  };
}

/** What `sprintf` and `printf` make of their arguments. */
export function sprintf(machine: Machine, [template, ...args]: Scalar[]): Bytes {
  const text = format(machine.text(template), args, (value) => machine.text(value), machine.context);
  machine.memory.charge(text.length);
  return detach(text);
}

function zone(machine: Machine, isUtc: Scalar) {
  return zoneOf(isTrue(isUtc) ? "GMT0" : machine.text(machine.special.ENVIRON.table().cells.get("TZ")?.get()));
}

const systime = ({ context }: Machine) => Math.floor(context.now() / 1000);

function strftime(machine: Machine, ...args: Scalar[]): Bytes {
  const template = args.length > 0 ? machine.text(args[0]) : "%a %b %e %H:%M:%S %Z %Y";
  const seconds = args.length > 1 ? Math.trunc(numberOf(args[1])) : systime(machine);
  machine.memory.charge(4 * template.length);
  return Math.abs(seconds) < 8e12
    ? formatTime(machine.context, template, momentOf(seconds * 1000), zone(machine, args[2]))
    : "";
}

function mktime(machine: Machine, date: Scalar, isUtc: Scalar): number {
  const typed =
    machine
      .text(date)
      .slice(0, 256)
      .match(/[\t-\r ]*[-+]?\d+/gy) ?? [];
  const [year = 0, month = 0, day = 0, hour, minute, second, daylight = -1] = typed.map(Number);
  const local = toSeconds(year, month, day, hour, minute, second);
  machine.context.step(200);
  return typed.length >= 6 && Math.abs(local) < 8e12
    ? fromLocal(local, zone(machine, isUtc), daylight < 0 ? undefined : daylight > 0)
    : -1;
}

function typeOf(_: Machine, { value }: Cell): Bytes {
  if (value === NO_FIELD) return "unassigned";
  if (value instanceof Input) return value.isNumeric ? "strnum" : "string";
  if (value instanceof Table) return "array";
  return value === null ? "untyped" : value === undefined ? "unassigned" : typeof value;
}

/** The built-in functions. */
export function builtinsOf(redirections: Redirections): Record<BuiltinName, Builtin> {
  return {
    and: bitwise((one, other) => one & other),
    asort: sorter(false),
    asorti: sorter(true),
    atan2: numeric(Math.atan2),
    close: (machine, name: Scalar) => redirections.close(machine.text(name)),
    compl: bitwise((bits) => ~bits),
    cos: numeric(Math.cos),
    exp: numeric(Math.exp),
    fflush: (machine, name: Scalar) => redirections.flush(machine.text(name)),
    gensub,
    gsub: substitution(Infinity),
    index,
    int: numeric(Math.trunc),
    isarray: (_, { value }: Cell) => Number(value instanceof Table),
    length: (machine, cell: Cell) =>
      cell.value instanceof Table ? cell.value.cells.size : lengthOf(machine, machine.text(cell.get())),
    log: numeric(Math.log),
    lshift: bitwise((bits, count) => bits << (count & 63n)),
    match,
    mktime,
    or: bitwise((one, other) => one | other),
    patsplit,
    rand: ({ random }) => random.next(),
    rshift: bitwise((bits, count) => bits >> (count & 63n)),
    sin: numeric(Math.sin),
    split,
    sprintf: (machine, ...args: Scalar[]) => sprintf(machine, args),
    sqrt: numeric(Math.sqrt),
    srand: (machine, ...args: Scalar[]) => {
      machine.context.step(200);
      return machine.random.reseed(args.length > 0 ? Math.trunc(numberOf(args[0])) : systime(machine));
    },
    strftime,
    strtonum: (machine, value: Scalar) => (typeof value === "number" ? value : parseConstant(machine.text(value))),
    sub: substitution(1),
    substr,
    system: (machine, command: Scalar) => redirections.system(machine.text(command)),
    systime,
    tolower: (machine, value: Scalar) => machine.inCase(machine.text(value), "lower"),
    toupper: (machine, value: Scalar) => machine.inCase(machine.text(value), "upper"),
    typeof: typeOf,
    xor: bitwise((one, other) => one ^ other),
  };
}
