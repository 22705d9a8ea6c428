let last = { at: Number.NaN, text: "" };

/** Now, in RFC 3339. Writing a date is slow, and a busy host asks many times in each millisecond. */
export function timestamp(): string {
  const at = Date.now();
  if (at !== last.at) last = { at, text: new Date(at).toISOString() };
  return last.text;
}
