import { Content } from "./files/content.js";
import type { Meter } from "./meter.js";
import type { Notes } from "./notes.js";

/** A guest's HTTP request. */
interface Outgoing {
  url: string;
  method?: string;
  headers?: HeadersInit;
  body?: Uint8Array;
  followRedirects?: boolean;
}

/** The complete response to a guest's HTTP request. */
export interface Incoming {
  url: string;
  status: number;
  statusText: string;
  headers: Record<string, string>;
  body: Uint8Array;
}

/** Makes a request, if its URL was granted. */
export type Network = (request: Outgoing) => Promise<Incoming>;

/** Waits in real time, for at most the run's remaining time. */
export type Wait = <T>(work: (signal: AbortSignal) => Promise<T>) => Promise<T>;

const MAX_REQUESTS = 32;

function covers(grant: URL, url: URL): boolean {
  if (grant.origin !== url.origin || url.username || url.password) return false;
  const folder = grant.pathname.replace(/\/$/, "");
  // A server that decodes slashes before it routes would let `..%2f` escape from the granted path.
  if (folder && /%2f|%5c|\.\.;/i.test(url.pathname)) return false;
  return url.pathname === folder || url.pathname.startsWith(`${folder}/`);
}

/** Creates the network access of one run. Each URL in a chain of redirects must be granted. */
export function createNetwork(grants: readonly string[], run: { meter: Meter; notes: Notes; wait: Wait }): Network {
  let requests = 0;
  const send: Network = async (request) => {
    const url = new URL(request.url);
    if (!grants.some((grant) => covers(new URL(grant), url))) {
      // The path is omitted, because the path of a webhook is a secret.
      run.notes.lack(`a grant for ${url.protocol}//${url.host}`);
      throw new Error(`the sandbox has no grant for this URL on ${url.host}`);
    }
    if (++requests > MAX_REQUESTS) run.meter.stop("limit", `exceeded the limit of ${MAX_REQUESTS} HTTP requests`);
    const { method = "GET", followRedirects = true } = request;
    const headers = new Headers(request.headers);
    headers.delete("host");
    const incoming = await run.wait(async (signal) => {
      const body = request.body && new Uint8Array(request.body);
      const response = await fetch(url, { method, headers, body, signal, redirect: "manual", credentials: "omit" });
      const content = new Content();
      const reader = response.body?.getReader();
      for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
        run.meter.store(chunk.value.length);
        content.write(chunk.value);
      }
      const { status, statusText } = response;
      return { url: url.href, status, statusText, headers: Object.fromEntries(response.headers), body: content.bytes };
    });

    const { location } = incoming.headers;
    if (!followRedirects || !location || ![301, 302, 303, 307, 308].includes(incoming.status)) return incoming;
    const next = new URL(location, url);
    if (next.origin !== url.origin) for (const name of ["authorization", "cookie"]) headers.delete(name);
    return send({ ...(incoming.status >= 307 && request), url: next.href, headers });
  };
  return send;
}
