import { fitsWildcard } from "../permissions/wildcard.js";

/**
 * Whether a URL fits one of the operator's patterns. The origin and the rest are matched apart, so a `*` in a host
 * never reaches into a path. A pattern with no path covers its whole origin.
 */
export function isAllowedUrl(url: string, patterns: readonly string[]): boolean {
  const { origin, pathname, search } = new URL(url);
  return patterns.some((pattern) => {
    const [, site = pattern, rest = "*"] = /^([^/]*\/\/[^/]*)(\/.*)?$/.exec(pattern) ?? [];
    return fitsWildcard(site.toLowerCase(), origin) && fitsWildcard(rest, pathname + search);
  });
}
