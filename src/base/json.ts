/** A JSON object whose values have not been checked. */
export type JsonObject = Record<string, unknown>;

/** Whether a value is an object with keys: not null, not an array. */
export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Reads an own property, so that a key from a user cannot reach `constructor` or `__proto__`. */
export function own<T>(table: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

/** Whether objects and arrays are nested more than `limit` levels deep. This is always true for a cyclic value. */
export function nestsDeeperThan(value: unknown, limit: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (limit === 0) return true;
  for (const item of Array.isArray(value) ? value : Object.values(value)) {
    if (nestsDeeperThan(item, limit - 1)) return true;
  }
  return false;
}

/** The fields of `after` that `before` lacks, or has with another value. */
export function changedFields(before: JsonObject, after: JsonObject): JsonObject {
  const differs = ([key, value]: [string, unknown]) => JSON.stringify(own(before, key)) !== JSON.stringify(value);
  return Object.fromEntries(Object.entries(after).filter(differs));
}

/** Returns a string unchanged, and any other value as JSON. */
export function asText(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}
