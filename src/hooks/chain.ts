import type { Decision } from "../protocols/protocol.js";
import type { HookDeclaration } from "./declaration.js";
import { type Occurrence, write } from "./events/occurrence.js";
import { permissionDecision } from "./guards.js";
import { type Ruling, stronger } from "./judge.js";
import type { Step } from "./run-record.js";
import type { Taken } from "./step.js";

/** Where the sync hooks of a dispatch have brought it. */
export interface Chain {
  occurrence: Occurrence;
  decision: Decision;
  reason: string | undefined;
  steps: Step[];
  rulings: Ruling[];
  /** Set once a hook has ended the chain. Nothing more runs, async hooks included. */
  ended: boolean;
}

/** Weighs one more decision. The reason is that of the first hook to give the strongest. */
export function weigh(chain: Chain, { decision, reason }: { decision: Decision; reason?: string }): void {
  if (stronger(chain.decision, decision) !== chain.decision) Object.assign(chain, { decision, reason });
  else if (decision === chain.decision && decision !== "none") chain.reason ??= reason;
  if (decision !== "deny") return;
  chain.ended = true;
  const { event, row, payload } = chain.occurrence;
  if ("denied" in row.fields) chain.occurrence = write(chain.occurrence, { denied: true, deny_reason: reason });
  if (event === "permission.request" && permissionDecision(payload.decision) !== "deny") {
    chain.occurrence = write(chain.occurrence, { decision: "deny" });
  }
}

/** Runs sync hooks one after another, each on the payload that the earlier ones left, until one denies. */
export async function runChain(
  hooks: readonly HookDeclaration[],
  occurrence: Occurrence,
  take: (hook: HookDeclaration, occurrence: Occurrence) => Promise<Taken | undefined>,
  signal: AbortSignal,
): Promise<Chain> {
  const chain: Chain = { occurrence, decision: "none", reason: undefined, steps: [], rulings: [], ended: false };
  for (const hook of hooks) {
    if (chain.ended || signal.aborted) break;
    const taken = await take(hook, chain.occurrence);
    if (!taken) continue;
    chain.steps.push(taken.step);
    chain.rulings.push(taken.ruling);
    chain.occurrence = taken.after;
    weigh(chain, taken.ruling);
  }
  const { event, payload } = chain.occurrence;
  if (event === "permission.request" && !chain.ended && permissionDecision(payload.decision) === "deny") {
    Object.assign(chain, { decision: "deny", reason: "The permission was already denied." });
  }
  return chain;
}
