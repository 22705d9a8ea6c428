import { type Diagnostic, hasErrors } from "../../base/diagnostic.js";
import type { EventId } from "../../events/table.js";
import type { HookDeclaration } from "../declaration.js";
import { eventsMentioned, saysRequired } from "../guard-signs.js";

/** The hooks that were read, and the diagnostics from reading them. */
export interface Declared {
  hooks: HookDeclaration[];
  diagnostics: Diagnostic[];
}

/** What all the hooks of one file share. */
export type Place = Pick<HookDeclaration, "source" | "tier" | "origin">;

/** Concatenates the hooks and the diagnostics of several reads. */
export function joinDeclared(all: readonly Declared[]): Declared {
  return { hooks: all.flatMap(({ hooks }) => hooks), diagnostics: all.flatMap(({ diagnostics }) => diagnostics) };
}

/** If several declarations have the same name, keeps only the hooks of the last one. */
export function lastByName(hooks: readonly HookDeclaration[]): HookDeclaration[] {
  const last = new Map(hooks.map((hook) => [hook.name, hook.origin]));
  return hooks.filter((hook) => last.get(hook.name) === hook.origin);
}

/** Names hooks after their owner: `owner` for the only one, or else `owner#1`, `owner#2` and so on. */
export function nameAfter(owner: string, hooks: readonly HookDeclaration[]): HookDeclaration[] {
  // The hooks of one entry, such as the two for SessionStart, share an origin and a name.
  const positions = new Map([...new Set(hooks.map(({ origin }) => origin))].map((origin, at) => [origin, at + 1]));
  return hooks.map((hook) => ({
    ...hook,
    name: positions.size === 1 ? owner : `${owner}#${positions.get(hook.origin)}`,
  }));
}

/** A diagnostic that says which guards its problem keeps from loading. */
export interface LossDiagnostic extends Diagnostic {
  /** `events` is empty if the lost hook is not a guard. */
  lost?: { events: EventId[]; required: boolean };
}

/** Notes on each error which hook it loses. `raw` is the declaration as it was typed, and `name` its event's name. */
export function losing(read: Declared, raw: unknown, name: unknown, isGuard = true): Declared {
  if (!hasErrors(read.diagnostics)) return read;
  const named = eventsMentioned(String(name));
  const events: EventId[] = named.length > 0 ? named : ["tool.pre_call"];
  const lost = { events: isGuard ? events : [], required: saysRequired(JSON.stringify(raw) ?? "") };
  const noted = (each: Diagnostic): LossDiagnostic => (each.severity === "error" ? { lost, ...each } : each);
  return { hooks: read.hooks, diagnostics: read.diagnostics.map(noted) };
}
