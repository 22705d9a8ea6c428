import { isObject } from "../base/json.js";
import type { HookDeclaration } from "./declaration.js";

/** Shorter values, such as `1` or `on`, are no secrets, and hiding them would garble every message. */
const SHORTEST_SECRET = 4;

/** Hides declared values in a text, or in every text of a JSON value. */
export type Redact = <T>(value: T) => T;

/** Makes the function that hides these values, as they are and as JSON escapes them. */
export function redactor(values: readonly string[]): Redact {
  const secrets = values.filter((value) => value.length >= SHORTEST_SECRET);
  if (secrets.length === 0) return (value) => value;
  const forms = [...new Set(secrets.flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1)]))];
  forms.sort((a, b) => b.length - a.length);
  const inText = (text: string) =>
    forms.reduce((parts, form) => parts.flatMap((part) => part.split(form)), [text]).join("[redacted]");
  const hide = (value: unknown): unknown => {
    if (typeof value === "string") return inText(value);
    if (typeof value === "number") return secrets.includes(String(value)) ? "[redacted]" : value;
    if (Array.isArray(value)) return value.map(hide);
    return isObject(value) ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, hide(item)])) : value;
  };
  return hide as Redact;
}

/** The values that must not show in what is kept of these hooks' runs. */
export function secretsOf(hooks: readonly HookDeclaration[]): string[] {
  return hooks.flatMap(({ env, secrets = [] }) => [...Object.values(env), ...secrets]);
}
