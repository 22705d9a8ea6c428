import { byCodeUnit } from "../base/compare.js";
import type { Diagnostic } from "../base/diagnostic.js";
import { assertOneOf } from "../base/suggest.js";
import type { SandboxSettings } from "../execution/sandbox-settings.js";
import type { FileSystem } from "../files/file-system.js";
import type { Locations } from "../files/locations.js";
import { lineFinder, readText } from "../files/text.js";
import type { HookIndex } from "../hooks/hook-index.js";
import { parseMarkdown } from "../skills/frontmatter.js";
import { PROFILES, type Profile } from "../skills/read/field-table.js";
import { requireSkill } from "../skills/registry/lookup.js";
import { readTemplate } from "../skills/render/tokens.js";
import type { Skill, SkillSet } from "../skills/skill.js";
import type { Finding } from "../skills/trust/scanner.js";
import { sandboxGaps } from "./sandbox-gaps.js";
import { aghScannerRules } from "./skills/agh-scanner-rules.js";
import { commandRules, sizeRules, tokenRules } from "./skills/body-rules.js";
import { behaviourRules, listingRules, supportRules } from "./skills/field-rules.js";
import { type Grade, gradeSkill } from "./skills/grade.js";
import { descriptionRules, nameRules } from "./skills/identity-rules.js";
import { fileRules, linkRules } from "./skills/link-rules.js";
import { severitiesOfLoad } from "./skills/load-severities.js";
import type { Rule, Subject } from "./skills/rule.js";
import { toolRules } from "./skills/tool-rules.js";

/** What to check. */
export interface CheckOptions {
  /** The profile whose rules are applied. The default is each skill's own dialect. */
  profile?: Profile;
  /** Only these skills, and nothing else that was loaded. */
  names?: readonly string[];
}

/** A diagnostic, with the text of the line that it refers to. */
export interface CheckDiagnostic extends Diagnostic {
  excerpt?: string;
}

/** What `check` found out about one skill that loads. */
export interface SkillReport {
  name: string;
  path: string;
  /** The profile that was applied. */
  profile: Profile;
  /** For each other profile, why the skill would not load there or would not work as it does here. */
  breaks: Partial<Record<Profile, Diagnostic[]>>;
  findings: Finding[];
  grade: Grade;
}

/** What `check` found. */
export interface CheckReport {
  /** Sorted by file and line. */
  diagnostics: CheckDiagnostic[];
  skills: SkillReport[];
}

const RULES: readonly Rule[] = [
  nameRules,
  descriptionRules,
  supportRules,
  listingRules,
  behaviourRules,
  toolRules,
  sizeRules,
  tokenRules,
  commandRules,
  linkRules,
  fileRules,
  aghScannerRules,
];

/**
 * Problems that skillrig's loader tolerates. They are errors only if the user asks for a profile, and otherwise
 * warnings.
 */
const TOLERATED: readonly Diagnostic["code"][] = ["repaired-yaml", "encoding", "file-name", "portability"];
const LONGEST_EXCERPT = 200;

/** What was loaded, and the problems that loading found. */
interface CheckInput {
  fs: FileSystem;
  locations: Locations;
  settings: { sandbox: SandboxSettings };
  skills: SkillSet;
  hooks: HookIndex;
  diagnostics: readonly Diagnostic[];
}

function subjectOf({ fs, locations }: CheckInput, skill: Skill): Subject {
  const { text, body, path } = skill;
  const lineInFile = lineFinder(text);
  return {
    skill,
    fs,
    workspace: locations.workspace,
    typed: parseMarkdown(text, path, true).value?.frontmatter ?? { path, value: {}, lineOf: () => 1 },
    template: readTemplate(skill),
    lineAt: (offset) => lineInFile(text.length - body.length + offset),
  };
}

/** Groups the profiles by the first reason why the skill breaks in them, and returns one note for each reason. */
function summarize(breaks: SkillReport["breaks"]): Diagnostic[] {
  const byReason = new Map<string, { first: Diagnostic; profiles: string[] }>();
  for (const [profile, [first]] of Object.entries(breaks)) {
    if (!first) continue;
    const reason = first.code === "repaired-yaml" ? "The frontmatter loads only with a repair." : first.message;
    byReason.set(reason, { first, profiles: [...(byReason.get(reason)?.profiles ?? []), profile] });
  }
  return Array.from(byReason, ([reason, { first, profiles }]) => ({
    ...first,
    severity: "info",
    code: "portability",
    message: `Would break in ${profiles.join(", ")}: ${reason}`,
    hint: `\`skillrig check --profile ${profiles[0]}\` lists every reason and its fix.`,
  }));
}

function checkSkill(input: CheckInput, skill: Skill, loaded: readonly Diagnostic[], named: Profile | undefined) {
  const { name, path, findings, body } = skill;
  const subject = subjectOf(input, skill);
  const problems = RULES.flatMap((rule) => [...rule(subject)]);
  const under = (profile: Profile): Diagnostic[] => [
    ...loaded.map((each) => ({ ...each, severity: severitiesOfLoad(each)?.[profile] ?? each.severity })),
    ...problems.flatMap(({ severities: { [profile]: severity }, at, code, message, hint }) =>
      severity
        ? { severity, code, message, path, line: typeof at === "number" ? at : subject.typed.lineOf([at]), hint }
        : [],
    ),
  ];

  const profile = named ?? skill.dialect;
  const isTolerated = ({ code, severity }: Diagnostic) => !named && severity === "error" && TOLERATED.includes(code);
  const diagnostics = under(profile).map(
    (each): Diagnostic => (isTolerated(each) ? { ...each, severity: "warning" } : each),
  );
  const breaks: SkillReport["breaks"] = {};
  const known = new Set(loaded.filter(({ severity }) => severity === "error").map(({ message }) => message));
  const isNew = ({ severity, message }: Diagnostic) => severity === "error" && !known.has(message);
  for (const other of PROFILES.filter((each) => each !== profile)) {
    const errors = under(other).filter(isNew);
    if (errors.length > 0) breaks[other] = errors;
  }
  if (!named) diagnostics.push(...summarize(breaks));
  const prose = subject.template.regions
    .map(({ kind, start, end }) => (kind === "fence" ? "" : body.slice(start, end)))
    .join("");
  // A score must not depend on the profile that was asked for.
  const grade = gradeSkill(skill, prose, under(skill.dialect));
  return { diagnostics, report: { name, path, profile, breaks, findings, grade } };
}

function withExcerpts({ fs }: CheckInput, skills: readonly Skill[], diagnostics: Diagnostic[]): CheckDiagnostic[] {
  const registered = new Map(skills.filter(({ form }) => form === "registered").map(({ path, text }) => [path, text]));
  let file = { path: "", lines: [""] };
  return diagnostics
    .sort((a, b) => byCodeUnit(a.path, b.path) || (a.line ?? 0) - (b.line ?? 0))
    .map((each) => {
      const { path, line } = each;
      // A line of a config file or of an mcp.json may hold a secret.
      if (!line || !/\.md$/i.test(path)) return each;
      if (file.path !== path)
        file = { path, lines: (registered.get(path) ?? readText(fs, path).value ?? "").split("\n") };
      return { ...each, excerpt: file.lines[line - 1]?.slice(0, LONGEST_EXCERPT) };
    });
}

/** Checks everything that was loaded or failed to load. */
export function checkLoaded(input: CheckInput, { profile, names = [] }: CheckOptions): CheckReport {
  if (profile) assertOneOf("profile", profile, PROFILES);
  const set = input.skills;
  const skills =
    names.length > 0 ? names.map((name) => requireSkill(set, name, () => true)) : [...set.skills, ...set.shadowed];
  const loaded = new Map<string, Diagnostic[]>(skills.map(({ path }) => [path, []]));
  const isWanted = ({ path }: Diagnostic) => names.length === 0 || skills.some(({ dir }) => path.startsWith(`${dir}/`));
  const others: Diagnostic[] = [];
  for (const each of [...input.diagnostics, ...sandboxGaps(input.hooks.all, input)])
    (loaded.get(each.path) ?? others).push(each);

  const checked = skills.map((skill) => checkSkill(input, skill, loaded.get(skill.path) ?? [], profile));
  const diagnostics = [...others.filter(isWanted), ...checked.flatMap((each) => each.diagnostics)];
  if (skills.length === 0 && diagnostics.length === 0 && input.hooks.all.length === 0) {
    const path = input.locations.dirs?.[0] ?? input.locations.workspace;
    diagnostics.push({
      severity: "warning",
      code: "no-skills",
      message: "There is no skill here to check.",
      path,
      hint: "Name a folder with --dir.",
    });
  }
  return { diagnostics: withExcerpts(input, skills, diagnostics), skills: checked.map(({ report }) => report) };
}
