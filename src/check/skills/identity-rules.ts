import { basename } from "pathe";
import { textOf } from "../../skills/read/typed-fields.js";
import { everywhere, inClaude, type Problem, problemFactory, type Subject } from "./rule.js";

const SEGMENT = /^[a-z][a-z0-9_-]*$/;
const VAGUE_NAMES = /^(helpers?|utils?|utilities|tools?|misc|stuff|skill|data|files|documents)$/;
const XML_TAG = /<\/?[A-Za-z][^<>]{0,100}>/;

/** Whether a description says when to use the skill. */
export function hasTrigger(description: string): boolean {
  return /\b(when(ever)?|trigger(s|ed)?|use (it |this (skill )?)?(for|to|if|before|after|on|with|proactively))\b/i.test(
    description,
  );
}

/** Whether a description speaks as "I" or to "you", outside the phrases that it quotes. */
export function hasWrongPerson(description: string): boolean {
  const own = description.replace(/["“][^"“”]*["”]/g, "");
  return /(^|[.!?]\s)(I|We|You)(['’]\w+| [a-z])/.test(own) || /\bI (can|will|help)\b|\bhelps? you\b/.test(own);
}

/** Whether a description is too short to choose a skill by. */
export function isVague(description: string): boolean {
  return description.length < 30;
}

function kebab(name: string): string {
  const words = name
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1-$2")
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  return words?.join("-").slice(0, 64).replace(/-$/, "") ?? "my-skill";
}

/** The rules about a skill's name. */
export function* nameRules({ skill, typed }: Subject): Iterable<Problem> {
  const problem = problemFactory("name");
  const name = textOf(skill.frontmatter.name);
  if (!name || skill.form !== "folder") return;
  const folder = basename(skill.dir);
  const rename = `Write "name: ${kebab(name)}".`;
  const standard = { agentskills: "error", ...inClaude("error") } as const;

  if (Array.isArray(typed.value.name)) yield problem(everywhere("error"), "name", "The name is a list.", rename);
  const normal = name.normalize("NFKC");
  if (!/^[a-z0-9]+(-[a-z0-9]+)*$/.test(name)) {
    const isStandard = normal === normal.toLowerCase() && /^[\p{L}\p{N}]+(-[\p{L}\p{N}]+)*$/u.test(normal);
    const message = `The name "${name}" must be lower-case letters and digits, with single hyphens between them.`;
    yield problem(isStandard ? inClaude("error") : standard, "name", message, rename);
  }
  if ([...name].length > 64)
    yield problem(standard, "name", `The name has ${[...name].length} characters; the limit is 64.`, "Shorten it.");
  const reserved = /anthropic|claude/i.exec(name)?.[0];
  if (reserved)
    yield problem(
      { "claude-code": "error" },
      "name",
      `A name may not contain "${reserved}".`,
      "Name it for what it does.",
    );
  if (normal !== folder.normalize("NFKC")) {
    const severities = { agentskills: "error", marketplace: "error", "claude-code": "warning" } as const;
    yield problem(
      severities,
      "name",
      `The name "${name}" differs from the name of its folder, "${folder}".`,
      "Rename one so that they match.",
    );
  }
  if (VAGUE_NAMES.test(name))
    yield problem(
      inClaude("warning"),
      "name",
      `The name "${name}" does not describe the task.`,
      "Name it for what it does.",
    );

  const segments = name.split(":");
  if (
    segments.length > 2 ||
    !segments.every((segment) => SEGMENT.test(segment)) ||
    (skill.kit && !SEGMENT.test(skill.kit))
  ) {
    const message = `Each part of "${skill.kit ? skill.name : name}" must start with a lower-case letter, and contain only lower-case letters, digits, - and _.`;
    yield problem({ skillkit: "error" }, "name", message, 'Write it like "team:do_task".');
  } else if (segments.length === 1 && !skill.kit && !skill.plugin) {
    yield problem(
      { skillkit: "error" },
      "name",
      `The name "${name}" has no namespace.`,
      `Write "team:${name}", or put the skill in a kit.`,
    );
  }
}

/** The rules about a skill's description. */
export function* descriptionRules({ skill }: Subject): Iterable<Problem> {
  const problem = problemFactory("description");
  const description = textOf(skill.frontmatter.description);
  if (!description) return;
  const { length } = [...description];
  const advice = { agentskills: "warning", ...inClaude("warning") } as const;
  if (length > 1024) {
    const message = `The description has ${length} characters; the limit is 1,024.`;
    yield problem(
      { agentskills: "error", ...inClaude("error") },
      "description",
      message,
      "Move the detail into the body.",
    );
  }
  if (length > 200) {
    yield problem(
      { agh: "info" },
      "description",
      `AGH's catalog shows 197 of the description's ${length} characters.`,
      "Put what matters first.",
    );
  }
  if (skill.form === "command") return;
  if (XML_TAG.test(description))
    yield problem(inClaude("warning"), "description", "The description has an XML tag in it.", "Say it in words.");
  if (hasWrongPerson(description)) {
    yield problem(
      inClaude("warning"),
      "description",
      "The description is not in the third person.",
      'Start with a verb, as in "Sorts invoices".',
    );
  }
  if (isVague(description)) {
    yield problem(
      advice,
      "description",
      "The description is too vague to choose the skill by.",
      "Say what it does, to what, and when to use it.",
    );
  } else if (skill.fields.modelInvocable && !skill.fields.whenToUse && !hasTrigger(description)) {
    const hint = 'Add "Use when ...", with two to four phrases that a user would say.';
    yield problem(
      { ...advice, skillkit: "info" },
      "description",
      "The description does not say when to use the skill.",
      hint,
    );
  }
}
