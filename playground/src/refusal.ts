import { messageOf, SkillrigError } from "../../src/base/errors.js";

/** The error for input that is refused. */
export const refusal = (message: string, hint?: string) => new SkillrigError("BAD_INPUT", message, hint);

/** An error's message and its mend. */
export function explain(error: unknown): string {
  return [messageOf(error), error instanceof SkillrigError && error.hint].filter(Boolean).join(" ");
}
