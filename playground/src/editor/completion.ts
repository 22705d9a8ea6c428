import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { own } from "../../../src/base/json.js";
import { FAMILY_MATCHERS } from "../../../src/events/families.js";
import { aliasesOf, EVENT_IDS, EVENTS, eventsNamed } from "../../../src/events/table.js";
import { BUILT_IN_TOOLS } from "../../../src/events/tools.js";
import { FIELDS, fieldNamed } from "../../../src/skills/read/field-table.js";
import type { Vocabulary } from "../engine/vocabulary.js";

/** The cursor's position in the structure of a YAML, TOML or JSON file. */
interface CursorPosition {
  /** The parent keys, outermost first. */
  keys: string[];
  /** The key whose value is being typed. Absent if a key is being typed. */
  valueOf?: string;
  /** The value of the nearest `event` key above the cursor. */
  event?: string;
}

const options = (labels: readonly string[]): Completion[] => labels.map((label) => ({ label }));

const EVENT_NAMES: Completion[] = [
  ...new Map(
    EVENT_IDS.flatMap((id) =>
      [id, ...aliasesOf(id)].map((label, _, names) => {
        const others = names.filter((name) => name !== label).join(", ");
        return [label, { label, detail: others && `also ${others}` }] as const;
      }),
    ),
  ).values(),
];

/** Claude Code's and SkillKit's names, which are those without a dot. */
const MAP_EVENTS = EVENT_NAMES.filter(({ label }) => !label.includes("."));

const KEY = /^([\s{,-]*)"?([\w.-]+)"?\s*[:=]/;

function positionAfter(lines: string[], isToml: boolean): CursorPosition {
  const current = lines.at(-1) ?? "";
  const above = lines.slice(0, -1).reverse();
  const keys: string[] = [];
  if (isToml) {
    const header = above.map((line) => /^\s*\[+([\w.]+)\]/.exec(line)?.[1]).find(Boolean);
    keys.push(...(header?.split(".") ?? []));
  } else {
    let indent = /^[\s-]*/.exec(current)?.[0].length ?? 0;
    for (const line of above) {
      const [, lead, key] = KEY.exec(line) ?? [];
      if (lead === undefined || key === undefined || lead.length >= indent) continue;
      keys.unshift(key);
      indent = lead.length;
    }
  }
  // Finds the inline tables that are still open on this line, as in `matcher = { tool_name = "Ba`.
  const opened = [...current.matchAll(/"?([\w.-]+)"?\s*[:=]\s*\{(?![^{]*\})/g)].map(([, key = ""]) => key);
  const rest = opened.length > 0 ? current.replace(/.*[{,]/, "") : current;
  const event = [current, ...above].map((line) => /\bevent"?\s*[:=]\s*["']?([\w.-]+)/.exec(line)?.[1]).find(Boolean);
  return { keys: [...keys, ...opened], valueOf: KEY.exec(rest)?.[2], event };
}

function valuesFor({ keys, valueOf: key = "" }: CursorPosition, vocabulary: Vocabulary): Completion[] {
  if (key === "event") return EVENT_NAMES;
  const field = keys.length === 0 ? fieldNamed(key) : undefined;
  if (field?.kind === "tools" || key === "tool_name") return options(BUILT_IN_TOOLS);
  if (field) return options(field.kind === "flag" ? ["true", "false"] : (field.values ?? []));
  if (key === "matcher") {
    const [id] = keys.flatMap((name) => eventsNamed(name));
    const mapping = id && EVENTS[id].claude;
    return options(mapping?.subject === "tool_name" ? BUILT_IN_TOOLS : (mapping?.values ?? []));
  }
  if (/^(once|async|required|enabled|tool_read_only)$/.test(key)) return options(["true", "false"]);
  return options(
    own({ mode: ["sync", "async"], type: vocabulary.handlerTypes, onFailure: ["block", "continue"] }, key) ?? [],
  );
}

function keysFor({ keys, event }: CursorPosition, path: string, vocabulary: Vocabulary): Completion[] {
  const at = keys.join(".");
  if (keys.at(-1) === "matcher") {
    const [id] = eventsNamed(event ?? "");
    return options(id ? FAMILY_MATCHERS[EVENTS[id].family] : [...new Set(Object.values(FAMILY_MATCHERS).flat())]);
  }
  if (/\.toml$/i.test(path)) {
    return options(
      /^(hooks\.declarations|resources\.hooks)$/.test(at)
        ? vocabulary.declaration
        : (own(vocabulary.settings, at) ?? []),
    );
  }
  if (/\.ya?ml$/i.test(path))
    return at === "cases.payload" ? payloadFields(event ?? "") : options(own(vocabulary.tests, at) ?? []);
  if (at === "hooks")
    return path.endsWith("AGENT.md") ? [...options(vocabulary.declaration), ...MAP_EVENTS] : MAP_EVENTS;
  if (keys[0] === "hooks" && keys.length === 2) return options(["matcher", "hooks", ...vocabulary.handler]);
  if (keys[0] === "hooks" && keys.at(-1) === "hooks") return options(vocabulary.handler);
  if (!/\.md$/i.test(path)) return [];
  if (at === "") return FIELDS.map(({ key, summary }) => ({ label: key, detail: summary.replaceAll("`", "") }));
  const agh = {
    metadata: ["agh"],
    "metadata.agh": ["hooks", "mcp_servers"],
    "metadata.agh.hooks": vocabulary.skillDeclaration,
  };
  return options(own(agh, at) ?? []);
}

/** The fields of an event's payload, named as in the dialect that this event name belongs to. */
function payloadFields(event: string): Completion[] {
  const [id] = eventsNamed(event);
  if (!id) return [];
  const { fields, claude, skillkit } = EVENTS[id];
  const renames = id === event ? {} : (event === skillkit?.name && event !== claude?.name ? skillkit : claude)?.renames;
  return Object.entries(fields).map(([field, kind]) => ({ label: renames?.[field] ?? field, detail: kind }));
}

const BODY_TOKENS = options([
  "$ARGUMENTS",
  "${CLAUDE_SKILL_DIR}",
  "${CLAUDE_PLUGIN_ROOT}",
  "${CLAUDE_PLUGIN_DATA}",
  "${CLAUDE_SESSION_ID}",
]);

function offer(context: CompletionContext, found: Completion[], word = /[\w.-]*/): CompletionResult | null {
  const typed = context.matchBefore(word);
  // The dash of a list is not the start of a key.
  if (!typed || found.length === 0 || (!context.explicit && /^-*$/.test(typed.text))) return null;
  return { from: typed.from, options: found };
}

const linesBefore = ({ state, pos }: CompletionContext) => state.sliceDoc(0, pos).split("\n");

/** Completes fields, event names and their values in a skill, a config file, a hooks.json or a test file. */
export function completeFile(
  context: CompletionContext,
  path: string,
  vocabulary: Vocabulary,
): CompletionResult | null {
  if (!/\.(md|toml|json|ya?ml)$/i.test(path)) return null;
  const lines = linesBefore(context);
  const fences = lines.slice(0, -1).filter((line) => line.trimEnd() === "---").length;
  if (/\.md$/i.test(path) && (lines[0]?.trimEnd() !== "---" || fences !== 1))
    return offer(context, BODY_TOKENS, /\$\{?\w*/);
  const position = positionAfter(lines, /\.toml$/i.test(path));
  if (position.valueOf !== undefined) return offer(context, valuesFor(position, vocabulary));
  const hasColon = /^[\w.-]*"?\s*[:=]/.test(context.state.sliceDoc(context.pos, context.pos + 80));
  const after = hasColon || /\.json$/i.test(path) ? "" : /\.toml$/i.test(path) ? " = " : ": ";
  return offer(
    context,
    keysFor(position, path, vocabulary).map((option) => ({ ...option, apply: option.label + after })),
  );
}

/** Completes the fields of an event's payload. */
export function completePayload(context: CompletionContext, event: string): CompletionResult | null {
  const { keys, valueOf: key } = positionAfter(linesBefore(context), false);
  if (keys.length > 0) return null;
  return offer(
    context,
    key === undefined ? payloadFields(event) : options(/^tool(_name)?$/.test(key) ? BUILT_IN_TOOLS : []),
  );
}
