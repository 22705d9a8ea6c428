// just-bash stops at a failure under `set -e` in places where bash goes on.
import type { Outcome, Pipeline, State, Statement } from "#sandbox/shell";

/** The pipelines whose status something tests: all but the last of a list, and those behind `!`. */
const tested = new WeakSet<Pipeline>();

/** Takes note of a statement that is about to run. */
export function markTested({ pipelines }: Statement): void {
  for (const [index, pipeline] of pipelines.entries()) {
    if (pipeline.negated || index < pipelines.length - 1) tested.add(pipeline);
  }
}

/** Runs a pipeline. `set -e` has no hold on anything inside one that is tested, the functions it calls included. */
export function runPipeline(state: State, pipeline: Pipeline, run: () => Promise<Outcome>): Promise<Outcome> {
  if (state.inCondition || !tested.has(pipeline)) return run();
  state.inCondition = true;
  return run().finally(() => {
    state.inCondition = false;
  });
}

/** Runs a command substitution, which begins with `set -e` off and whose options do not outlast it. */
export function runSubstitution(state: State, inherits: boolean, run: () => Promise<Outcome>): Promise<Outcome> {
  const { options } = state;
  state.options = { ...options, errexit: inherits && options.errexit };
  return run().finally(() => {
    state.options = options;
  });
}
