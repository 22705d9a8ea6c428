import { malformed, Reader, unsupported, Writer } from "./binary.js";
import { assertOwnGlobal, copyConstant, type Layout, meterFunction, shifted } from "./fuel.js";
import { I32, Op, readValueType } from "./instructions.js";

/** The module name of the added imports, and the prefix of the added exports. It includes the format version. */
export const HOST = "skillrig:1";

/** The names of the exports that the rewriter adds to a module. */
export const Added = {
  fuel: `${HOST}:fuel`,
  /** The value that `memory.size` returns. */
  pages: `${HOST}:pages`,
  memory: `${HOST}:memory`,
  table: `${HOST}:table`,
  /** The start function, which does not run automatically in a rewritten module. */
  start: `${HOST}:start`,
  /** Present only if the memory and the exported globals are all of the module's state. */
  resettable: `${HOST}:resettable`,
  /** The prefix for each mutable global. The global's index follows it. */
  global: `${HOST}:global:`,
};

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const PREAMBLE = new Writer()
  .copy(Uint8Array.from(HEADER))
  .byte(0)
  .byte(HOST.length + 1)
  .name(HOST).bytes;

/** The section ids, in the order in which the sections appear in a module. */
const SECTIONS = {
  types: 1,
  imports: 2,
  functions: 3,
  tables: 4,
  memories: 5,
  tags: 13,
  globals: 6,
  exports: 7,
  start: 8,
  elements: 9,
  dataCount: 12,
  code: 10,
  data: 11,
};
type Section = keyof typeof SECTIONS;
const ORDER = Object.keys(SECTIONS) as Section[];

const Kind = { function: 0, table: 1, memory: 2, global: 3 };
const MAX_TABLES = 4;
const MAX_TABLE_SIZE = 250_000;

function splitSections(bytes: Uint8Array): Partial<Record<Section, Reader>> {
  if (HEADER.slice(0, 4).some((byte, at) => bytes[at] !== byte))
    throw malformed("it does not begin with the WebAssembly header");
  if (bytes[6] === 1) throw unsupported("the component model (WASI preview 2)");
  if (HEADER.some((byte, at) => bytes[at] !== byte)) throw malformed("its version is not 1");
  const sections: Partial<Record<Section, Reader>> = {};
  let last = -1;
  for (const reader = new Reader(bytes, HEADER.length); !reader.done; ) {
    const id = reader.byte();
    const body = reader.sized();
    if (id === 0) continue;
    const place = ORDER.findIndex((name) => SECTIONS[name] === id);
    if (place <= last) throw malformed(`section ${id} is unknown or out of order`);
    sections[ORDER[place] as Section] = body;
    last = place;
  }
  return sections;
}

function readLimits(reader: Reader): { least: number; most: number } {
  const flags = reader.byte();
  if (flags > 1) throw unsupported(flags & 4 ? "64-bit addresses" : "threads");
  return { least: reader.number(), most: flags ? reader.number() : Number.POSITIVE_INFINITY };
}

/** Each method copies one section's items, appends the added items, and returns the total count. */
class Rewriter {
  #layout: Layout = { imports: 0, globals: 0, resettable: true };
  /** For each type, whether all its parameters and results are numbers. */
  #plainTypes: boolean[] = [];
  #exports: [name: string, kind: number, index: number][] = [];
  #pages = 0;
  #start: number | undefined;

  constructor(private readonly sections: Partial<Record<Section, Reader>>) {}

  /** Copies a list unchanged. `check` reads and validates each item. */
  #verbatim(input: Reader, out: Writer, check: (index: number) => void): number {
    return input.each((index) => {
      const { at } = input;
      check(index);
      out.copy(input.bytes, at, input.at);
    });
  }

  types(input: Reader, out: Writer): number {
    const count = this.#verbatim(input, out, () => {
      if (input.byte() !== 0x60) throw unsupported("garbage collection");
      let plain = true;
      for (const _ of ["parameters", "results"]) {
        input.each(() => {
          plain = readValueType(input) && plain;
        });
      }
      this.#plainTypes.push(plain);
    });
    out.copy(Uint8Array.of(0x60, 0, 0, 0x60, 1, I32, 1, I32));
    return count + 2;
  }

  imports(input: Reader, out: Writer): number {
    this.#layout.imports = this.#verbatim(input, out, () => {
      const name = `${input.name()}.${input.name()}`;
      if (input.byte() !== Kind.function || name.startsWith("skillrig")) throw unsupported(`the import ${name}`);
      input.number();
    });
    const type = this.#plainTypes.length;
    out.name(HOST).name("refuel").byte(Kind.function).number(type);
    out
      .name(HOST)
      .name("grow")
      .byte(Kind.function)
      .number(type + 1);
    return this.#layout.imports + 2;
  }

  tables(input: Reader, out: Writer): number {
    return input.each((index) => {
      const type = input.byte();
      if (type !== 0x70 && type !== 0x6f) throw unsupported("a table of typed references");
      const { least, most } = readLimits(input);
      if (index >= MAX_TABLES) throw unsupported(`more than ${MAX_TABLES} tables`);
      if (least > MAX_TABLE_SIZE) throw unsupported(`a table of more than ${MAX_TABLE_SIZE} entries`);
      out.byte(type).byte(1).number(least).number(Math.min(most, MAX_TABLE_SIZE));
      if (index === 0) this.#exports.push([Added.table, Kind.table, 0]);
    });
  }

  memories(input: Reader, out: Writer): number {
    const count = this.#verbatim(input, out, (index) => {
      if (index > 0) throw unsupported("several memories");
      this.#pages = readLimits(input).least;
    });
    this.#exports.push([Added.memory, Kind.memory, 0]);
    if (count === 0) out.byte(1).byte(0).byte(0);
    return 1;
  }

  tags(input: Reader, out: Writer): number {
    return this.#verbatim(input, out, () => {
      input.byte();
      // Exceptions that refer to each other could build a heap that the memory limit does not count.
      if (!this.#plainTypes[input.number()]) throw unsupported("exceptions that carry references");
    });
  }

  globals(input: Reader, out: Writer): number {
    const layout = this.#layout;
    input.each((index) => {
      const { at } = input;
      const isNumber = readValueType(input);
      const isMutable = input.byte() !== 0;
      if (isMutable && isNumber) this.#exports.push([`${Added.global}${index}`, Kind.global, index]);
      else if (isMutable) layout.resettable = false;
      copyConstant(input, out.copy(input.bytes, at, input.at), layout);
      layout.globals++;
    });
    for (const value of [0, this.#pages, 0]) out.byte(I32).byte(1).byte(Op.i32Const).number(value, true).byte(Op.end);
    this.#exports.push([Added.fuel, Kind.global, layout.globals], [Added.pages, Kind.global, layout.globals + 1]);
    return layout.globals + 3;
  }

  exports(input: Reader, out: Writer): number {
    const layout = this.#layout;
    const count = input.each(() => {
      const { at } = input;
      const name = input.name();
      const kind = input.byte();
      out.copy(input.bytes, at, input.at);
      const index = input.number();
      if (name.startsWith("skillrig:")) throw unsupported(`the export ${name}`);
      if (kind === Kind.global) assertOwnGlobal(index, layout);
      out.number(kind === Kind.function ? shifted(index, layout) : index);
    });
    if (this.#start !== undefined) this.#exports.push([Added.start, Kind.function, shifted(this.#start, layout)]);
    if (layout.resettable) this.#exports.push([Added.resettable, Kind.global, layout.globals]);
    for (const [name, kind, index] of this.#exports) out.name(name).byte(kind).number(index);
    return count + this.#exports.length;
  }

  elements(input: Reader, out: Writer): number {
    const layout = this.#layout;
    return input.each(() => {
      const flags = input.number();
      if (flags > 7) throw malformed(`the element segment before byte ${input.at} has an unknown kind`);
      out.number(flags);
      if ((flags & 3) === 2) out.number(input.number());
      if ((flags & 1) === 0) copyConstant(input, out, layout);
      if ((flags & 3) !== 0) out.byte(input.byte());
      const count = input.number();
      out.number(count);
      for (let index = 0; index < count; index++) {
        if (flags & 4) copyConstant(input, out, layout);
        else out.number(shifted(input.number(), layout));
      }
    });
  }

  code(input: Reader, out: Writer): number {
    return input.each(() => out.sized(() => meterFunction(input.sized(), out, this.#layout)));
  }

  #list(name: Exclude<Section, "functions" | "start" | "dataCount" | "data">): Uint8Array[] {
    const input = this.sections[name] ?? new Reader(Uint8Array.of(0));
    const out = new Writer(Math.ceil((input.end - input.at) * 1.4) + 64);
    const count = this[name](input, out);
    if (!input.done) throw malformed(`a section has unexpected data at byte ${input.at}`);
    return count > 0 ? [new Writer().number(count).bytes, out.bytes] : [];
  }

  write(): Uint8Array<ArrayBuffer> {
    this.#start = this.sections.start?.number();
    const parts = new Map<Section, Uint8Array[]>();
    // The exports are processed last, because they depend on what was found in the code section.
    for (const name of [...ORDER.filter((each) => each !== "exports"), "exports"] as const) {
      const input = this.sections[name];
      if (name === "functions" || name === "dataCount" || name === "data") {
        if (input) parts.set(name, [input.bytes.subarray(input.at, input.end)]);
      } else if (name !== "start") parts.set(name, this.#list(name));
    }
    const size = [...parts.values()].flat().reduce((sum, part) => sum + part.length + 6, PREAMBLE.length);
    const out = new Writer(size).copy(PREAMBLE);
    for (const name of ORDER) {
      const pieces = parts.get(name) ?? [];
      if (pieces.length > 0) out.byte(SECTIONS[name]).sized(() => pieces.map((piece) => out.copy(piece)));
    }
    return out.bytes;
  }
}

/**
 * Returns an equivalent module whose time and memory the host can limit without a clock or a second thread. Custom
 * sections are removed. Throws a `ModuleError` if the module cannot be parsed or cannot be limited.
 */
export function rewrite(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return new Rewriter(splitSections(bytes)).write();
}

/**
 * Whether the bytes have the marker that `rewrite` adds. Anyone can add it, so use this only on the host's own modules.
 */
export function isRewritten(bytes: Uint8Array): boolean {
  return PREAMBLE.every((byte, at) => bytes[at] === byte);
}
