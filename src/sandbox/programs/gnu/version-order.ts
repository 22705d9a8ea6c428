import type { Bytes } from "../../system/bytes.js";

/** Orders two values of the same type. */
export const order = <T>(left: T, right: T): number => (left < right ? -1 : left > right ? 1 : 0);

/** A tilde comes first, then the end of a run, then letters, and then all else. */
function rank(char: string | undefined): number {
  if (char === undefined || char === "~") return char ? -1 : 0;
  return char.charCodeAt(0) + (/[a-z]/i.test(char) ? 0 : 256);
}

function compareRuns(left: Bytes, right: Bytes): number {
  const [ours, theirs] = [left.split(/(\d+)/), right.split(/(\d+)/)];
  for (let at = 0; at < ours.length || at < theirs.length; at += 2) {
    const [a = "", b = ""] = [ours[at], theirs[at]];
    let same = 0;
    while (same < a.length && a[same] === b[same]) same++;
    const [m = "", n = ""] = [ours[at + 1], theirs[at + 1]].map((digits) => digits?.replace(/^0+/, ""));
    const difference = rank(a[same]) - rank(b[same]) || m.length - n.length || order(m, n);
    if (difference) return difference;
  }
  return 0;
}

function withoutExtensions(name: Bytes): Bytes {
  const parts = name.split(".");
  while (parts.length > 1 && /^[a-z~][a-z\d~]*$/i.test(parts.at(-1) ?? "")) parts.pop();
  return parts.join(".");
}

/** The order of `sort -V` and `ls -v`. */
export function compareVersions(left: Bytes, right: Bytes): number {
  const group = (name: Bytes) => (/^\.{0,2}$/.test(name) ? name.length : name[0] === "." ? 3 : 4);
  return (
    group(left) - group(right) ||
    compareRuns(withoutExtensions(left), withoutExtensions(right)) ||
    compareRuns(left, right)
  );
}
