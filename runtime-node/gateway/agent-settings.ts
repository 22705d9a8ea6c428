// The part of an agent's settings that sends its events to skillrig.

import { applyEdits, modify } from "jsonc-parser";
import { formatDiagnostic } from "../../src/base/diagnostic.js";
import { SkillrigError } from "../../src/base/errors.js";
import { isObject, type JsonObject } from "../../src/base/json.js";
import { agentUrl, callsSkillrig, TOKEN_VARIABLES } from "../../src/base/wire.js";
import { EVENTS, requireEvents } from "../../src/events/table.js";
import { quoteForShell } from "../../src/execution/shell-syntax.js";
import { valueAt } from "../../src/files/document.js";
import { parseJson } from "../../src/files/json.js";
import type { Agent } from "../../src/gateway/agent-answer.js";
import { claudeMappingOf } from "../../src/protocols/claude-code/mapping.js";

const SHARED_EVENTS = [
  "SessionStart",
  "UserPromptSubmit",
  "PreToolUse",
  "PermissionRequest",
  "PostToolUse",
  "SubagentStart",
  "SubagentStop",
  "PreCompact",
  "PostCompact",
  "Stop",
  "SessionEnd",
];

/**
 * The events that are connected by default: those that AGH also has, and those that report a skill that the user typed.
 */
const DEFAULT_EVENTS: Record<Agent, string[]> = {
  "claude-code": [...SHARED_EVENTS, "UserPromptExpansion", "PostToolUseFailure", "PermissionDenied"],
  codex: SHARED_EVENTS,
};

/** Claude Code does not send these events to HTTP hooks. */
const COMMAND_ONLY = ["SessionStart", "Setup"];

/** How an agent reaches skillrig. */
export interface Connection {
  agent: Agent;
  command: string;
  url?: string;
  failClosed?: boolean;
  /** Events to send in addition to the default ones. */
  events: readonly string[];
  /** More arguments for `skillrig hook`. */
  args: readonly string[];
}

function handlerFor(
  name: string,
  { agent, command, url, failClosed, args }: Connection,
): [event: string, handler: JsonObject] {
  const [event] = requireEvents(name);
  if (!EVENTS[event].claude) throw new SkillrigError("BAD_INPUT", `${agent} has no event that corresponds to ${name}.`);
  const mapping = claudeMappingOf({ id: event, row: EVENTS[event], payload: {} });
  const onFailure =
    failClosed && agent === "claude-code" && mapping.refuses && !mapping.continues ? { onFailure: "block" } : {};
  const needsExitCode = mapping.refuses?.every((way) => way === "exit" || way === "nonzero");
  if (url && agent === "claude-code" && !COMMAND_ONLY.includes(mapping.name) && !needsExitCode) {
    const headers = { Authorization: `Bearer $${TOKEN_VARIABLES.caller}` };
    return [
      mapping.name,
      { type: "http", url: agentUrl(url, agent).href, headers, allowedEnvVars: [TOKEN_VARIABLES.caller], ...onFailure },
    ];
  }
  const words = ["hook", "--agent", agent, ...(url ? ["--url", url] : args), ...(failClosed ? ["--fail-closed"] : [])];
  const line = words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : quoteForShell(word))).join(" ");
  return [mapping.name, { type: "command", command: `${command} ${line}`, ...onFailure }];
}

/** The `hooks` map to add to the agent's settings. */
export function hooksFor(connection: Connection): Record<string, JsonObject[]> {
  const handlers = [...DEFAULT_EVENTS[connection.agent], ...connection.events].map((name) =>
    handlerFor(name, connection),
  );
  return Object.fromEntries(handlers.map(([event, handler]) => [event, [{ hooks: [handler] }]]));
}

const listAt = (root: unknown, keys: PropertyKey[]): unknown[] => {
  const value = valueAt(root, keys);
  return Array.isArray(value) ? value : [];
};

/**
 * Another service's URL may end with the same path, so an HTTP hook counts as skillrig's only if it also sends
 * skillrig's token.
 */
function isOurs(handler: unknown): boolean {
  const url = listAt(handler, ["allowedEnvVars"]).includes(TOKEN_VARIABLES.caller)
    ? valueAt(handler, ["url"])
    : undefined;
  return callsSkillrig(String(url ?? valueAt(handler, ["command"])));
}

/**
 * Writes these hooks into a settings file's text, replacing skillrig's earlier hooks. The rest of the text is
 * unchanged.
 */
export function mergeHooks(text: string, path: string, wanted: Record<string, JsonObject[]>): string {
  let edited = text.trim() === "" ? "{}\n" : text;
  const { value: document, diagnostics } = parseJson(edited, path);
  const hooks = document?.value.hooks ?? {};
  if (
    !document ||
    !isObject(hooks) ||
    !Object.values(hooks).every(Array.isArray) ||
    diagnostics.some(({ message }) => !message.startsWith("Comments"))
  ) {
    const why = diagnostics.map(formatDiagnostic).join(" ") || '"hooks" must map each event to a list.';
    throw new SkillrigError("INVALID_CONFIG", `${path} was not changed. ${why}`, "Fix the file first.");
  }
  const indent = /^[ \t]+(?=")/m.exec(edited)?.[0] ?? "  ";
  const formattingOptions = {
    insertSpaces: !indent.startsWith("\t"),
    tabSize: indent.startsWith("\t") ? 4 : indent.length,
    eol: "\n",
  };
  const set = (keys: (string | number)[], value: unknown) => {
    edited = applyEdits(edited, modify(edited, ["hooks", ...keys], value, { formattingOptions }));
  };

  for (const event of new Set([...Object.keys(hooks), ...Object.keys(wanted)])) {
    const entries = listAt(hooks, [event]);
    const ours = entries.filter((entry) => listAt(entry, ["hooks"]).some(isOurs));
    const [added] = listAt(wanted, [event]);
    if (JSON.stringify(ours) === JSON.stringify(listAt(wanted, [event]))) continue;
    // The new entry is added before the old ones are removed, so that no list becomes empty in between.
    if (added) set([event, -1], added);
    for (const [at, entry] of [...entries.entries()].reverse()) {
      const handlers = listAt(entry, ["hooks"]);
      if (handlers.length > 0 && handlers.every(isOurs))
        set(entries.length === 1 && !added ? [event] : [event, at], undefined);
      else
        for (const [index, each] of [...handlers.entries()].reverse())
          if (isOurs(each)) set([event, at, "hooks", index], undefined);
    }
  }
  if (parseJson(edited, path).value) return edited;
  throw new SkillrigError(
    "INVALID_CONFIG",
    `${path} was not changed: adding the hooks would make it invalid JSON.`,
    "Add them by hand.",
  );
}
