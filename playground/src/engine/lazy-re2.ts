// The build replaces the matchers' import of re2js with this module, because re2js is large and few skills need it.
import type * as Re2 from "re2js";

let isWanted = false;
let isLoaded = false;

/** Throws when it is used, until `withRe2` has loaded the real module. */
export let RE2JS = new Proxy({} as typeof Re2.RE2JS, {
  get() {
    isWanted = true;
    throw new Error("the regular expression engine is not loaded");
  },
});

/** Runs `work`. If it needed RE2, loads RE2 and runs it again. */
export async function withRe2<Result>(work: () => Promise<Result>): Promise<Result> {
  const hadIt = isLoaded;
  const result = await work();
  if (hadIt || !isWanted) return result;
  ({ RE2JS } = await import("re2js"));
  isLoaded = true;
  return work();
}
