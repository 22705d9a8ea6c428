import { useRef, useState } from "preact/hooks";

/** Something that runs when it is told to, and its last outcome. */
export interface Run<Value> {
  value?: Value;
  error?: unknown;
  isRunning: boolean;
  hasStarted: boolean;
  /** Whether what it ran on has changed since. */
  isStale: boolean;
  run(): void;
}

/** Keeps the outcome of the latest run. `keys` gives what a run depends on, as it is at that moment. */
export function useRun<Value>(task: () => Promise<Value>, keys: () => readonly unknown[]): Run<Value> {
  const [state, setState] = useState<{ value?: Value; error?: unknown; isRunning: boolean; keys?: readonly unknown[] }>(
    {
      isRunning: false,
    },
  );
  const latest = useRef(0);
  const run = () => {
    const [turn, ranOn] = [++latest.current, keys()];
    const settle = (outcome: { value?: Value; error?: unknown }) =>
      turn === latest.current && setState({ ...outcome, isRunning: false, keys: ranOn });
    setState(({ value }) => ({ value, isRunning: true, keys: ranOn }));
    task().then(
      (value) => settle({ value }),
      (error) => settle({ error }),
    );
  };
  const isStale = keys().some((key, at) => state.keys && key !== state.keys[at]);
  return { ...state, hasStarted: state.keys !== undefined, isStale, run };
}
