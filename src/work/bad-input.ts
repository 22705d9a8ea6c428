import { SkillrigError } from "../base/errors.js";

/** Creates the error for input that the playground cannot accept. */
export const badInput = (message: string, hint?: string) => new SkillrigError("BAD_INPUT", message, hint);
