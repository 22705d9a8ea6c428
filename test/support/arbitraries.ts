import fc from "fast-check";

/** The options of a property that must give the same result on every run. */
export const SEEDED = { seed: 8, numRuns: 300 };

/** Generates strings of up to `maxLength` of these pieces. */
export const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(""));
