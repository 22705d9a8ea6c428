// The schemas of one handler in the `hooks` map that Claude Code, its marketplace and SkillKit share.
import * as z from "zod";
import { parseDuration } from "../../base/duration.js";
import { filled, variables } from "./agh-schema.js";

/** A timeout in seconds. A string with a unit is also accepted, because it is unambiguous. */
const seconds = z.unknown().transform((value, context) => {
  const ms =
    typeof value === "string" ? parseDuration(/^[\d.]+$/.test(value) ? `${value}s` : value) : Number(value) * 1000;
  if (typeof value !== "boolean" && ms !== undefined && ms > 0 && Number.isFinite(ms)) return ms;
  context.addIssue({
    code: "custom",
    message: `${JSON.stringify(value)} is not a valid timeout.`,
    params: { hint: "Give it in seconds, as in 30." },
  });
  return z.NEVER;
});

const url = z.string().refine((text) => /^https?:\/\//i.test(text) && URL.canParse(text) && !new URL(text).username, {
  message: '"url" must be an http or https URL with no user name in it.',
  params: { hint: 'Write it in full, and put credentials in "headers".' },
});

const headers = z.record(z.string(), z.string()).superRefine((given, context) => {
  for (const name of Object.keys(given).filter((each) => !/^[\w!#$%&'*+.^`|~-]+$/.test(each))) {
    context.addIssue({ code: "custom", path: [name], message: `${JSON.stringify(name)} is not a valid header name.` });
  }
});

const shared = {
  if: z.string().optional(),
  timeout: seconds.optional(),
  statusMessage: z.string().optional(),
  once: z.boolean().optional(),
  onFailure: z.enum(["block", "continue"]).optional(),
  async: z.boolean().optional(),
};

const model = { ...shared, prompt: filled, model: z.string().optional(), continueOnBlock: z.boolean().optional() };

/** The schema of each type of handler. */
export const HANDLER_SCHEMAS = {
  command: z.object({
    ...shared,
    type: z.literal("command").default("command"),
    command: filled,
    args: z.array(z.string()).optional(),
    env: variables.optional(),
    shell: z.enum(["bash", "powershell"]).optional(),
    asyncRewake: z.boolean().optional(),
    rewakeMessage: z.string().optional(),
    rewakeSummary: z.string().optional(),
  }),
  http: z.object({
    ...shared,
    type: z.literal("http"),
    url,
    headers: headers.default({}),
    allowedEnvVars: z.array(z.string()).default([]),
  }),
  prompt: z.object({ ...model, type: z.literal("prompt") }),
  agent: z.object({ ...model, type: z.literal("agent") }),
  mcp_tool: z.object({
    ...shared,
    type: z.literal("mcp_tool"),
    server: filled,
    tool: filled,
    input: z.looseObject({}).default({}),
  }),
};

/** A validated handler. */
export type HandlerFields = z.output<(typeof HANDLER_SCHEMAS)[keyof typeof HANDLER_SCHEMAS]>;

/** Validates only `type`, which selects the schema for the other fields. */
export const handlerType = z.object({
  type: z.enum(["command", "http", "prompt", "agent", "mcp_tool"]).default("command"),
});
