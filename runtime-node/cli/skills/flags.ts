import { type Command, Option } from "commander";
import { SkillrigError } from "../../../src/base/errors.js";
import { DIALECTS, type Dialect } from "../../../src/skills/dialects.js";
import type { Caller } from "../../../src/skills/registry/access.js";
import { isScope } from "../../../src/skills/trust/scopes.js";
import type { NodeRuntimeOptions } from "../../runtime.js";
import { repeated } from "../flag-values.js";
import { type LoadFlags, withLoadFlags } from "../load-flags.js";

/** The flags that say how to read skills, and for whom. */
export interface SkillFlags extends LoadFlags {
  dialect?: Dialect;
  scope?: string[];
  agent?: string;
}

/** Adds the flags that choose what to load, and in which dialect. */
export function withDialectFlags(command: Command): Command {
  return withLoadFlags(command).addOption(
    new Option("--dialect <dialect>", "read every skill as this dialect").choices(DIALECTS),
  );
}

/** Like `withDialectFlags`, but also adds the flags that describe the caller. */
export function withCallerFlags(command: Command): Command {
  return withDialectFlags(command)
    .option(
      "--scope <scope>",
      "a scope that the caller holds (repeatable); without this flag, scopes are not checked",
      repeated,
    )
    .option("--agent <name>", "apply this AGH agent's skills.disabled");
}

/** Converts `--dialect` to runtime options. */
export function dialectOptions({ dialect }: SkillFlags): NodeRuntimeOptions {
  return dialect ? { settings: { skills: { dialect } } } : {};
}

/** The caller that the flags describe. `--scope ""` is a caller with no scopes. */
export function callerOf({ scope, agent }: SkillFlags): Caller {
  const scopes = scope?.flatMap((each) => each.split(/[\s,]+/)).filter(Boolean);
  const invalid = scopes?.find((each) => !isScope(each));
  if (invalid)
    throw new SkillrigError("BAD_INPUT", `"${invalid}" is not a scope.`, "Write namespace:action, or namespace:*.");
  return { scopes, agent };
}
