import { isObject } from "../base/json.js";
import type { HookDeclaration } from "./declaration.js";

/** Shorter values, such as `1` or `on`, are not secrets, and redacting them would make messages unreadable. */
const MIN_SECRET_LENGTH = 4;

/** Redacts secret values in a string, or in every string of a JSON value. */
export type Redact = <T>(value: T) => T;

/** Returns a function that redacts these values, both in plain form and in JSON-escaped form. */
export function redactor(values: readonly string[]): Redact {
  const secrets = values.filter((value) => value.length >= MIN_SECRET_LENGTH);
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

/** The values that must be redacted from the run records of these hooks. */
export function secretsOf(hooks: readonly HookDeclaration[]): string[] {
  return hooks.flatMap(({ env, secrets = [] }) => [...Object.values(env), ...secrets]);
}
