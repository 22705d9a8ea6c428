import path from "path-browserify";
import type { UrlPart } from "../host-calls.js";
import { codedError, host } from "./host.js";

type Pair = [string, string];

/** The base class of `URLSearchParams` and `Headers`. */
export class Pairs {
  protected pairs: Pair[] = [];

  protected fill(init: unknown): void {
    const given = Symbol.iterator in Object(init) ? [...(init as Iterable<Pair>)] : Object.entries(Object(init));
    for (const [name, value] of given) this.append(name, value);
  }

  protected key(name: unknown): string {
    return String(name);
  }

  protected change(pairs: Pair[]): void {
    this.pairs = pairs;
  }

  append(name: unknown, value: unknown): void {
    this.change([...this.pairs, [this.key(name), String(value)]]);
  }

  delete(name: unknown): void {
    this.change(this.pairs.filter(([key]) => key !== this.key(name)));
  }

  set(name: unknown, value: unknown): void {
    const at = this.pairs.findIndex(([key]) => key === this.key(name));
    this.delete(name);
    this.change(this.pairs.toSpliced(at < 0 ? this.pairs.length : at, 0, [this.key(name), String(value)]));
  }

  getAll(name: unknown): string[] {
    return this.pairs.filter(([key]) => key === this.key(name)).map(([, value]) => value);
  }

  get(name: unknown): string | null {
    return this.getAll(name)[0] ?? null;
  }

  has(name: unknown): boolean {
    return this.get(name) !== null;
  }

  forEach(visit: (value: string, name: string) => void): void {
    for (const [name, value] of this.pairs) visit(value, name);
  }

  keys() {
    return this.pairs.map(([name]) => name).values();
  }

  values() {
    return this.pairs.map(([, value]) => value).values();
  }

  entries() {
    return this.pairs.values();
  }

  [Symbol.iterator]() {
    return this.entries();
  }
}

const owners = new WeakMap<URLSearchParams, URL>();

/** The web's `URLSearchParams`. */
export class URLSearchParams extends Pairs {
  constructor(init?: unknown) {
    super();
    if (typeof init === "string") this.pairs = host("parseQuery", init);
    else this.fill(init);
  }

  protected override change(pairs: Pair[]): void {
    this.pairs = pairs;
    Object.assign(owners.get(this) ?? {}, owners.has(this) && { search: this.toString() });
  }

  get size(): number {
    return this.pairs.length;
  }

  sort(): void {
    this.change(this.pairs.toSorted(([a], [b]) => (a < b ? -1 : Number(a > b))));
  }

  override toString(): string {
    return host("formatQuery", this.pairs);
  }
}

/** The web's `URL`. The host's `URL` does the parsing. */
export class URL {
  declare href: string;
  declare protocol: string;
  declare pathname: string;
  #parts: Record<UrlPart | "origin", string>;

  static {
    for (const part of Object.keys(host("url", "file:///", null, null)) as UrlPart[]) {
      Object.defineProperty(URL.prototype, part, {
        get(this: URL) {
          return this.#parts[part];
        },
        set(this: URL, value: unknown) {
          this.#parts = host("url", this.#parts.href, null, [part, String(value)]);
        },
      });
    }
  }

  static canParse(text: unknown, base?: unknown): boolean {
    try {
      return Boolean(new URL(text, base));
    } catch {
      return false;
    }
  }

  constructor(text: unknown, base?: unknown) {
    try {
      this.#parts = host("url", String(text), base === undefined ? null : String(base), null);
    } catch {
      throw codedError("ERR_INVALID_URL", "Invalid URL", TypeError);
    }
  }

  get searchParams(): URLSearchParams {
    const params = new URLSearchParams(this.#parts.search);
    owners.set(params, this);
    return params;
  }

  toString(): string {
    return this.href;
  }

  toJSON(): string {
    return this.href;
  }
}

/** `url.fileURLToPath`. */
export function fileURLToPath(given: unknown): string {
  const { protocol, pathname } = new URL(given);
  if (protocol !== "file:") throw codedError("ERR_INVALID_URL_SCHEME", "The URL must be of scheme file", TypeError);
  return decodeURIComponent(pathname);
}

/** `url.pathToFileURL`. */
export function pathToFileURL(file: string): URL {
  const absolute = path.resolve(file) + (file.endsWith("/") ? "/" : "");
  return new URL(`file://${absolute.replace(/[%?#\\\n\r\t]/g, encodeURIComponent)}`);
}
