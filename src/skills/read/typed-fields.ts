import type { Diagnostic } from "../../base/diagnostic.js";
import { isObject, type JsonObject } from "../../base/json.js";
import { type Document, problemAt, valueAt } from "../../files/document.js";
import { parseToolRule, splitToolRules, type ToolRule } from "../../permissions/rule.js";
import type { Dialect } from "../dialects.js";
import { type Placed, pathValue } from "../render/context-tokens.js";
import { isScope } from "../trust/scopes.js";
import { splitWords } from "./tidy-fields.js";

/** A skill's frontmatter, typed and with its defaults filled in. */
export interface SkillFields {
  whenToUse: string | undefined;
  version: string | undefined;
  author: string | undefined;
  license: string | undefined;
  compatibility: string | undefined;
  compatibleWith: string[];
  tags: string[];
  metadata: JsonObject;
  /** `undefined` if the skill has no `allowed-tools`. Path variables are filled in. */
  allowedTools: ToolRule[] | undefined;
  disallowedTools: ToolRule[];
  requiredScope: string[];
  userInvocable: boolean;
  modelInvocable: boolean;
  argumentHint: string | undefined;
  arguments: string[];
  model: string | undefined;
  effort: string | undefined;
  fork: boolean;
  agent: string | undefined;
  background: boolean;
  paths: string[];
  shell: "bash" | "powershell";
}

const AGH_IGNORES = ["user-invocable", "argument-hint"];
const PATH_VARIABLE = /\$\{(\w+)\}|\$(\w+)|\{baseDir\}/g;

/** A field's trimmed text, or `undefined` if it is blank or not a string. */
export function textOf(value: unknown): string | undefined {
  return (typeof value === "string" && value.trim()) || undefined;
}

function listOf(value: unknown, split: (text: string) => string[]): string[] {
  if (typeof value === "string") return split(value);
  return Array.isArray(value) ? value.flatMap((item) => textOf(item) ?? []) : [];
}

/** The entries of a list of tools. YAML splits `[Bash(a, b)]` at the comma, so the items are joined and split again. */
export function toolEntries(value: unknown): string[] {
  if (!Array.isArray(value)) return listOf(value, splitToolRules);
  return splitToolRules(value.join(", "));
}

function withPaths(rule: ToolRule, placed: Placed): ToolRule {
  const typed = rule.specifier;
  if (!typed || !/[${]/.test(typed)) return rule;
  const filled = typed.replace(
    PATH_VARIABLE,
    (token, braced, bare) => pathValue(braced ?? bare ?? "SKILL_DIR", placed) ?? token,
  );
  if (filled === typed) return rule;
  // In a path rule, an absolute path starts with two slashes.
  const specifier = rule.tool !== "Bash" && /^[${]/.test(typed) && filled.startsWith("/") ? `/${filled}` : filled;
  return { text: `${rule.tool}(${specifier})`, tool: rule.tool, specifier };
}

/** Converts frontmatter that `tidyFields` has normalized into typed fields. */
export function typeFields(source: Document, dialect: Dialect, placed: Placed, diagnostics: Diagnostic[]): SkillFields {
  const { value } = source;
  const warn = (key: string, code: Diagnostic["code"], message: string, hint: string) =>
    diagnostics.push(problemAt(source, [key], { severity: "warning", code, message, hint }));
  const rules = (key: string) => {
    const entries = toolEntries(value[key]);
    if (entries.length === 0) return undefined;
    return entries.flatMap((entry) => {
      const rule = parseToolRule(entry);
      if (rule) return withPaths(rule, placed);
      const message = `${JSON.stringify(entry.slice(0, 80))} in "${key}" is not a tool rule, and was left out.`;
      warn(key, "invalid-field", message, "Write Tool or Tool(pattern), and close each bracket.");
      return [];
    });
  };

  const requiredScope = listOf(value.required_scope, splitWords);
  for (const scope of requiredScope.filter((each) => !isScope(each))) {
    const message = `"${scope}" is not a scope, so no caller with scopes can use this skill.`;
    warn("required_scope", "invalid-field", message, "Write namespace:action, in lower case.");
  }
  if (dialect === "agh" && "allowed-tools" in value) {
    const message = 'Dialect agh ignores "allowed-tools": it neither allows nor denies anything.';
    warn("allowed-tools", "ignored-field", message, "Guard tools with a hook, or set skills.dialects for this skill.");
  }
  for (const key of dialect === "agh" ? AGH_IGNORES.filter((each) => each in value) : []) {
    warn(key, "ignored-field", `AGH itself ignores "${key}", though skillrig applies it.`, "Do not rely on it in AGH.");
  }

  const metadata = isObject(value.metadata) ? value.metadata : {};
  const model = textOf(value.model);
  return {
    whenToUse: textOf(value.when_to_use),
    version: textOf(value.version) ?? textOf(metadata.version),
    author: textOf(value.author) ?? textOf(metadata.author),
    license: textOf(value.license),
    compatibility: textOf(value.compatibility),
    compatibleWith: listOf(value["compatible-with"], splitWords),
    tags: listOf(value.tags ?? valueAt(metadata, ["tags"]), (text) => splitWords(text, true)),
    metadata,
    allowedTools: dialect === "agh" ? undefined : rules("allowed-tools"),
    disallowedTools: rules("disallowed-tools") ?? [],
    requiredScope,
    userInvocable: value["user-invocable"] !== false,
    modelInvocable: value["disable-model-invocation"] !== true,
    argumentHint: textOf(value["argument-hint"]),
    arguments: listOf(value.arguments, splitWords),
    model: model === "inherit" ? undefined : model,
    effort: textOf(value.effort),
    fork: textOf(value.context)?.toLowerCase() === "fork",
    agent: textOf(value.agent),
    background: value.background !== false,
    paths: listOf(value.paths, (text) => splitWords(text, true)),
    shell: textOf(value.shell)?.toLowerCase() === "powershell" ? "powershell" : "bash",
  };
}
