/** Orders things of different names by code unit, which unlike a locale's order is the same on every host. */
export const byName = (a: { name: string }, b: { name: string }): number => (a.name < b.name ? -1 : 1);
