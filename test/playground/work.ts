import { fileOf } from "../../src/work/work.js";
import { ROOT } from "../support/cli.js";

/** The built site. */
export const SITE = `${ROOT}dist/playground`;

/** Work with these files, in a folder called `demo`. */
export function workOf(files, inputs = {}) {
  const entries = Object.entries(files).map(([path, content]) => [path, fileOf(content)]);
  return { name: "demo", files: new Map(entries), inputs };
}

/** A SKILL.md that raises no problem by itself. */
export const skillText = (name, fields = "", body = "Do the work.") =>
  `---\nname: ${name}\ndescription: Stands in for a real skill. Use when a test needs one.\n${fields}---\n\n${body}\n`;

/** The frontmatter of one Claude Code hook. */
export const hookFields = (handler, { event = "PreToolUse", matcher } = {}) =>
  `hooks: ${JSON.stringify({ [event]: [{ matcher, hooks: [handler] }] })}\n`;
