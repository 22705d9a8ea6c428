import { fitsWildcard } from "../permissions/wildcard.js";

/**
 * Whether a URL matches one of the operator's patterns. The origin and the path are matched separately, so a `*` in the
 * host never matches part of the path. A pattern without a path allows its whole origin.
 */
export function isAllowedUrl(url: string, patterns: readonly string[]): boolean {
  const { origin, pathname, search } = new URL(url);
  return patterns.some((pattern) => {
    const [, site = pattern, rest = "*"] = /^([^/]*\/\/[^/]*)(\/.*)?$/.exec(pattern) ?? [];
    return fitsWildcard(site.toLowerCase(), origin) && fitsWildcard(rest, pathname + search);
  });
}
