import { choice, type Node, sequence } from "./tree.js";

/** Fewer alternatives than this are quick to try one by one. */
const MANY = 16;
const MAX_DEPTH = 32;

/** The first byte or set of a part, and what follows it. */
function beheaded(node: Node): [head: string | Node, rest: Node] {
  const [first = node, ...rest] = node.kind === "sequence" ? node.parts : [node];
  if (first.kind !== "text") return [first, sequence(rest)];
  return [
    first.text.charAt(0),
    sequence(first.text.length > 1 ? [{ kind: "text", text: first.text.slice(1) }, ...rest] : rest),
  ];
}

/**
 * Makes alternatives that start alike share their start, so that a long list of words is quick to search for. That
 * changes their order, so it is only for a pattern that has no groups and takes the longest match.
 */
export function sharePrefixes(options: Node[], depth = 0): Node {
  if (options.length < MANY || depth > MAX_DEPTH) return choice(options);
  const byHead = new Map<string | Node, Node[]>();
  for (const [head, rest] of options.map(beheaded)) {
    if (!byHead.get(head)?.push(rest)) byHead.set(head, [rest]);
  }
  const branches = Array.from(byHead, ([head, rests]) =>
    sequence([typeof head === "string" ? { kind: "text", text: head } : head, sharePrefixes(rests, depth + 1)]),
  );
  return choice(branches);
}
