// The limits on what a patch may do. A hook can tighten a permission, a claim or a spawn, and never loosen one.
import type { JsonObject } from "../base/json.js";
import type { Decision } from "../events/decision.js";
import { type ClaimCriteria, PERMISSION_LISTS, type PermissionSet } from "../events/field-kinds.js";
import { type HookEvent, readField } from "../events/hook-event.js";
import type { EventId } from "../events/table.js";

/** Returns the fields to write, or the reason why the patch is rejected. */
type PatchLimit = (patch: JsonObject, event: HookEvent) => JsonObject | string;

/** Converts the `decision` of a permission payload to one of ours. */
export function permissionDecision(value: unknown): Decision {
  const word = typeof value === "string" ? value.trim().toLowerCase() : "";
  if (/^(block|blocked|deny|denied|reject|rejected)$|^(block|deny|reject)-/.test(word)) return "deny";
  if (/^(allow|allowed|approve|approved)$|^(allow|approve)-/.test(word)) return "allow";
  return word === "ask" ? "ask" : "none";
}

const tidy = (list: readonly string[] | null | undefined) => [...new Set(list?.map((entry) => entry.trim()))];

function trimmed(patch: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(patch).map(([key, value]) => [key, typeof value === "string" ? value.trim() : value]),
  );
}

const permission: PatchLimit = (patch, { payload }) =>
  "decision" in patch &&
  permissionDecision(payload.decision) === "deny" &&
  permissionDecision(patch.decision) !== "deny"
    ? `a denied permission cannot become ${JSON.stringify(patch.decision)}`
    : patch;

const claim: PatchLimit = (patch, { payload }) => {
  const criteria = { ...(payload.criteria as ClaimCriteria | undefined) };
  const { add_required_capabilities: added, priority_min: least } = patch as {
    add_required_capabilities?: string[];
    priority_min?: number;
  };
  if (least !== undefined && least < (criteria.priority_min ?? 0)) {
    return `priority_min cannot fall from ${criteria.priority_min ?? 0} to ${least}`;
  }
  if (tidy(added).includes("")) return "a required capability cannot be blank";
  if (least !== undefined) criteria.priority_min = least;
  if (added?.length) criteria.required_capabilities = tidy([...(criteria.required_capabilities ?? []), ...added]);
  return least === undefined && !added?.length ? {} : { criteria };
};

function narrowed(wanted: PermissionSet, { payload }: HookEvent): PermissionSet | string {
  const requested = (payload.child_permissions ?? {}) as PermissionSet;
  const parent = payload.parent_permissions as PermissionSet | null | undefined;
  const granted: PermissionSet = {};
  for (const list of PERMISSION_LISTS) {
    if (!wanted[list]) continue;
    granted[list] = tidy(wanted[list]);
    const [asked, inherited] = [new Set(tidy(requested[list])), new Set(tidy(parent?.[list]))];
    for (const entry of granted[list]) {
      if (entry === "") return `child_permissions.${list} cannot have a blank entry`;
      if (!asked.has(entry)) return `child_permissions.${list} cannot gain "${entry}", which was not requested`;
      if (parent !== undefined && !inherited.has(entry)) return `the parent lacks "${entry}" in ${list}`;
    }
  }
  return granted;
}

const spawn: PatchLimit = (typed, event) => {
  const patch = trimmed(typed);
  const [ttl, given] = [patch.ttl_seconds, readField(event, "ttl_seconds")] as (number | undefined)[];
  if (ttl !== undefined && ttl <= 0) return "ttl_seconds must be above 0";
  if (ttl !== undefined && given && ttl > given) return `ttl_seconds cannot rise from ${given} to ${ttl}`;
  if (String(patch.spawn_role).toLowerCase() === "coordinator" && patch.spawn_role !== readField(event, "spawn_role")) {
    return "a child cannot be made a coordinator";
  }
  if (!patch.child_permissions) return patch;
  const child_permissions = narrowed(patch.child_permissions, event);
  return typeof child_permissions === "string" ? child_permissions : { ...patch, child_permissions };
};

const LIMITS: Partial<Record<EventId, PatchLimit>> = {
  "permission.request": permission,
  "task.run.pre_claim": claim,
  "spawn.pre_create": spawn,
  "coordinator.pre_spawn": trimmed,
};

/** Passes a patch through its event's limits. Returns the fields to write, or the reason why the patch is rejected. */
export const limitPatch: PatchLimit = (patch, event) => LIMITS[event.id]?.(patch, event) ?? patch;
