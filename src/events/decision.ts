/** The decisions of hooks, weakest first. A hook without an objection decides `none`, never `allow`. */
export const DECISIONS = ["none", "allow", "ask", "defer", "deny"] as const;

/** What a hook, or a whole dispatch, decided. */
export type Decision = (typeof DECISIONS)[number];

/** The stronger of two decisions: deny > defer > ask > allow > none. */
export function stronger(a: Decision, b: Decision): Decision {
  return DECISIONS.indexOf(b) > DECISIONS.indexOf(a) ? b : a;
}
