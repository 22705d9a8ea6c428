import { type Entry, isBlank, type NoteRepair, parses, typedAfterKey } from "./entries.js";
import { readFlat } from "./flat.js";

const QUOTE_IT = "Put the value in quotes, or write it below a | line: other agents may lose it.";

/** Returns the intended text of a value that has unbalanced quotes. */
export function withoutStrayQuotes(typed: string): string {
  const quote = /^["']/.exec(typed)?.[0];
  if (!quote) return typed;
  const inner = typed.slice(1);
  const count = inner.split(quote).length - 1;
  if (count === 0) return inner.replace(/["'”’]$/, "");
  if (inner.endsWith(`${quote},`) && count === 1) return inner.slice(0, -2);
  // In `"a" or "b"`, the second quote closes a word. In `"say "a" now"`, the second quote opens one.
  const firstCloses = count > 1 && /^\S\S[\s,.:]/.test(inner.slice(inner.indexOf(quote) - 1));
  return inner.endsWith(quote) && !firstCloses ? inner.slice(0, -1).replaceAll(`\\${quote}`, quote) : typed;
}

function fold(lines: readonly string[]): string {
  const paragraphs = lines.map((line) => line.trim() || "\n").join(" ");
  return paragraphs.replace(/ ?\n ?/g, "\n").trim();
}

function setText(entry: Entry, text: string): void {
  entry.lines = entry.lines.map((_, at) => (at === 0 ? `${JSON.stringify(entry.key)}: ${JSON.stringify(text)}` : ""));
}

/** Whether a value that opens with `&`, `*` or `!` is YAML's anchor, alias or tag, and not just text. */
function usesYamlFeature(typed: string, whole: string): boolean {
  const [, sign, name] = /^([&*])([\w-]+)(?:\s|$)/.exec(typed) ?? [];
  return sign ? whole.includes(`${sign === "&" ? "*" : "&"}${name}`) : typed.startsWith("!!");
}

function repairBlock(entry: Entry, note: NoteRepair): void {
  const below = entry.lines.slice(1);
  if (below.every((line) => isBlank(line) || line.startsWith(" ")) && parses(entry.lines)) return;
  const indented = below.map((line) => line.trim() && `  ${line.trim()}`);
  entry.lines = [entry.lines[0] ?? "", ...indented];
  note(entry.at, `The lines below "${entry.key}" were read as its text.`, "Indent them all by two spaces.");
}

/** The intended text of a value, and why YAML would read it differently. `undefined` if YAML reads it correctly. */
function textMeant(entry: Entry, typed: string, isNested: boolean): [text: string, why: string] | undefined {
  const { kind, key } = entry.field ?? {};
  if (isNested && (typed.startsWith("- ") || key !== "description")) return undefined;
  if (!parses(entry.lines)) return [withoutStrayQuotes(typed.replace(/^[|>][+-]? /, "")), "is not valid YAML"];
  if (!kind || /^["']/.test(typed)) return undefined;
  if (/^[*&!]/.test(typed) || (kind === "text" && typed.startsWith("{"))) return [typed, `starts with ${typed[0]}`];
  if (kind === "tools" && /\([^()]* #/.test(typed)) return [typed, "has a # in it"];
  if (kind !== "prose") return undefined;
  if (/^[[{]/.test(typed) && key !== "author") {
    return [typed.replace(/(?<=[\]}]) {1,80}# .*$/, ""), `starts with ${typed[0]}`];
  }
  if (isNested && /:(\s|$)/.test(typed)) return [typed, "has a colon in it"];
  // A `#` after two spaces starts a comment. A `#` after one space is usually part of the sentence.
  const comment = typed.indexOf("  # ");
  if (comment >= 0) return [typed.slice(0, comment).trimEnd(), "has a # in it that starts a comment"];
  return /(^|\s)#/.test(typed) ? [typed, "has a # in it"] : undefined;
}

/** Makes a text or list field keep what its author wrote, if YAML would reject the value or drop part of it. */
export function repairText(entry: Entry, whole: string, note: NoteRepair): void {
  const kind = entry.field?.kind;
  if (kind === "map" || kind === "hooks" || !entry.key || readFlat(entry.lines.join("\n"))) return;
  const first = typedAfterKey(entry);
  if (/^[|>][+\d-]{0,2}(\s+#.*)?$/.test(first)) {
    repairBlock(entry, note);
    return;
  }
  const isNested = !first || first.startsWith("# ");
  const typed = fold([isNested ? "" : first, ...entry.lines.slice(1).filter((line) => !line.startsWith("#"))]);
  const meant = typed && !(kind && usesYamlFeature(typed, whole)) && textMeant(entry, typed, isNested);
  if (!meant) return;
  const [text, why] = meant;
  const isValid = !typed.startsWith("*") && parses(entry.lines);
  setText(entry, text);
  const shown = JSON.stringify(text.length > 40 ? `${text.slice(0, 18)}...${text.slice(-19)}` : text);
  note(entry.at, `"${entry.key}" ${why}, and was read as ${shown}.`, QUOTE_IT, isValid);
}
