// Decides, for each problem that loading found, whether a guard may be missing because of it.

import { basename, dirname } from "pathe";
import type { Diagnostic } from "../../base/diagnostic.js";
import type { DiagnosticCode } from "../../base/diagnostic-codes.js";
import type { LoadLapse } from "../../dispatch/absent-guards.js";
import type { Lapse } from "../../events/lapse.js";
import { EVENTS, type EventId } from "../../events/table.js";
import { repeatedKeyOf } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import { isFile, isFolder, isInside } from "../../files/paths.js";
import { decodeText, readText } from "../../files/text.js";
import type { LossDiagnostic } from "../../hooks/forms/declared.js";
import { eventsMentioned, saysRequired, showsGuard, valuesOf } from "../../hooks/guard-signs.js";
import type { SkillRegistry } from "../../skills/registry/registry.js";
import { PROVENANCE_FILE } from "../../skills/trust/directory-hash.js";
import { declaringPart } from "./unread-guards.js";

/** Warnings about a hook or a setting that loaded, but that cannot do what its author meant. */
const NOTICES: readonly DiagnosticCode[] = [
  "dead-matcher",
  "dead-setting",
  "duplicate-hook",
  "hooks-left-out",
  "invalid-config",
  "unknown-event",
  "unknown-hook-field",
  "untrusted-skill",
  "untrusted-workspace",
];

/** What is assumed for a file or folder that cannot be read at all. */
const UNKNOWN_EVENTS: EventId[] = ["input.pre_submit", "tool.pre_call", "permission.request"];
const START_BYTES = 256 * 1024;
const GUARD_KEYS = /^(hooks|matcher|command|if|(dis)?allowed-tools|required_scope|metadata)$/;

type Loss = Pick<LoadLapse, "events" | "required" | "skills">;

/** Whether a diagnostic says that something in its file or folder was not loaded. */
function losesContent(diagnostic: Diagnostic): boolean {
  const { severity, code } = diagnostic;
  if (severity === "error" || code === "guard-not-loaded" || code === "broken-link") return true;
  const repeated = repeatedKeyOf(diagnostic);
  if (repeated) return GUARD_KEYS.test(repeated) || eventsMentioned(repeated, false).length > 0;
  return severity === "warning" && code === "unreadable";
}

/** The names that a skill which did not load may have, with and without its plugin's prefix. */
function namesOf(path: string, fields: string, { skills }: SkillRegistry): string[] {
  const loaded = skills.skills.find((skill) => skill.path === path);
  if (loaded) return [loaded.name, ...loaded.aliases];
  const own = /\/skill\.md$/i.test(path) ? basename(dirname(path)) : basename(path, ".md");
  const names = [...valuesOf(fields, "name").slice(0, 1), own].filter(Boolean);
  const plugin = skills.plugins.find(({ root }) => isInside(root, path));
  return [...new Set([...(plugin ? names.map((name) => `${plugin.name}:${name}`) : []), ...names])];
}

/** The hooks of AGH and SkillKit skills are live without an activation. */
function isAlwaysLive(path: string, fields: string, { locations, settings }: SkillRegistry): boolean {
  const { dialect } = settings.skills;
  if (dialect === "agh" || dialect === "skillkit" || /\/agent\.md$|\/\.agh\//i.test(path)) return true;
  if (locations.aghHome && isInside(locations.aghHome, path)) return true;
  const hasSkillKitEvent = eventsMentioned(fields, false).some((id) => EVENTS[id].family === "skillkit");
  const isNamespaced = valuesOf(fields, "name")[0]?.includes(":");
  return (
    hasSkillKitEvent ||
    isNamespaced ||
    ["agh", "event", "required_scope"].some((key) => valuesOf(fields, key).length > 0)
  );
}

/** A file's text, or the start of it if the file is too large to load. */
function startOf(fs: FileSystem, path: string): string | undefined {
  const { value, diagnostics } = readText(fs, path);
  if (diagnostics[0]?.code !== "too-large" || !/\.md$/i.test(path)) return value;
  return decodeText((fs.peekFile?.(path, START_BYTES) ?? fs.readFile(path)).subarray(0, START_BYTES)).text;
}

/** The guards that a file or folder may hold, or `undefined` if it shows no sign of one. */
function guardsIn({ path: typed, code }: Diagnostic, registry: SkillRegistry): Loss | undefined {
  const { fs, settings, skills } = registry;
  // A marketplace skill that fails its hash is reported on its folder or its record.
  const folder = basename(typed) === PROVENANCE_FILE ? dirname(typed) : typed;
  const path = isFile(fs, `${folder}/SKILL.md`) ? `${folder}/SKILL.md` : typed;
  if (/\/\.?mcp\.json$/.test(path) || skills.plugins.some(({ root, enabled }) => !enabled && isInside(root, path)))
    return undefined;
  // A link back to a parent folder is not followed, but what it leads to is read anyway.
  if (code === "broken-link" && isFolder(fs, typed)) return undefined;
  const text = startOf(fs, path);
  if (text === undefined) return { events: UNKNOWN_EVENTS };
  const part = declaringPart(path, text);
  const isSkill = /\.md$/i.test(path);
  const needsSign = code !== "guard-not-loaded" && (isSkill || /\/(plugin|marketplace)\.json$/.test(path));
  if (needsSign && !showsGuard(part) && valuesOf(part, "required_scope").length === 0) return undefined;

  const loss: Loss = {
    events: [...new Set<EventId>(["tool.pre_call", ...eventsMentioned(part)])],
    required: saysRequired(part),
  };
  if (!isSkill) return loss;
  const names = namesOf(path, part, registry);
  const isListed = (list: string[]) => list.some((name) => names.includes(name));
  if (isListed(settings.skills.disabled_skills)) return undefined;
  const { always_active } = settings.skills;
  const inKit = isFile(fs, `${dirname(dirname(dirname(path)))}/AGENT.md`);
  const isLive = inKit || always_active.includes("*") || isListed(always_active) || isAlwaysLive(path, part, registry);
  return isLive ? loss : { ...loss, skills: names };
}

/** A diagnostic as a lapse that the user is told about, and that denies nothing. */
export function noticeOf({ code, path, line, message, hint = "" }: Diagnostic): LoadLapse {
  const kind = NOTICES.includes(code) ? "setting" : "load";
  return {
    kind,
    guard: path,
    path,
    message: `${path}${line ? `:${line}` : ""}: ${message}`,
    hint,
    events: [],
    onlyTell: true,
  };
}

function lapseOf(diagnostic: LossDiagnostic, registry: SkillRegistry): LoadLapse | undefined {
  const { code, path, severity, hint, lost } = diagnostic;
  if (!losesContent(diagnostic)) {
    // A key that is not near any known key is usually a note of the author's.
    const isHarmless = code === "unknown-hook-field" && hint === "Remove it.";
    return severity === "warning" && NOTICES.includes(code) && !isHarmless ? noticeOf(diagnostic) : undefined;
  }
  // An invalid hook fails its whole skill. In any other file, the other hooks still load.
  const loss = lost && (!/\.md$/i.test(path) || /\/AGENT\.md$/.test(path)) ? lost : guardsIn(diagnostic, registry);
  if (!loss?.events.length) return undefined;
  const notice = noticeOf(diagnostic);
  const events = loss.events.filter((id) => EVENTS[id].denial === "block");
  return {
    ...notice,
    ...loss,
    events,
    kind: "load",
    message: `A guard may be missing. ${notice.message}`,
    onlyTell: false,
  };
}

/** The lapses among the diagnostics of a load. */
export function loadLapses(diagnostics: readonly LossDiagnostic[], registry: SkillRegistry): LoadLapse[] {
  const { skills, shadowed } = registry.skills;
  const unused = new Set([...skills.filter(({ enabled }) => !enabled), ...shadowed].map(({ path }) => path));
  const lapses = new Map<string, LoadLapse>();
  for (const diagnostic of diagnostics) {
    const lapse = unused.has(diagnostic.path) ? undefined : lapseOf(diagnostic, registry);
    if (!lapse) continue;
    // Several errors in one file usually have one cause, so the first stands for those that lose the same guards.
    const key = lapse.onlyTell ? lapse.message : JSON.stringify([lapse.path, lapse.events, lapse.required]);
    if (!lapses.has(key)) lapses.set(key, lapse);
  }
  return [...lapses.values()].sort((a, b) => Number(a.onlyTell) - Number(b.onlyTell));
}

/** A lapse that the host found: guards that it keeps outside the files, and cannot read. */
export function hostLapse(lapse: Lapse): LoadLapse {
  return { ...lapse, path: lapse.guard, events: UNKNOWN_EVENTS };
}
