import { SkillrigError } from "../../base/errors.js";
import { isObject } from "../../base/json.js";
import type { NativeContext } from "../../dispatch/handlers/native.js";
import type { EventName, Patch, Payload } from "../../events/table.js";
import { check, formatFaults } from "../../files/validate.js";
import type { HookDeclaration } from "../../hooks/declaration.js";
import { declareAgh } from "../../hooks/forms/agh.js";
import type { Matcher } from "../../hooks/forms/agh-schema.js";
import { nativeDeclaration } from "../../hooks/forms/agh-schema.js";

/** Before a tool call, a native hook can also ask for the user's approval. */
type Answer<Name extends EventName> = Patch<Name> &
  (Name extends "tool.pre_call" | "PreToolUse" | "pre-tool-call" ? { ask?: boolean; ask_reason?: string } : unknown);

type Run = (payload: object, context: object) => unknown;

/** A hook that is one of the host's functions. Its fields are those of a config declaration. */
export type NativeHook<Name extends EventName = EventName> = Name extends EventName
  ? {
      name: string;
      event: Name;
      /** `async` by default, as for every AGH hook. */
      mode?: "sync" | "async";
      required?: boolean;
      priority?: number;
      /** A Go duration. */
      timeout?: string;
      matcher?: Matcher;
      metadata?: Record<string, string>;
      // biome-ignore lint/suspicious/noConfusingVoidType: an observer returns nothing
      run(payload: Payload<Name>, context: NativeContext): Answer<Name> | void | Promise<Answer<Name> | void>;
    }
  : never;

const warned = new WeakSet<Run>();

/**
 * A hook with no `mode` is async, so its objection has no effect. Its run ends after the dispatch has returned, so the
 * host's developer would not see a warning on the run.
 */
function warningOfObjections(name: string, run: Run): Run {
  return async (payload, context) => {
    const answer = await run(payload, context);
    if (isObject(answer) && (answer.deny === true || answer.ask === true) && !warned.has(run)) {
      warned.add(run);
      console.warn(
        `skillrig: The native hook "${name}" objected, but it is async and stopped nothing. Add mode: "sync".`,
      );
    }
    return answer;
  };
}

/** Checks the host's hooks. An invalid one is a mistake in the host's code, so it throws. */
export function declareNative(hooks: readonly NativeHook[]): HookDeclaration[] {
  const origin = { kind: "host", source: "native", path: "", dir: "/" } as const;
  return hooks.flatMap((hook) => {
    const { value, faults } = check(nativeDeclaration, hook);
    if (!value) {
      throw new SkillrigError(
        "HOOK_VALIDATION_FAILED",
        `The native hook "${hook?.name}" is invalid. ${formatFaults(faults)}`,
      );
    }
    const run = hook.mode === undefined ? warningOfObjections(hook.name, hook.run as Run) : (hook.run as Run);
    return declareAgh(value, { source: "native", origin }, { kind: "native", run });
  });
}
