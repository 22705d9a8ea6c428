import { setFlagsFromString } from "node:v8";

const FLAGS = [
  // By default, a function is interpreted without inline caches until it has run several times.
  "--always-sparkplug",
  "--no-lazy-feedback-allocation",
  // By default, V8 discards the code of a function that has not run for a while.
  "--no-flush-bytecode",
  // At the default of 1,800,000, V8 keeps optimising CPython during the first calls, and a short hook gains nothing.
  "--wasm-tiering-budget=50000000",
];

/** The major versions of V8 in Node 20 to 24. They all have these flags, and V8 prints an error for an unknown one. */
const KNOWN_VERSIONS = [11, 12, 13];

/** Tunes V8 for a process that lasts, and whose calls are short and far apart. It affects the whole process. */
export function tuneEngine(): void {
  if (!KNOWN_VERSIONS.includes(Number.parseInt(process.versions.v8, 10))) return;
  for (const flag of FLAGS) setFlagsFromString(flag);
}
