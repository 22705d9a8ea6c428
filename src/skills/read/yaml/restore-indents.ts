import { eventsNamed } from "../../../events/table.js";
import { fieldNamed } from "../field-table.js";
import type { NoteRepair } from "./entries.js";

/** The keys that only a handler has. `model` and `shell` are excluded, because they are also fields of a skill. */
const HANDLER_KEYS = /^(type|command|url|timeout|once|async|if|prompt|statusMessage|onFailure)$/;
const AMBIGUOUS_KEYS = /^(model|shell)$/;

const partsOf = (line: string) => /^(- )?([\w-]+):(.*)$/.exec(line) ?? [];

/** The indent of each line below `hooks:`, or `undefined` unless there is just one way to nest them. */
function hookIndents(lines: readonly string[]): number[] | undefined {
  const indents: number[] = [];
  let within: "nothing" | "event" | "group" | "handlers" = "nothing";
  let handlerIndent: number | undefined;
  for (const line of lines) {
    const [, dash, key = "", value = ""] = partsOf(line);
    if (!line.trim()) indents.push(0);
    else if (!dash && !value.trim() && eventsNamed(key).length > 0) {
      [within, handlerIndent] = ["event", key === "pre-tool-call" ? 4 : undefined];
      indents.push(2);
    } else if (within === "nothing") return undefined;
    else if (dash && (key === "matcher" || key === "hooks")) {
      [within, handlerIndent] = [key === "hooks" ? "handlers" : "group", undefined];
      indents.push(4);
    } else if (!dash && key === "hooks" && within === "group") {
      within = "handlers";
      indents.push(6);
    } else if (dash && HANDLER_KEYS.test(key) && within !== "group") {
      handlerIndent = within === "handlers" ? 10 : 6;
      indents.push(handlerIndent - 2);
    } else if (!dash && HANDLER_KEYS.test(key) && handlerIndent) indents.push(handlerIndent);
    else return !dash && key !== "hooks" && fieldNamed(key) && !AMBIGUOUS_KEYS.test(key) ? indents : undefined;
  }
  return within === "nothing" ? undefined : indents;
}

/** Indents `hooks` and `metadata` again in frontmatter that lost all indentation, like text copied from a web page. */
export function restoreIndents(lines: string[], note: NoteRepair): void {
  const hooks = lines.indexOf("hooks:");
  const indents = hooks < 0 || lines.some((line) => /^\s+\S/.test(line)) ? [] : hookIndents(lines.slice(hooks + 1));
  if (!indents?.length) return;
  const hint = "Indent them: no other agent can read them like this.";
  const metadata = lines.indexOf("metadata:");
  for (const [below, indent] of indents.entries()) {
    lines[hooks + 1 + below] = " ".repeat(indent) + lines[hooks + 1 + below];
  }
  note(hooks, 'The lines below "hooks" have no indent, and were nested in the only possible way.', hint);
  for (let at = metadata + 1; metadata >= 0 && at < lines.length; at++) {
    const [, dash, key, value] = partsOf(lines[at] ?? "");
    if (dash || !key || !value?.trim() || (fieldNamed(key) && key !== "author" && key !== "version")) break;
    lines[at] = `  ${lines[at]}`;
    if (at === metadata + 1) note(metadata, 'The lines below "metadata" were read as its keys.', hint);
  }
}
