import * as z from "zod";

/** A piece of text that is sent to the model with a prompt. */
export interface ContextBlock {
  kind?: string;
  text?: string;
  metadata?: Record<string, string>;
}

/** The call that a permission request is about. */
interface ToolCall {
  id?: string;
  kind?: string;
  title?: string;
  status?: string;
  locations?: { path?: string; start_line?: number; end_line?: number }[];
}

/** The requirements that a session must meet to claim a task run. */
export interface ClaimCriteria {
  workspace_id?: string;
  claimer_session_id?: string;
  agent_name?: string;
  required_capabilities?: string[];
  priority_min?: number;
  coordination_channel_id?: string;
}

/** The lists in a permission set. */
export const PERMISSION_LISTS = [
  "tools",
  "skills",
  "mcp_servers",
  "workspace_paths",
  "network_channels",
  "sandbox_profiles",
] as const;

/** What a session may use. */
export type PermissionSet = { [List in (typeof PERMISSION_LISTS)[number]]?: string[] };

/** The TypeScript type of each kind of field. */
export interface FieldTypes {
  text: string;
  /** RFC 3339. */
  time: string;
  flag: boolean;
  int: number;
  json: unknown;
  object: Record<string, unknown>;
  texts: string[];
  labels: Record<string, string>;
  blocks: ContextBlock[];
  toolCall: ToolCall;
  options: { decision?: string; option_id?: string; kind?: string; label?: string }[];
  schedule: { mode?: string; expr?: string; interval?: string; time?: string };
  criteria: ClaimCriteria;
  permissions: PermissionSet | null;
}

/** What a field of a payload or patch holds. */
export type FieldKind = keyof FieldTypes;

/** Field names with their kinds. */
export type Fields = Readonly<Record<string, FieldKind>>;

const SCHEMAS: Record<FieldKind, () => z.ZodType> = {
  text: () => z.string(),
  time: () => z.string(),
  flag: () => z.boolean(),
  int: () => z.int(),
  json: () => z.unknown(),
  object: () => z.looseObject({}),
  texts: () => z.array(z.string()),
  labels: () => z.record(z.string(), z.string()),
  blocks: () => z.array(schemaOf({ kind: "text", text: "text", metadata: "labels" })),
  toolCall: () =>
    schemaOf({ id: "text", kind: "text", title: "text", status: "text" }).extend({
      locations: z.array(schemaOf({ path: "text", start_line: "int", end_line: "int" })).nullish(),
    }),
  options: () => z.array(schemaOf({ decision: "text", option_id: "text", kind: "text", label: "text" })),
  schedule: () => schemaOf({ mode: "text", expr: "text", interval: "text", time: "text" }),
  criteria: () =>
    schemaOf({
      workspace_id: "text",
      claimer_session_id: "text",
      agent_name: "text",
      required_capabilities: "texts",
      priority_min: "int",
      coordination_channel_id: "text",
    }),
  permissions: () => schemaOf(Object.fromEntries(PERMISSION_LISTS.map((list) => [list, "texts"]))),
};

const schemaCache = new WeakMap<Fields, z.ZodObject>();

/** The schema of an object with these fields. Each may be absent or null, and unknown fields are allowed. */
export function schemaOf(fields: Fields): z.ZodObject {
  let schema = schemaCache.get(fields);
  if (!schema) {
    const shape = Object.entries(fields).map(([name, kind]) => [name, SCHEMAS[kind]().nullish()]);
    schema = z.looseObject(Object.fromEntries(shape));
    schemaCache.set(fields, schema);
  }
  return schema;
}
