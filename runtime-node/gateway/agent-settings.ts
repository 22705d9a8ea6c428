// Reads and edits the text of an agent's settings file.

import { applyEdits, createScanner, findNodeAtLocation, modify, type Node, parseTree } from "jsonc-parser";
import { AGENTS, commonEventName } from "../../src/agents/agents.js";
import type { CommandHook } from "../../src/agents/definition.js";
import { formatDiagnostic } from "../../src/base/diagnostic.js";
import { SkillrigError } from "../../src/base/errors.js";
import { isObject, type JsonObject } from "../../src/base/json.js";
import { type AgentName, callsSkillrig, TOKEN_VARIABLES } from "../../src/base/wire.js";
import { valueAt } from "../../src/files/document.js";
import { parseJson } from "../../src/files/json.js";
import { isDaemonUrl } from "../daemon/http-hooks.js";

type HookMap = Record<string, JsonObject[]>;
type Keys = (string | number)[];

/** One handler in an agent's settings. */
export interface FoundHandler {
  /** The event, as the file names it. */
  event: string;
  /** Claude Code's name for the event, or the agent's name if Claude Code lacks it. */
  commonEvent: string;
  matcher?: string;
  /** The handler, as it is in the file. */
  handler: JsonObject;
  /** Absent if the handler is not a command hook. */
  hook?: CommandHook;
  /** Whether the handler calls skillrig. */
  isOurs: boolean;
  /** The handler's place in the file. */
  keys: Keys;
}

const listAt = (root: unknown, keys: PropertyKey[]): unknown[] => {
  const value = valueAt(root, keys);
  return Array.isArray(value) ? value : [];
};

/**
 * Another service's URL may end with the same path, so an HTTP hook counts as skillrig's only if it also sends
 * skillrig's token or goes to the local daemon.
 */
function isOurs(handler: JsonObject): boolean {
  const { url, command = handler.bash } = handler;
  if (typeof url !== "string") return callsSkillrig(String(command));
  return (
    isDaemonUrl(url) || (callsSkillrig(url) && listAt(handler, ["allowedEnvVars"]).includes(TOKEN_VARIABLES.caller))
  );
}

function parseSettings(agent: AgentName, text: string, path: string): JsonObject {
  const { plugin } = AGENTS[agent].settings;
  const refuse = (why: string, hint: string) =>
    new SkillrigError("INVALID_CONFIG", `${path} was not changed. ${why}`, hint);
  if (text.trim() === "") return {};
  if (plugin) {
    const settings = plugin.read(text);
    if (settings) return settings;
    throw refuse("This version of skillrig did not write it.", "Move it away, or choose another name with --file.");
  }
  const { value: document, diagnostics } = parseJson(text, path);
  const hooks = document?.value.hooks ?? {};
  // Gemini CLI once kept switches such as `enabled` next to the events.
  const isValid =
    isObject(hooks) && Object.values(hooks).every((each) => Array.isArray(each) || typeof each === "boolean");
  if (document && isValid && diagnostics.every(({ message }) => message.startsWith("Comments"))) return document.value;
  const why = diagnostics.map(formatDiagnostic).join(" ") || '"hooks" must map each event to a list.';
  throw refuse(why, "Fix the file first.");
}

/** Every handler in the text of an agent's settings file. Throws if the text cannot be read. */
export function handlersIn(agent: AgentName, text: string, path: string): FoundHandler[] {
  const definition = AGENTS[agent];
  const { hooks } = parseSettings(agent, text, path);
  return Object.keys(hooks ?? {}).flatMap((event) =>
    listAt(hooks, [event]).flatMap((entry, at) => {
      if (!isObject(entry)) return [];
      const found = (handler: JsonObject, ...keys: Keys): FoundHandler => ({
        event,
        commonEvent: commonEventName(definition, event),
        matcher: typeof entry.matcher === "string" ? entry.matcher : undefined,
        handler,
        hook: definition.settings.readHandler(handler),
        isOurs: isOurs(handler),
        keys: ["hooks", event, at, ...keys],
      });
      if (!Array.isArray(entry.hooks)) return [found(entry)];
      return entry.hooks.flatMap((each, index) => (isObject(each) ? found(each, "hooks", index) : []));
    }),
  );
}

/** The offset of the first token after a node. Comments are skipped. */
function tokenAfter(text: string, { offset, length }: Node): number {
  const scanner = createScanner(text, true);
  scanner.setPosition(offset + length);
  scanner.scan();
  return scanner.getTokenOffset();
}

/** Removes a value and its comma. jsonc-parser's own removal drops nearby comments, and breaks a list on one line. */
function withoutValue(text: string, keys: Keys): string {
  const tree = parseTree(text);
  const value = tree && findNodeAtLocation(tree, keys);
  const node = value?.parent?.type === "property" ? value.parent : value;
  const siblings = node?.parent?.children;
  if (!node || !siblings) return text;
  const beforeComma = node === siblings.at(-1) ? siblings.at(-2) : node;
  const comma = beforeComma ? tokenAfter(text, beforeComma) : -1;
  const slice = (from: number, to: number) =>
    comma >= from && comma < to ? text.slice(from, comma) + text.slice(comma + 1, to) : text.slice(from, to);
  const [before, after] = [slice(0, node.offset), slice(node.offset + node.length, text.length)];
  if (siblings.length === 1 && /^\s*[\]}]/.test(after) && /^[[{]\s*$/.test(before.slice(node.parent?.offset)))
    return before.trimEnd() + after.trimStart();
  return /^[ \t]*\n/.test(after) ? before.trimEnd() + after : before + after.trimStart();
}

/** Sets or removes one value in a JSON text, with the text's own indentation. */
export function withValue(text: string, keys: Keys, value: unknown): string {
  if (value === undefined) return withoutValue(text, keys);
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const insertSpaces = !indent.startsWith("\t");
  const formattingOptions = { insertSpaces, tabSize: insertSpaces ? indent.length : 4, eol: "\n" };
  return applyEdits(text, modify(text, keys, value, { formattingOptions }));
}

function checked(text: string, path: string): string {
  if (parseJson(text, path).value) return text;
  const message = `${path} was not changed: editing the hooks would make it invalid JSON.`;
  throw new SkillrigError("INVALID_CONFIG", message, "Edit them by hand.");
}

/**
 * Removes the chosen handlers from the text of a settings file, and each group and event that they leave empty. The
 * rest of the text is unchanged. A plugin is removed whole, so the result is then empty.
 */
export function removeHandlers(
  agent: AgentName,
  text: string,
  path: string,
  isChosen: (found: FoundHandler) => boolean,
): string {
  const chosen = handlersIn(agent, text, path).filter(isChosen);
  if (chosen.length === 0) return text;
  if (AGENTS[agent].settings.plugin) return "";
  let edited = text;
  for (const { keys } of chosen.reverse()) {
    const settings = parseSettings(agent, edited, path);
    // The keys of a handler end with an index, and so do those of its group.
    let doomed = keys;
    while (doomed.length > 2 && listAt(settings, doomed.slice(0, -1)).length === 1)
      doomed = doomed.slice(0, doomed.length > 3 ? 3 : 2);
    edited = checked(withValue(edited, doomed, undefined), path);
  }
  return edited;
}

function withHeader(agent: AgentName, text: string, settings: JsonObject): string {
  const missing = Object.entries(AGENTS[agent].settings.header ?? {}).filter(([key]) => !(key in settings));
  return missing.reduce((edited, [key, value]) => withValue(edited, [key], value), text.trim() === "" ? "{}\n" : text);
}

/** A handler, with the agent's own name for its event. */
export type PlacedHandler = Pick<FoundHandler, "event" | "matcher" | "handler">;

/** Adds a handler after the others of its event. It joins the event's last group if that has the same matcher. */
export function addHandler(agent: AgentName, text: string, path: string, placed: PlacedHandler): string {
  const { event, matcher, handler } = placed;
  const settings = parseSettings(agent, text, path);
  const edited = withHeader(agent, text, settings);
  const add = (keys: Keys, value: unknown) => checked(withValue(edited, [...keys, -1], value), path);
  if (AGENTS[agent].settings.layout === "list") return add(["hooks", event], { ...handler, matcher });
  const last = handlersIn(agent, edited, path).findLast((each) => each.event === event);
  const joins = last && matcher !== undefined && last.matcher === matcher && last.keys.length > 3;
  return joins ? add(last.keys.slice(0, -1), handler) : add(["hooks", event], { matcher, hooks: [handler] });
}

/** Removes the key `hooks` if it holds nothing, unless the agent's format needs it. */
export function withoutEmptyHooks(agent: AgentName, text: string, path: string): string {
  const { header, plugin } = AGENTS[agent].settings;
  const { hooks } = parseSettings(agent, text, path);
  const isEmpty = isObject(hooks) && Object.keys(hooks).length === 0;
  return isEmpty && !header && !plugin ? checked(withValue(text, ["hooks"], undefined), path) : text;
}

/** Writes these hooks into the text of a settings file, in place of skillrig's earlier ones. The rest is unchanged. */
export function mergeHooks(agent: AgentName, text: string, path: string, wanted: HookMap): string {
  const { plugin } = AGENTS[agent].settings;
  const settings = parseSettings(agent, text, path);
  if (plugin) return plugin.write(wanted);
  let edited = withHeader(agent, text, settings);

  const found = handlersIn(agent, edited, path);
  const written = new Map<string, number>();
  for (const [event, [entry]] of Object.entries(wanted)) {
    const entries = listAt(settings, ["hooks", event]);
    const isAllOurs = (at: number) => {
      const handlers = found.filter((each) => each.event === event && each.keys[2] === at);
      return handlers.length > 0 && handlers.every((each) => each.isOurs);
    };
    // An entry keeps its position, because Codex remembers the review of each hook by its position.
    const at = [...entries.keys()].find(isAllOurs);
    written.set(event, at ?? entries.length);
    if (at === undefined || JSON.stringify(entries[at]) !== JSON.stringify(entry))
      edited = withValue(edited, ["hooks", event, at ?? -1], entry);
  }
  const isOld = ({ isOurs, event, keys }: FoundHandler) => isOurs && keys[2] !== written.get(event);
  return removeHandlers(agent, checked(edited, path), path, isOld);
}
