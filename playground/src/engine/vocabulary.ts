import { sandboxSettings } from "../../../src/execution/sandbox-settings.js";
import { DECLARATION_KEYS, skillDeclaration } from "../../../src/hooks/forms/agh-schema.js";
import { HANDLER_SCHEMAS } from "../../../src/hooks/forms/claude-schema.js";
import { hookSettings } from "../../../src/hooks/settings.js";
import { skillSettings } from "../../../src/skills/settings.js";

/** The keys that the runtime's schemas accept, for the editor's completions. The page itself loads no schema. */
export const VOCABULARY = {
  declaration: DECLARATION_KEYS,
  skillDeclaration: Object.keys(skillDeclaration.shape),
  handlerTypes: Object.keys(HANDLER_SCHEMAS),
  handler: [...new Set(Object.values(HANDLER_SCHEMAS).flatMap(({ shape }) => Object.keys(shape)))],
  tests: {
    "": ["version", "cases"],
    cases: ["name", "event", "payload", "replies", "expect"],
    "cases.expect": ["decision", "reason", "patch", "context", "outcomes"],
  },
  settings: {
    skills: Object.keys(skillSettings.shape),
    hooks: Object.keys(hookSettings.shape),
    sandbox: Object.keys(sandboxSettings.shape),
  },
};

/** The words that the editor can complete. */
export type Vocabulary = typeof VOCABULARY;
