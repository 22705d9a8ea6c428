// Hooks that were adopted from an agent keep that agent's way of running them.
import type { HookDeclaration } from "../hooks/declaration.js";
import { actionOf, withoutRepeats } from "../hooks/repeats.js";

/** An adopted command runs once for an event, even if several of its matchers match. */
export function onceEach(hooks: HookDeclaration[]): HookDeclaration[] {
  return hooks.length < 2 ? hooks : withoutRepeats(hooks, (hook) => hook.adopted && actionOf(hook));
}

/** Runs hooks on the same event. The subprocesses start at once, and the sandboxed hooks share one warm worker. */
export function runSideBySide<Run>(hooks: HookDeclaration[], run: (hook: HookDeclaration) => Promise<Run | undefined>) {
  let sandbox: Promise<Run | undefined> = Promise.resolve(undefined);
  return Promise.all(
    hooks.map((hook) => {
      if (hook.handler.kind !== "process" || !hook.handler.sandboxed) return run(hook);
      sandbox = sandbox.then(() => run(hook));
      return sandbox;
    }),
  );
}
