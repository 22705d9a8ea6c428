let last = { at: Number.NaN, text: "" };

/**
 * The current time in RFC 3339. It is cached, because formatting is slow and a busy host asks many times per
 * millisecond.
 */
export function timestamp(): string {
  const at = Date.now();
  if (at !== last.at) last = { at, text: new Date(at).toISOString() };
  return last.text;
}
