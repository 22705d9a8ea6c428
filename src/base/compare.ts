/** Compares strings by UTF-16 code unit. Unlike a locale's order, this order is the same on every host. */
export function byCodeUnit(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** Compares objects by their `name`, using `byCodeUnit`. */
export const byName = (a: { name: string }, b: { name: string }): number => byCodeUnit(a.name, b.name);
