import { useRef, useState } from "preact/hooks";

/** A task that runs on request, and its last outcome. */
export interface Run<Value> {
  value?: Value;
  error?: unknown;
  isRunning: boolean;
  hasStarted: boolean;
  /** Whether the task's inputs have changed since it ran. */
  isStale: boolean;
  run(): void;
}

/** Keeps the outcome of the latest run. `keys` returns the current values that a run depends on. */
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
