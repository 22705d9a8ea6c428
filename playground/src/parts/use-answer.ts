import { useEffect, useRef, useState } from "preact/hooks";

/** The latest result of an async query. It is kept while the next one is computed. */
export interface Answer<Value> {
  value?: Value;
  error?: unknown;
  /** Whether the result is for the current `keys`. */
  isFresh: boolean;
}

const same = (a: readonly unknown[], b: readonly unknown[]) => a.every((each, at) => Object.is(each, b[at]));

/**
 * Runs a query at once, and again shortly after `keys` change. Typing never queues more than one query. With
 * `overtakes`, a query does not wait for the previous one.
 */
export function useAnswer<Value>(
  question: () => Promise<Value> | undefined,
  keys: readonly unknown[],
  { delayMs = 150, overtakes = false } = {},
): Answer<Value> {
  const [answer, setAnswer] = useState<{ value?: Value; error?: unknown; keys: readonly unknown[] }>();
  const asking = useRef<Promise<unknown> | undefined>(undefined);
  useEffect(() => {
    let isWanted = true;
    const ask = async () => {
      if (!overtakes) await asking.current;
      if (!isWanted) return;
      asking.current = Promise.resolve(question()).then(
        (value) => isWanted && setAnswer({ value, keys }),
        (error) => isWanted && setAnswer({ error, keys }),
      );
    };
    const timer = setTimeout(ask, asking.current ? delayMs : 0);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [...keys]);
  return { value: answer?.value, error: answer?.error, isFresh: answer !== undefined && same(answer.keys, keys) };
}
