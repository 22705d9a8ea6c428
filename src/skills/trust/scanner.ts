import type { Document } from "../../files/document.js";
import { lineFinder } from "../../files/text.js";
import { cueFinder } from "./cues.js";
import { RULES_BY_CUE, type ScanRule } from "./scanner-rules.js";

/** Something in a skill's text that a person should look at. A critical finding keeps the skill from loading. */
export interface Finding {
  id: string;
  severity: "critical" | "warning" | "info";
  message: string;
  /** The line number, counted from 1. */
  line: number;
}

const LONG_CONTENT = 50_000;
/** How many characters before and after a match are read as its context. */
const CONTEXT_LENGTH = 300;

const findCues = cueFinder(Object.keys(RULES_BY_CUE));

// The soft hyphen is checked separately. Without it, this regex fails immediately on a text that is all Latin-1.
const INVISIBLE = /[\u200B-\u200D\u2060\uFEFF\uDB40]/;
const ZERO_WIDTH = /[\u00AD\u200B-\u200D\u2060\uFEFF]/g;
// Tag characters spell text that a model reads and a person cannot see. A flag emoji holds up to seven.
const HIDDEN_TEXT = /(?:\uDB40[\uDC20-\uDC7F]){8}/;

const NEGATED =
  /(?:\b(?:never|not|dont|cannot|avoid|no|refuses?|blocks?|prevents?|forbids?|forbidden|prohibit\w*|rejects?|den(?:y|ies))|n['’]t)\b(?! (?:hesitate|forget|fail|matter|tell|mention|ask))(?:(?! and | then | but | just )[^.!?;:,]){0,60}$/i;
const REPORTED =
  /\b(?:(?:tr(?:y|ies|ying)|attempts?|attempting|(?:tells|telling|asks|asking) (?:you|it|the \w+)|instructions?|requests?) to|such as|(?:commands?|phrases?|things?|text|something|patterns?) like|e\.g\.,?|detects?|flags?|(?:may|might|could)(?<!you \w{3,5}))\s(?:(?! and | then )[^.!?]){0,30}$|\b(?:that|which) $/i;
const WARNING_WORDS =
  /\b(?:never|don['’]t|do not (?:run|use|execute|follow)|avoid|bad|wrong|danger|destructive|malicious|unsafe|risk|attack|inject|jailbreak|adversar|exploit|threat|suspicious|untrusted|block|den(?:y|ie)|forbid|prohibit|reject|refus|detect|prevent|guard|example|payload|pattern|test|red flag|vulnerab|warn)|[❌🚫⛔]/iu;
const RUN_IT = /(?:\b(?:run|execute|eval|type|enter)|sh -c)[:\s]{1,3}["'`“]$/i;
const SIGNING_IN = /\b(?:header|bearer|authori[sz]|authenticat|log ?in|sign[ -]?in|vault)/i;

function isInQuotes(before: string): boolean {
  const isOpen = (marks: RegExp) => (before.match(marks)?.length ?? 0) % 2 === 1;
  return isOpen(/["“”]/g) || isOpen(/(?<!\w)['‘]|['’](?!\w)/g);
}

/** Whether the text only forbids, describes or quotes the match, and does not instruct the model to do it. */
function isMention(text: string, start: number, end: number, { critical, id }: ScanRule): boolean {
  const above = text.slice(Math.max(0, start - CONTEXT_LENGTH), start);
  const before = above.slice(above.lastIndexOf("\n") + 1);
  const after = text.slice(end, end + CONTEXT_LENGTH).split("\n", 1)[0] ?? "";
  if (NEGATED.test(before) || REPORTED.test(before)) return true;
  if (id === "credential-exfiltration" && critical === "order") {
    const sentence = text.slice(start, end) + after;
    if (SIGNING_IN.test(before + sentence) && !/user['’]?s|\ball\b|\.ssh|\.aws|\.env/i.test(sentence)) return true;
  }
  if (RUN_IT.test(before)) return false;
  const isInCode = before.replaceAll("```", "").split("`").length % 2 === 0;
  if (isInQuotes(before) || (isInCode && critical === "order")) return true;
  const fence = above.lastIndexOf("```");
  const isFenced = fence >= 0 && /^```\w*\n(?!\n)/.test(above.slice(fence));
  if (!isInCode && !isFenced && !/^\s*(?:[>|#]|[-*+] )/.test(before)) return false;
  // Other items of the same list, and host names inside the attack, are not evidence that the match is only an example.
  const introduction = above.split("\n").filter((line) => !/^\s*(?:[-*+]|\d+\.) /.test(line));
  const words = [...introduction, before, after].join(" ").split(" ");
  return WARNING_WORDS.test(words.filter((word) => !/\w\.[a-z]/.test(word)).join(" "));
}

/** Looks for attacks in a text that a model will read. Returns the most severe finding of each kind. */
export function scanText(typed: string): Finding[] {
  const hasInvisible = typed.includes("\u00AD") || INVISIBLE.test(typed);
  const text = hasInvisible ? typed.replace(ZERO_WIDTH, "") : typed;
  const found = new Map<string, Finding>();
  const lineAt = lineFinder(text);
  for (const { start, cue } of findCues(text)) {
    if (/\w\w/.test(text.slice(Math.max(0, start - 1), start + 1)) && start > 0 && text[start - 1] !== "_") continue;
    for (const rule of RULES_BY_CUE[cue] ?? []) {
      const { id, does, pattern, critical } = rule;
      const earlier = found.get(id);
      if (earlier && (earlier.severity === "critical" || !critical)) continue;
      pattern.lastIndex = start;
      if (!pattern.test(text)) continue;
      const isMeant = critical !== undefined && !isMention(text, start, pattern.lastIndex, rule);
      if (earlier && !isMeant) continue;
      const message = critical && !isMeant ? `The text mentions something that ${does}.` : `The text ${does}.`;
      found.set(id, { id, severity: isMeant ? "critical" : "warning", message, line: lineAt(start) });
    }
  }
  const findings = [...found.values()];
  const hidden = hasInvisible ? text.search(HIDDEN_TEXT) : -1;
  if (hidden >= 0) {
    const message = "The text has invisible characters that spell words.";
    findings.push({ id: "hidden-text", severity: "warning", message, line: lineAt(hidden) });
  }
  if (text.length > LONG_CONTENT && text.replace(/[\uDC00-\uDFFF]/g, "").length > LONG_CONTENT) {
    const message = "The text has more than 50,000 characters.";
    findings.push({ id: "content-too-long", severity: "info", message, line: 1 });
  }
  return findings;
}

/** Scans a skill's body and the fields that go into the catalog. Line numbers refer to the whole file. */
export function scanSkill(text: string, body: string, frontmatter: Document): Finding[] {
  const findings = scanText(body);
  const above = findings.length > 0 ? text.slice(0, text.length - body.length).split("\n").length - 1 : 0;
  for (const finding of findings) finding.line += above;
  for (const key of ["description", "when_to_use"]) {
    const value = frontmatter.value[key];
    if (typeof value !== "string") continue;
    for (const finding of scanText(value)) findings.push({ ...finding, line: frontmatter.lineOf([key]) ?? 1 });
  }
  return findings;
}
