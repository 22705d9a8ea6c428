import { SkillrigError } from "../../base/errors.js";
import type { NativeContext } from "../../dispatch/handlers/native.js";
import type { EventName, Patch, Payload } from "../../events/table.js";
import { check, formatFaults } from "../../files/validate.js";
import type { HookDeclaration } from "../../hooks/declaration.js";
import { declareAgh } from "../../hooks/forms/agh.js";
import type { Matcher } from "../../hooks/forms/agh-schema.js";
import { nativeDeclaration } from "../../hooks/forms/agh-schema.js";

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
      run(payload: Payload<Name>, context: NativeContext): Patch<Name> | void | Promise<Patch<Name> | void>;
    }
  : never;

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
    const run = hook.run as (payload: object, context: object) => unknown;
    return declareAgh(value, { source: "native", origin }, { kind: "native", run });
  });
}
