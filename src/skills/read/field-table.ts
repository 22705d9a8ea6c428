/** The agents and standards that a skill can be checked against. */
export const PROFILES = ["agentskills", "claude-code", "skillkit", "agh", "marketplace"] as const;

/** An agent or a standard that a skill can be checked against. */
export type Profile = (typeof PROFILES)[number];

/**
 * The type of a field. In `prose`, a `#` does not start a comment. `words` and `tools` are lists that may also be
 * written as one string. A `list` should be written as a YAML list.
 */
type FieldKind = "text" | "prose" | "flag" | "list" | "words" | "tools" | "map" | "hooks";

/** One frontmatter field. */
export interface FieldInfo {
  key: string;
  kind: FieldKind;
  /** The profiles that support the field. skillrig supports every field. */
  profiles: readonly Profile[];
  summary: string;
  /** The values that it usually has. */
  values?: readonly string[];
}

const CLAUDE = ["claude-code", "marketplace"] as const;
const STANDARD = ["agentskills", ...CLAUDE] as const;

function field(
  key: string,
  kind: FieldKind,
  profiles: readonly Profile[],
  summary: string,
  values?: string,
): FieldInfo {
  return { key, kind, profiles, summary, ...(values && { values: values.split(" ") }) };
}

/** Every frontmatter field of every dialect. */
export const FIELDS: readonly FieldInfo[] = [
  field("name", "text", PROFILES, "What the skill is called"),
  field("description", "prose", PROFILES, "What it does and when to use it; the model chooses by this"),
  field("when_to_use", "prose", ["claude-code"], "Follows the description in the catalog"),
  field("version", "text", ["agh", "marketplace"], "Its version"),
  field("author", "prose", ["marketplace"], "Who wrote it, with an optional address in angle brackets"),
  field("license", "text", STANDARD, "An SPDX expression"),
  field("compatibility", "prose", STANDARD, "What it needs from the environment"),
  field("compatible-with", "words", ["marketplace"], "The agents that it is made for"),
  field("tags", "list", ["marketplace"], "Keywords for search"),
  field("metadata", "map", ["agentskills", "claude-code", "skillkit", "agh"], "Free-form; AGH's features go in `agh`"),
  field("allowed-tools", "tools", STANDARD, "The tools that it may use"),
  field("disallowed-tools", "tools", ["claude-code"], "The tools that it may not use"),
  field("required_scope", "words", ["skillkit"], "The scopes that a caller must hold"),
  field("user-invocable", "flag", CLAUDE, "`false` keeps a user from invoking it"),
  field("disable-model-invocation", "flag", ["claude-code"], "`true` keeps the model from seeing or invoking it"),
  field("argument-hint", "prose", CLAUDE, "What a menu shows after its name"),
  field("arguments", "words", ["claude-code"], "Names for its arguments, in order"),
  field("model", "text", CLAUDE, "The model to switch to", "sonnet haiku opus inherit"),
  field("effort", "text", ["claude-code"], "The effort to switch to", "low medium high xhigh max"),
  field("context", "text", CLAUDE, "`fork` runs it in a subagent", "fork"),
  field("agent", "text", CLAUDE, "The type of that subagent", "Explore Plan general-purpose"),
  field("background", "flag", ["claude-code"], "`false` waits for that subagent"),
  field("paths", "words", ["claude-code"], "Globs of the files that it applies to"),
  field("shell", "text", ["claude-code"], "The shell that runs its inline commands", "bash powershell"),
  field("hooks", "hooks", ["skillkit", ...CLAUDE], "Its hooks, by event"),
];

const normalizeKey = (key: string) => key.toLowerCase().replace(/[\s_\-–]/g, "");
const BY_KEY = new Map(FIELDS.flatMap((info) => [info.key, normalizeKey(info.key)].map((key) => [key, info] as const)));

/** Finds the field for a key. Case, hyphens and underscores are ignored. */
export function fieldNamed(key: string): FieldInfo | undefined {
  return BY_KEY.get(key) ?? BY_KEY.get(normalizeKey(key));
}

/** Whether a field keeps `1.10` and `true` as the text that was typed. */
export function keepsText(key: string): boolean {
  const kind = fieldNamed(key)?.kind;
  return kind !== undefined && kind !== "flag" && kind !== "map" && kind !== "hooks";
}
