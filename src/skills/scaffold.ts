import { SkillrigError } from "../base/errors.js";
import type { Dialect } from "./dialects.js";

const FIELDS: Record<Dialect, string> = {
  agh: 'version: "0.1.0"\nmetadata:\n  agh: {}\n',
  skillkit: "",
  marketplace: "allowed-tools: Read, Glob, Grep\nversion: 0.1.0\ncompatible-with: claude-code\n",
  "claude-code": "",
};

/** The SKILL.md of a new skill, and the name of its folder. */
export function scaffoldSkill(typed: string, dialect: Dialect, description?: string) {
  const name = dialect === "skillkit" && !typed.includes(":") ? `local:${typed}` : typed;
  const isValid = dialect === "skillkit" ? /^[a-z][a-z\d_-]*:[a-z][a-z\d_-]*$/ : /^[a-z\d][\w.-]*$/i;
  if (!isValid.test(name) || name.length > 64) {
    const form = dialect === "skillkit" ? "namespace:name, in lower case" : "letters, digits and hyphens";
    throw new SkillrigError(
      "BAD_INPUT",
      `${JSON.stringify(typed)} is not a valid skill name.`,
      `Use up to 64 characters: ${form}.`,
    );
  }
  const folder = name.slice(name.indexOf(":") + 1);
  const title = folder.replace(/[-_.]+/g, " ").replace(/^./, (first) => first.toUpperCase());
  const summary = description?.trim() || "Says what this skill does. Use when the user asks for it in these words.";
  const text = `---
name: ${/^[a-z][\w.-]*$/i.test(name) && !/^(true|false|null)$/i.test(name) ? name : JSON.stringify(name)}
description: ${JSON.stringify(summary)}
${FIELDS[dialect]}---

# ${title}
${dialect === "agh" ? "" : "\nThe request: $ARGUMENTS\n"}
## Steps

1. Say what to read first.
2. Say what to do with it.

## Verification

Say how to tell that it worked.
`;
  return { name, folder, text };
}
