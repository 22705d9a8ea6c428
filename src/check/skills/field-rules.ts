import parseLicense from "spdx-expression-parse";
import { isObject } from "../../base/json.js";
import { didYouMean } from "../../base/suggest.js";
import { valueAt } from "../../files/document.js";
import { eventNamesOf } from "../../skills/read/dialect.js";
import { fieldNamed, PROFILES } from "../../skills/read/field-table.js";
import { isScope } from "../../skills/trust/scopes.js";
import { everywhere, inClaude, type Problem, problemFactory, type Severities, type Subject } from "./rule.js";

const problem = problemFactory("field");

/** Fields that prevent something. An agent that ignores one of them is less safe, so that is an error. */
const RESTRICTING_FIELDS = ["hooks", "required_scope", "disable-model-invocation", "disallowed-tools"];
const GENERIC_TAGS = /^(code|coding|tools?|skills?|utility|utils|misc|general|helper)$/i;
const COMMON_LICENSES = [
  "MIT",
  "ISC",
  "Apache-2.0",
  "BSD-2-Clause",
  "BSD-3-Clause",
  "MPL-2.0",
  "GPL-3.0-only",
  "CC0-1.0",
];

/** Whether a version follows SemVer. */
export function isSemver(version: string | undefined): boolean {
  return /^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)(-[\w.-]+)?(\+[\w.-]+)?$/.test(version ?? "");
}

/** Whether a licence is an SPDX expression. */
export function isSpdx(license: string | undefined): boolean {
  try {
    return license !== undefined && license.length <= 500 && Boolean(parseLicense(license));
  } catch {
    return false;
  }
}

/** Reports which agents reject or ignore each field and each hook event. */
export function* supportRules({ skill }: Subject): Iterable<Problem> {
  const { frontmatter } = skill;
  for (const key of Object.keys(frontmatter)) {
    const profiles = fieldNamed(key)?.profiles ?? [];
    if (!profiles.includes("agentskills")) {
      yield problem(
        { agentskills: "error" },
        key,
        `The Agent Skills standard has no field "${key}".`,
        'Move it below "metadata", or remove it.',
      );
    }
    const ignoring =
      profiles.length > 0 ? PROFILES.filter((each) => each !== "agentskills" && !profiles.includes(each)) : [];
    const restricts = RESTRICTING_FIELDS.includes(key) && frontmatter[key] !== false && frontmatter[key] !== null;
    for (const profile of ignoring) {
      // The marketplace lists skills for Claude Code to run, which ignores its listing fields without harm.
      const isClaude = profile === "claude-code" || profile === "marketplace";
      if (isClaude && (profiles.includes("claude-code") || profiles.includes("marketplace") || key === "metadata"))
        continue;
      if (
        profile === "agh" &&
        skill.dialect === "agh" &&
        ["allowed-tools", "user-invocable", "argument-hint"].includes(key)
      )
        continue;
      const message = `${profile} ignores "${key}"${restricts ? ", so it restricts nothing there" : ""}.`;
      yield problem({ [profile]: restricts ? "error" : "warning" }, key, message, "Do not rely on it there.");
    }
  }
  if (valueAt(frontmatter, ["metadata", "agh", "hooks"]) || valueAt(frontmatter, ["metadata", "agh", "mcp_servers"])) {
    const message = 'Only AGH reads the hooks and servers of "metadata.agh".';
    yield problem(
      { ...inClaude("error"), skillkit: "error" },
      "metadata",
      message,
      "Also declare them in that agent's format, or run it through skillrig.",
    );
  }
  const known = { "claude-code": eventNamesOf("claude"), skillkit: eventNamesOf("skillkit") };
  for (const event of isObject(frontmatter.hooks) ? Object.keys(frontmatter.hooks) : []) {
    const severities: Severities = {
      ...(!known["claude-code"].has(event) && { "claude-code": "error" }),
      ...(!known.skillkit.has(event) && { skillkit: "error" }),
      ...(event !== "pre-tool-call" && { marketplace: known["claude-code"].has(event) ? "warning" : "error" }),
    };
    for (const [profile, severity] of Object.entries(severities)) {
      const hint =
        event === "pre-tool-call" ? "Use PreToolUse, and deny with exit 2." : "Use one of that agent's events.";
      yield problem({ [profile]: severity }, "hooks", `${profile} has no hook event ${event}.`, hint);
    }
  }
}

/** The rules about the values of the fields that a marketplace shows. */
export function* listingRules({ skill }: Subject): Iterable<Problem> {
  const { frontmatter, fields } = skill;
  const { version, license, author, compatibility, tags, metadata } = fields;
  if (skill.form === "folder" && !frontmatter["allowed-tools"]) {
    yield problem(
      { marketplace: "error" },
      1,
      'The marketplace requires "allowed-tools".',
      "List the tools that the skill uses.",
    );
  }
  if (frontmatter.version && !isSemver(version)) {
    yield problem(
      { marketplace: "error" },
      "version",
      `"${version}" is not a semantic version.`,
      "Write three numbers, as in 1.0.0.",
    );
  }
  if (license && !isSpdx(license)) {
    const hint = didYouMean(license, COMMON_LICENSES) ?? "Write an identifier such as MIT or Apache-2.0.";
    yield problem({ marketplace: "error" }, "license", `"${license.slice(0, 80)}" is not an SPDX expression.`, hint);
  }
  if (frontmatter.author && author && !/^[^<>@]+( <[^<>@\s]+@[^<>@\s]+>)?$/.test(author)) {
    yield problem(
      { marketplace: "warning" },
      "author",
      "The author is not a name with an optional address.",
      "Write Name <address>.",
    );
  }
  for (const tag of tags.filter((each) => each !== each.toLowerCase() || GENERIC_TAGS.test(each))) {
    yield problem(
      { marketplace: "warning" },
      "tags",
      `The tag "${tag}" will not help anyone find the skill.`,
      "Use specific, lower-case words.",
    );
  }
  if (compatibility && [...compatibility].length > 500) {
    yield problem(
      { agentskills: "error" },
      "compatibility",
      '"compatibility" has more than 500 characters.',
      "Shorten it.",
    );
  }
  for (const [key] of Object.entries(metadata).filter(([, value]) => typeof value === "object" && value !== null)) {
    yield problem(
      { agentskills: "warning" },
      "metadata",
      `"metadata.${key}" is not text, and the standard keeps only text there.`,
      "Flatten it.",
    );
  }
}

/** The rules about the values of the fields that change how a skill runs. */
export function* behaviourRules({ skill: { frontmatter, fields } }: Subject): Iterable<Problem> {
  for (const key of ["context", "effort", "shell"]) {
    const [value, values = []] = [frontmatter[key], fieldNamed(key)?.values];
    if (typeof value !== "string" || values.includes(value.trim()) || (key === "effort" && /^\d+$/.test(value)))
      continue;
    yield problem(
      inClaude("error"),
      key,
      `"${key}" cannot be "${value}".`,
      didYouMean(value, values) ?? `Use ${values.join(" or ")}.`,
    );
  }
  const { model } = fields;
  if (model && !["sonnet", "haiku", "opus"].includes(model)) {
    const isKnown = /claude|^(sonnet|opus|haiku|default|best)/.test(model);
    const severities: Severities = { marketplace: "error", ...(!isKnown && { "claude-code": "warning" }) };
    yield problem(
      severities,
      "model",
      `The model "${model}" is not sonnet, haiku or opus.`,
      "Use one of those, or remove the field.",
    );
  }
  if (fields.agent && !fields.fork)
    yield problem(inClaude("warning"), "agent", '"agent" has no effect without a fork.', 'Add "context: fork".');
  if (!fields.userInvocable && !fields.modelInvocable) {
    yield problem(
      everywhere("warning"),
      "user-invocable",
      "Neither a user nor the model may invoke this skill.",
      "Remove one of the two fields.",
    );
  }
  for (const scope of fields.requiredScope.filter((each) => isScope(each) && each.endsWith("*"))) {
    yield problem(
      { skillkit: "warning" },
      "required_scope",
      `Only a caller with exactly the scope "${scope}" meets this requirement.`,
      "Name the action.",
    );
  }
}
