/** Only this much of the start of stdout is looked at. */
export const ASYNC_LINE_BYTES = 256;

/** Whether the first line of stdout is `{"async": true}`, with which a Claude Code hook stops being waited for. */
export function startsAsync(stdout: string): boolean {
  const [line = ""] = stdout.slice(0, ASYNC_LINE_BYTES).split("\n", 1);
  try {
    return line.includes('"async"') && JSON.parse(line).async === true;
  } catch {
    return false;
  }
}
