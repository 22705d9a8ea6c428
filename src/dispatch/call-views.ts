// Some tool calls have two views. Most hooks judge the parts, such as each file of a patch. A hook that was written for
// the agent's own tool judges the whole call, once.

import { type HookEvent, readField, writeFields } from "../events/hook-event.js";
import { splitPatch } from "../events/patch-calls.js";
import {
  type Call,
  PATCH_TOOL,
  restoreInput,
  type SplitCall,
  type Translation,
  translateCall,
} from "../events/translated-call.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import type { HookIndex } from "../hooks/hook-index.js";
import { conditionsOf } from "../hooks/matchers/conditions.js";
import { matchHooks } from "./match.js";
import type { PipelineInput } from "./pipeline-input.js";

/** The two views of one call. */
export interface CallViews {
  /** The event with the agent's own tool and input. */
  whole: HookEvent;
  /** The hooks that judge the whole call, and none of its parts. */
  wholeHooks: ReadonlySet<HookDeclaration>;
  split(whole: HookEvent): SplitCall;
  /** Converts the whole call back to the form in which it was dispatched. */
  toDispatched(whole: HookEvent): HookEvent;
}

/** The tools that a patch is shown as. */
export const FILE_TOOLS = ["Write", "Edit"];

const MAX_CACHED_TOOLS = 512;
const cache = new WeakMap<HookIndex, Map<string, Set<HookDeclaration>>>();

function isWrittenFor(hook: HookDeclaration, tool: string, shownAs: readonly string[]): boolean {
  const onTool = conditionsOf(hook).filter(({ field, subject }) => field === "tool_name" || subject === "tool_name");
  const matches = (name: string) => onTool.every(({ test }) => test(name));
  const mentions = (text: string) => onTool.some(({ pattern }) => pattern.includes(text));
  // A matcher that only excludes other tools would match every name that it does not know.
  if (!matches(tool) || mentions("(?!")) return false;
  return !shownAs.some(matches) || (tool === PATCH_TOOL && mentions(PATCH_TOOL));
}

/** The hooks whose matcher is for an agent's own tool, and not for the tools that it is shown as. */
function hooksWrittenFor(index: HookIndex, tool: string, shownAs: string | string[]): Set<HookDeclaration> {
  let byTool = cache.get(index);
  if (!byTool || byTool.size >= MAX_CACHED_TOOLS) {
    byTool = new Map();
    cache.set(index, byTool);
  }
  let hooks = byTool.get(tool);
  if (!hooks) {
    hooks = new Set(index.all.filter((hook) => isWrittenFor(hook, tool, [shownAs].flat())));
    byTool.set(tool, hooks);
  }
  return hooks;
}

const withCall = (event: HookEvent, { tool_name, tool_input }: Call) => writeFields(event, { tool_name, tool_input });

/** Of the names that a tool may have, the one that tool rules refuse, or else the one that the most hooks match. */
function likeliestName(event: HookEvent, { mapping }: Translation, input: PipelineInput): string {
  const scored = [mapping.as, ...(mapping.otherNames ?? [])].map((name) => {
    const named = writeFields(event, { tool_name: name });
    const isRefused = input.toolRules(named, input.session).decision === "deny";
    return { name, score: isRefused ? Number.POSITIVE_INFINITY : matchHooks(named, input).length };
  });
  return scored.reduce((best, each) => (each.score > best.score ? each : best)).name;
}

function translatedViews(event: HookEvent, translation: Translation, input: PipelineInput): CallViews | undefined {
  const { original, mapping, cwd, others } = translation;
  const wholeHooks = hooksWrittenFor(input.hooks, original.tool_name, mapping.as);
  if (wholeHooks.size === 0 && others.length === 0 && !mapping.otherNames?.length) return undefined;
  const translate = (whole: HookEvent) =>
    translateCall({ ...original, tool_input: readField(whole, "tool_input") }, mapping, cwd);
  return {
    whole: withCall(event, original),
    wholeHooks,
    split(whole) {
      const current = translate(whole);
      const tool_name = likeliestName(event, current, input);
      return {
        parts: [current.call, ...current.others].map(({ tool_input }) => ({ call: { tool_name, tool_input } })),
        join: (changed) => restoreInput(changed.get(0), current),
      };
    },
    toDispatched: (whole) => withCall(whole, translate(whole).call),
  };
}

/** The views of an event's tool call. Returns `undefined` if every hook can judge the event as it is. */
export function viewsOf(event: HookEvent, input: PipelineInput): CallViews | undefined {
  if (input.undelivered) return undefined;
  if (readField(event, "tool_name") !== PATCH_TOOL) {
    return input.translation && translatedViews(event, input.translation, input);
  }
  return {
    whole: event,
    wholeHooks: hooksWrittenFor(input.hooks, PATCH_TOOL, FILE_TOOLS),
    split: (whole) => splitPatch(readField(whole, "tool_input"), readField(whole, "cwd") || input.locations.workspace),
    toDispatched: (whole) => whole,
  };
}
