import { messageOf, SkillrigError } from "../../src/base/errors.js";

/** Returns an error's message, followed by its suggested fix. */
export function errorText(error: unknown): string {
  return [messageOf(error), error instanceof SkillrigError && error.hint].filter(Boolean).join(" ");
}
