import type { Incoming } from "../../network.js";
import { asBuffer, bytesOf } from "./bytes.js";
import { EventEmitter, type Listener } from "./emitter.js";
import { host } from "./host.js";
import { timing } from "./loop.js";
import { Pairs, URLSearchParams } from "./url.js";

/** The web's `Headers`. */
export class Headers extends Pairs {
  constructor(init?: unknown) {
    super();
    this.fill(init);
  }

  protected override key(name: unknown): string {
    return String(name).toLowerCase();
  }
}

/** The web's `AbortSignal`. */
export class AbortSignal extends EventEmitter {
  aborted = false;
  reason: unknown;
  addEventListener = (name: string, listener: Listener) => void this.once(name, listener);
  removeEventListener = (name: string, listener: Listener) => void this.off(name, listener);

  static timeout(ms: number): AbortSignal {
    const controller = new AbortController();
    timing.setTimeout(() => controller.abort(new DOMException("The operation timed out.", "TimeoutError")), ms).unref();
    return controller.signal;
  }
}

/** The web's `AbortController`. */
export class AbortController {
  readonly signal = new AbortSignal();

  abort(reason: unknown = new DOMException("This operation was aborted", "AbortError")): void {
    if (!this.signal.aborted) Object.assign(this.signal, { aborted: true, reason }).emit("abort");
  }
}

type Head = Omit<Incoming, "body"> & { id: number; error?: string };

const waiting = new Map<number, (head: Head, body: Uint8Array) => void>();
let lastId = 0;

/** Whether a request is pending. */
export const isFetching = (): boolean => waiting.size > 0;

/** Called by the host with the response to a request. */
export function answer(json: string, body: ArrayBuffer): void {
  const head: Head = JSON.parse(json);
  waiting.get(head.id)?.(head, new Uint8Array(body));
  waiting.delete(head.id);
}

function responseOf({ url, status, statusText, headers }: Head, body: Uint8Array) {
  const text = async () => asBuffer(body).toString();
  const readers = { text, json: async () => JSON.parse(await text()), arrayBuffer: async () => body.buffer };
  return { url, status, statusText, ok: status >= 200 && status < 300, headers: new Headers(headers), ...readers };
}

/** The web's `fetch`, for the URLs that the hook was granted. */
export function fetch(
  url: unknown,
  init: { method?: string; headers?: unknown; body?: unknown; redirect?: string; signal?: AbortSignal } = {},
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const { method = "GET", body, signal } = init;
    if (signal?.aborted) throw signal.reason;
    const id = ++lastId;
    const headers = new Headers(init.headers);
    const isForm = body instanceof URLSearchParams;
    if (!headers.has("content-type") && (isForm || typeof body === "string")) {
      headers.set("content-type", `${isForm ? "application/x-www-form-urlencoded" : "text/plain"};charset=UTF-8`);
    }
    const call = { id, url: String(url), method, headers: [...headers], followRedirects: init.redirect !== "manual" };
    host("fetch", call, bytesOf(isForm ? String(body) : (body ?? "")));
    waiting.set(id, (head, bytes) =>
      head.error
        ? reject(new TypeError("fetch failed", { cause: new Error(head.error) }))
        : resolve(responseOf(head, bytes)),
    );
    signal?.once("abort", () => waiting.delete(id) && reject(signal.reason));
  });
}
