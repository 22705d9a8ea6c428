import { Buffer } from "./bytes.js";

const LINE_WIDTH = 72;
const MAX_ITEMS = 100;

function quote(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"');
  const mark = ["'", '"', "`"].find((each) => !text.includes(each));
  return mark ? mark + escaped + mark : `'${escaped.replaceAll("'", "\\'")}'`;
}

function describeError(error: Error): string {
  return error.stack?.includes(error.message) ? error.stack : String(error);
}

function partsOf(value: object, show: (item: unknown) => string): [open: string, items: string[], close: string] {
  const name = Object.getPrototypeOf(value) === null ? "[Object: null prototype]" : value.constructor?.name;
  if (value instanceof Map) {
    return [`Map(${value.size}) {`, [...value].map(([key, item]) => `${show(key)} => ${show(item)}`), "}"];
  }
  if (value instanceof Set) return [`Set(${value.size}) {`, [...value].map(show), "}"];
  if (Array.isArray(value) || value instanceof Uint8Array) {
    const items = Array.from(value.slice(0, MAX_ITEMS), show);
    if (value.length > MAX_ITEMS) items.push(`... ${value.length - MAX_ITEMS} more items`);
    return [Array.isArray(value) ? "[" : `${name}(${value.length}) [`, items, "]"];
  }
  const fields = Object.entries(value).map(
    ([key, item]) => `${/^[A-Za-z_]\w*$/.test(key) ? key : quote(key)}: ${show(item)}`,
  );
  if (value instanceof Error) return [`${describeError(value)} {`, fields, "}"];
  return [name === "Object" ? "{" : `${name} {`, fields, "}"];
}

function render(value: unknown, depth: number, above: object[]): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return value.name ? `[Function: ${value.name}]` : "[Function (anonymous)]";
  if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "Invalid Date" : value.toISOString();
  if (Buffer.isBuffer(value)) return `<Buffer ${value.toString("hex").replace(/..(?!$)/g, "$& ")}>`;
  if (value instanceof RegExp) return String(value);
  if (value instanceof Error && Object.keys(value).length === 0) return describeError(value);
  if (above.includes(value)) return "[Circular *1]";
  if (above.length > depth && Object.keys(value).length > 0) return Array.isArray(value) ? "[Array]" : "[Object]";
  const [open, items, close] = partsOf(value, (item) => render(item, depth, [...above, value]));
  if (items.length === 0) return open + close;
  const line = `${open} ${items.join(", ")} ${close}`;
  if (line.length + above.length * 2 <= LINE_WIDTH + 2 && !line.includes("\n")) return line;
  return `${open}\n  ${items.join(",\n").replaceAll("\n", "\n  ")}\n${close}`;
}

/** `util.inspect`. Long values may wrap at different places than in Node. */
export function inspect(value: unknown, options?: { depth?: number | null }): string {
  return render(value, options?.depth === null ? Number.POSITIVE_INFINITY : (options?.depth ?? 2), []);
}

const PLACEHOLDERS: Record<string, (value: unknown) => unknown> = {
  s: (value) => (typeof value === "object" && value?.toString === Object.prototype.toString ? inspect(value) : value),
  d: Number,
  i: (value) => Number.parseInt(String(value), 10),
  f: (value) => Number.parseFloat(String(value)),
  j: (value) => JSON.stringify(value),
  o: (value) => inspect(value, { depth: 4 }),
  O: inspect,
  c: () => "",
};

/** `util.format`. */
export function format(...values: unknown[]): string {
  const [first] = values;
  if (typeof first === "string" && values.length === 1) return first;
  const rest = values.slice(1);
  const fill = (mark: string, letter: string) => {
    if (letter === "%") return "%";
    return rest.length > 0 ? String(PLACEHOLDERS[letter]?.(rest.shift())) : mark;
  };
  const all = typeof first === "string" ? [first.replace(/%([sdifjoOc%])/g, fill), ...rest] : values;
  return all.map((value) => (typeof value === "string" ? value : inspect(value))).join(" ");
}
