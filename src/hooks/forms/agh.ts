import type * as z from "zod";
import type { Diagnostic } from "../../base/diagnostic.js";
import { formatDiagnostic } from "../../base/diagnostic.js";
import { isObject } from "../../base/json.js";
import { eventsNamed } from "../../events/table.js";
import { type Document, formatKeys, type KeyPath, problemAt, valueAt } from "../../files/document.js";
import { validate } from "../../files/validate.js";
import { DEFAULT_PRIORITY, DEFAULT_TIMEOUT_MS, type Handler, type HookDeclaration } from "../declaration.js";
import { saysRequired, valuesOf } from "../guard-signs.js";
import { doubtGlob } from "../matchers/dead-matchers.js";
import { type AghFields, namedDeclaration } from "./agh-schema.js";
import { type Declared, joinDeclared, losing, type Place } from "./declared.js";

function processOf({ executor, ...flat }: AghFields): Handler {
  const program = { command: flat.command ?? executor?.command ?? "", args: flat.args ?? executor?.args ?? [] };
  return { kind: "process", program, sandboxed: executor?.kind === "wasm" };
}

/** Fills in AGH's defaults. If two events share the name, it returns one hook for each. */
export function declareAgh(fields: AghFields, place: Place, handler = processOf(fields)): HookDeclaration[] {
  return eventsNamed(fields.event).map((event) => ({
    ...place,
    name: fields.name ?? "",
    event,
    mode: fields.mode ?? "async",
    required: fields.required ?? false,
    priority: fields.priority ?? DEFAULT_PRIORITY[place.source],
    timeoutMs: fields.timeout || DEFAULT_TIMEOUT_MS.agh,
    protocol: "agh",
    matcher: fields.matcher ?? {},
    handler,
    env: fields.env ?? fields.executor?.env ?? {},
    metadata: fields.metadata ?? {},
    ...(fields.enabled === false && { dormant: { code: "disabled", message: "it is disabled" } }),
  }));
}

/**
 * An invalid declaration is dropped, unless it is a required sync hook. That becomes a placeholder that always fails.
 */
function placeholderFor(raw: unknown, place: Place, [problem]: Diagnostic[]): HookDeclaration[] {
  if (!problem || !isObject(raw) || raw.required !== true || raw.mode !== "sync" || raw.enabled === false) return [];
  const fields = {
    name: String(raw.name ?? "unnamed"),
    event: String(raw.event),
    mode: "sync",
    required: true,
  } as const;
  return declareAgh(fields, place, { kind: "invalid", why: formatDiagnostic(problem) });
}

/** Whether an invalid declaration may have been meant as a sync hook. A hook that states no mode is async. */
function mayBeGuard(raw: unknown): boolean {
  if (!isObject(raw)) return true;
  const text = JSON.stringify(raw);
  const saysSync = /(?<!a)sync"/.test(text);
  return (
    raw.enabled !== false && (saysSync || saysRequired(text) || valuesOf(text, "mode").some((mode) => mode !== "async"))
  );
}

/** Reads the list of declarations at `keys`. An invalid one is reported and the others are kept. */
export function readAghList(
  source: Document,
  keys: KeyPath,
  place: Place,
  schema: z.ZodType<AghFields> = namedDeclaration,
): Declared {
  const list = valueAt(source.value, keys) ?? [];
  if (!Array.isArray(list)) {
    const message = `"${formatKeys(keys)}" must be a list of hooks.`;
    const hint = `In YAML, start each hook with "- ". In TOML, start each with [[${formatKeys(keys)}]].`;
    return {
      hooks: [],
      diagnostics: [problemAt(source, keys, { severity: "error", code: "invalid-hook", message, hint })],
    };
  }
  const seen = new Map<string, number | undefined>();
  return joinDeclared(
    list.map((raw, index) => {
      const at = [...keys, index];
      const here = { ...place, origin: { ...place.origin, line: source.lineOf(at) } };
      const { value, diagnostics } = validate(schema, source, at, "invalid-hook");
      if (!value) {
        const read = { hooks: placeholderFor(raw, here, diagnostics), diagnostics };
        return losing(read, raw, valueAt(raw, ["event"]), mayBeGuard(raw));
      }
      if (value.name && seen.has(value.name)) {
        const message = `The hook "${value.name}" is also declared on line ${seen.get(value.name)}; this one replaces it.`;
        const hint = "Give each hook its own name.";
        diagnostics.push(problemAt(source, at, { severity: "warning", code: "duplicate-hook", message, hint }));
      }
      if (value.name) seen.set(value.name, here.origin.line);
      if (value.timeout && value.timeout < 1) {
        const message = "The timeout is under a millisecond: a number without a unit means nanoseconds.";
        const hint = 'Write it with a unit, as in "5s".';
        diagnostics.push(
          problemAt(source, [...at, "timeout"], { severity: "warning", code: "suspect-timeout", message, hint }),
        );
      }
      for (const [field, pattern] of Object.entries(value.matcher ?? {})) {
        const warning = doubtGlob(field, String(pattern));
        const keys = [...at, "matcher", ...field.split(".")];
        if (warning)
          diagnostics.push(problemAt(source, keys, { severity: "warning", code: "dead-matcher", ...warning }));
      }
      return { hooks: declareAgh(value, here), diagnostics };
    }),
  );
}
