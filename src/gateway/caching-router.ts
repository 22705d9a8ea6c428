import type { Result, Router } from "hono/router";
import { TrieRouter } from "hono/router/trie-router";

const MAX_PATHS = 256;
const LONGEST_PATH = 200;

/**
 * Remembers the matches of recent paths. The gateway's routes overlap, so Hono cannot use its fast router, and agents call
 * the same few paths again and again.
 */
export class CachingRouter<T> implements Router<T> {
  readonly name = "CachingRouter";
  readonly #router = new TrieRouter<T>();
  readonly #matches = new Map<string, { method: string; result: Result<T> }>();

  add(method: string, path: string, handler: T): void {
    this.#router.add(method, path, handler);
    this.#matches.clear();
  }

  match(method: string, path: string): Result<T> {
    const known = this.#matches.get(path);
    if (known?.method === method) return known.result;
    const result = this.#router.match(method, path);
    if (this.#matches.size >= MAX_PATHS) this.#matches.clear();
    if (path.length <= LONGEST_PATH) this.#matches.set(path, { method, result });
    return result;
  }
}
