// The schemas of the inputs and outputs of the HTTP API and the MCP tools.
import * as z from "zod";
import { DECISIONS } from "../events/decision.js";
import { closedObject } from "../files/validate.js";
import { OUTCOMES } from "../history/run-record.js";
import { HOOK_SOURCES } from "../hooks/declaration.js";

export const optionalText = z.string().optional();
export const object = z.looseObject({});
const texts = z.array(z.string());
const labels = z.record(z.string(), z.string());
const mode = z.enum(["sync", "async"]);

/** AGH's clients send a workspace. It is ignored, because a request cannot choose another one than the gateway's. */
export const workspace = optionalText.describe("Accepted but ignored: this server has one workspace.");

/** In a query, `?explain` and `?explain=true` are the same. */
export const flag = z.stringbool({ truthy: ["", "true", "1"], falsy: ["false", "0"] }).optional();

export const hookFilter = {
  agent: optionalText,
  event: optionalText,
  source: z.enum(HOOK_SOURCES).optional(),
  mode: mode.optional(),
};

export const runFilter = {
  event: optionalText,
  hook: optionalText,
  outcome: z.enum(OUTCOMES).optional(),
  since: optionalText.describe("An RFC 3339 time, or a duration before now, such as 15m."),
  last: z.coerce.number().int().min(1).max(1000).default(100).describe("How many of the newest runs to return."),
  before: z.coerce.number().int().optional().describe("The `next` value of the previous page."),
};

export const scope = z.enum(["global", "workspace"]).optional().describe("Which config file to edit.");

const hookFields = {
  event: z.string(),
  command: z.string(),
  args: texts,
  env: labels,
  mode,
  enabled: z.boolean(),
  required: z.boolean(),
  priority: z.int(),
  timeout: z.string().describe("A Go duration, such as 5s."),
  matcher: z.record(z.string(), z.union([z.string(), z.boolean(), labels])),
  metadata: labels,
};

const each = <Made>(make: (schema: z.ZodType) => Made) =>
  Object.fromEntries(Object.entries(hookFields).map(([key, schema]) => [key, make(schema)]));

export const newHook = {
  ...each((schema) => schema.optional()),
  name: z.string(),
  event: hookFields.event,
  command: hookFields.command,
};

/** `null` removes a field. */
export const hookChanges = each((schema) => schema.nullish());

export const diagnostic = z.looseObject({
  severity: z.enum(["error", "warning", "info"]),
  code: z.string(),
  message: z.string(),
  path: z.string(),
  line: z.int().optional(),
  hint: optionalText,
});

const hookIdentity = { event: z.string(), source: z.enum(HOOK_SOURCES), mode };

export const run = z.looseObject({
  ...hookIdentity,
  id: z.string(),
  hook_name: z.string(),
  outcome: z.enum(OUTCOMES),
  executor: z.string(),
  duration_ms: z.int(),
  dispatch_depth: z.int(),
  recorded_at: z.iso.datetime(),
  error: optionalText,
  patch_applied: object.optional(),
  warnings: texts.optional(),
});

export const hooks = z.object({
  hooks: z.array(
    z.looseObject({
      ...hookIdentity,
      order: z.int(),
      name: z.string(),
      skill_source: optionalText,
      required: z.boolean(),
      enabled: z.boolean(),
      priority: z.int(),
      timeout_ms: z.number(),
      executor_kind: z.string(),
      matcher: object,
      metadata: labels,
    }),
  ),
});

export const dispatchResult = z.looseObject({
  event: z.string(),
  decision: z.enum(DECISIONS),
  reason: z.string(),
  payload: object,
  context: texts,
  runs: z.array(run),
});

export const ok = z.object({ ok: z.literal(true) });

export const error = closedObject({ error: z.string(), code: z.string(), hint: optionalText });
