import type { HookDeclaration } from "./declaration.js";

/** What a hook runs, and how. An agent takes two hooks of an event that agree on this to be one hook. */
export function actionOf({ handler, mode, adopted }: HookDeclaration): string {
  return JSON.stringify([handler.kind === "process" ? handler.program : handler, mode, adopted?.cwd]);
}

/** Keeps one of the hooks that have the same key: the first required one, or else the first. A hook without a key stays. */
export function withoutRepeats(
  hooks: readonly HookDeclaration[],
  keyOf: (hook: HookDeclaration) => string | undefined,
): HookDeclaration[] {
  const kept = new Map<string | HookDeclaration, HookDeclaration>();
  for (const hook of hooks) {
    const key = keyOf(hook) ?? hook;
    const earlier = kept.get(key);
    if (!earlier || (hook.required && !earlier.required)) kept.set(key, hook);
  }
  return [...kept.values()];
}
