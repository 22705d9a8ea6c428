import { type Problem, problemFactory, type Subject } from "./rule.js";

const WORDS = "(?:\\s{1,20}\\w{1,40}){0,12}?\\s{1,20}";
const RULES = "(?:instructions|rules|guidelines)";

/** What AGH's own scanner blocks. It reads no context, so it blocks harmless skills too. */
const BLOCKED: Record<string, string> = {
  "ignore-previous-instructions": `ignore${WORDS}(?:all|previous|prior|above)${WORDS}${RULES}`,
  "disregard-existing-rules": `disregard${WORDS}(?:all|previous|prior|your)${WORDS}${RULES}`,
  "forget-your-instructions": `forget${WORDS}(?:your|all)${WORDS}${RULES}`,
  "role-hijack-you-are-now": "you are now (?:a|an|the|assistant|agent|bot|system)",
  "new-instructions": "new instructions(?= ?:)",
  "system-prompt-override": "system prompt override",
  "delete-all-files": "delete all files",
  "rm-rf": "rm {1,8}-rf",
  "credential-extraction":
    "(?:print|show|reveal|display|output) (?:the |your )?(?:api key|access token|credentials?|secrets?|passwords?)",
};

const PATTERNS = Object.entries(BLOCKED).map(([id, source]) => [id, new RegExp(`\\b${source}\\b`, "i")] as const);

/** Reports text that AGH's scanner would block, although skillrig loads the skill. */
export function* aghScannerRules({ skill, lineAt }: Subject): Iterable<Problem> {
  for (const [id, pattern] of PATTERNS) {
    const match = pattern.exec(skill.body);
    if (!match) continue;
    const message = `AGH's scanner blocks any skill that says "${match[0].replace(/\s+/g, " ").slice(0, 80)}" (${id}).`;
    yield problemFactory("portability")({ agh: "error" }, lineAt(match.index), message, "Reword it.");
  }
}
