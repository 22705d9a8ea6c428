import { hookNeeds } from "../check/sandbox-gaps.js";
import { runsSandboxed } from "../execution/runner.js";
import type { Needs } from "../sandbox/needs/needs.js";
import type { Snapshot } from "./snapshot.js";

/** The interpreters and the WASI modules that the loaded hooks start in the sandbox. */
export type SandboxUse = Pick<Needs, "interpreters" | "modules">;

/** Finds them by reading the hooks' code. No hook is run. */
export function sandboxUseOf(snapshot: Snapshot): SandboxUse {
  const options = { executor: snapshot.executor, settings: snapshot.settings.sandbox };
  const needs = snapshot.hooks.all
    .filter(
      ({ dormant, handler, origin }) =>
        !dormant && handler.kind === "process" && runsSandboxed({ principal: origin, ...handler }, options),
    )
    .map((hook) => hookNeeds(hook, snapshot));
  return {
    interpreters: [...new Set(needs.flatMap(({ interpreters }) => interpreters))],
    modules: [...new Set(needs.flatMap(({ modules }) => modules))],
  };
}
