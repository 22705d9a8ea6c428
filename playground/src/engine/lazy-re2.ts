// The build puts this in place of the matchers' re2js, which is large, and which few skills need.
import type * as Re2 from "re2js";

let isWanted = false;
let isLoaded = false;

/** Throws when it is used, until `withRe2` has put the real one here. */
export let RE2JS = new Proxy({} as typeof Re2.RE2JS, {
  get() {
    isWanted = true;
    throw new Error("the regular expression engine is not loaded");
  },
});

/** Does some work, and does it again with RE2 if it turns out to need that. */
export async function withRe2<Result>(work: () => Promise<Result>): Promise<Result> {
  const hadIt = isLoaded;
  const result = await work();
  if (hadIt || !isWanted) return result;
  ({ RE2JS } = await import("re2js"));
  isLoaded = true;
  return work();
}
