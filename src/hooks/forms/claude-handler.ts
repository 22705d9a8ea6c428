import type * as z from "zod";
import type { Diagnostic } from "../../base/diagnostic.js";
import { didYouMean } from "../../base/suggest.js";
import { EVENTS, type EventId } from "../../events/table.js";
import { type Document, type KeyPath, problemAt, valueAt } from "../../files/document.js";
import { validate } from "../../files/validate.js";
import { parseToolRule } from "../../permissions/rule.js";
import {
  DEFAULT_PRIORITY,
  DEFAULT_TIMEOUT_MS,
  type Handler,
  type HookDeclaration,
  type ProtocolName,
} from "../declaration.js";
import { HANDLER_SCHEMAS, type HandlerFields, handlerType } from "./claude-schema.js";
import type { Declared, Place } from "./declared.js";

/** Claude Code's longest default timeout is ten minutes. A value of 1000 or more was probably meant as milliseconds. */
const SUSPECT_TIMEOUT_MS = 1000 * 1000;

/** The settings that a handler gets from the entry that contains it. */
export interface Binding {
  events: readonly EventId[];
  protocol: ProtocolName;
  matcher: string | undefined;
}

function handlerOf(fields: HandlerFields): Handler {
  switch (fields.type) {
    case "command": {
      const { command, args, shell = "sh" } = fields;
      return { kind: "process", program: args ? { command, args } : { script: command, shell } };
    }
    case "http":
      return { kind: "http", url: fields.url, headers: fields.headers, variables: fields.allowedEnvVars };
    case "mcp_tool":
      return {
        kind: "delegated",
        declared: { type: fields.type, server: fields.server, tool: fields.tool, input: fields.input },
      };
    default: {
      const { type, prompt, model, continueOnBlock } = fields;
      return { kind: "delegated", declared: { type, prompt, model, continueOnBlock } };
    }
  }
}

/** Reads the handler at `keys`. It is named later, by its position among the hooks of its owner. */
export function readHandler(
  source: Document,
  keys: KeyPath,
  { events, protocol, matcher }: Binding,
  place: Place,
): Declared {
  const typed = validate(handlerType, source, keys, "invalid-hook");
  if (!typed.value) return { hooks: [], diagnostics: typed.diagnostics };
  const schema = HANDLER_SCHEMAS[typed.value.type];
  const { value: fields, diagnostics } = validate(schema as z.ZodType<HandlerFields>, source, keys, "invalid-hook");
  const report = (
    severity: Diagnostic["severity"],
    code: Diagnostic["code"],
    key: string,
    message: string,
    hint: string,
  ) => diagnostics.push(problemAt(source, [...keys, key], { severity, code, message, hint }));

  const known = [...Object.keys(schema.shape), "matcher"];
  for (const key of Object.keys(valueAt(source.value, keys) as object).filter((each) => !known.includes(each))) {
    report(
      "warning",
      "unknown-hook-field",
      key,
      `"${key}" is not a field of a ${typed.value.type} hook.`,
      didYouMean(key, known) ?? "Remove it.",
    );
  }
  if (!fields) return { hooks: [], diagnostics };

  const row = EVENTS[events[0] as EventId];
  const rule = fields.if === undefined ? undefined : parseToolRule(fields.if);
  if (fields.if !== undefined && !rule) {
    report(
      "error",
      "invalid-hook",
      "if",
      `"${fields.if}" is not one permission rule.`,
      'Write one like "Bash(git push *)".',
    );
    return { hooks: [], diagnostics };
  }
  if (rule && !("tool_input" in row.fields)) {
    report(
      "warning",
      "dead-matcher",
      "if",
      'A handler with "if" runs only on tool events, so this one never will.',
      'Remove "if".',
    );
  }
  if (fields.timeout && fields.timeout >= SUSPECT_TIMEOUT_MS) {
    const given = fields.timeout / 1000;
    report(
      "warning",
      "suspect-timeout",
      "timeout",
      `A timeout is in seconds, so ${given} is ${Math.round(given / 60)} minutes.`,
      `For ${given} ms, write ${given / 1000}.`,
    );
  }
  const rewake = fields.type === "command" && fields.asyncRewake ? (fields.rewakeMessage ?? "") : undefined;
  const mode = fields.async || rewake !== undefined ? "async" : "sync";
  const canBlock = mode === "sync" && !row.claude?.continues;
  if (fields.onFailure === "block" && !canBlock) {
    const why = mode === "async" ? "an async hook" : "an event where a denial keeps the agent working";
    report("warning", "unknown-hook-field", "onFailure", `"onFailure" does nothing on ${why}.`, "Remove it.");
  }

  const origin = { ...place.origin, line: source.lineOf(keys) };
  const hooks = events.map(
    (event): HookDeclaration => ({
      ...place,
      name: "",
      event,
      mode,
      protocol,
      origin,
      matcher: {},
      subjectMatcher: matcher,
      handler: handlerOf(fields),
      rewake,
      required: fields.onFailure === "block" && canBlock,
      priority: DEFAULT_PRIORITY[place.source],
      timeoutMs: fields.timeout ?? DEFAULT_TIMEOUT_MS[protocol],
      rule: rule && { text: fields.if ?? "", parsed: rule },
      once: fields.once,
      env: (fields.type === "command" && fields.env) || {},
      metadata: fields.statusMessage ? { status_message: fields.statusMessage } : {},
    }),
  );
  return { hooks, diagnostics };
}
