import { SkillrigError } from "../../errors.js";
import { check, formatFaults } from "../../files/validate.js";
import type { HookDeclaration } from "../declaration.js";
import type { Dispatch } from "../dispatch.js";
import type { EventName, Patch, Payload } from "../events/table.js";
import { declareAgh } from "./agh.js";
import { nativeDeclaration } from "./agh-schema.js";

/** What a native hook is given besides the payload. */
export interface NativeContext {
  /** Aborts at the hook's timeout, or when the dispatch is cancelled. */
  signal: AbortSignal;
  /** 1 in a dispatch that no hook made. */
  depth: number;
  /** Dispatches one level deeper. */
  dispatch: Dispatch;
}

/** A matcher, as it is written in a declaration. */
export interface Matcher {
  autonomy?: Record<string, string>;
  [field: string]: string | boolean | Record<string, string> | undefined;
}

/** A hook that is a function of the host's. Its fields are those of a config declaration. */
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
    const run = hook.run as (payload: object, context: NativeContext) => unknown;
    return declareAgh(value, { source: "native", origin }, { kind: "native", run });
  });
}
