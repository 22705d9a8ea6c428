import * as z from "zod";
import { closedObject } from "../files/validate.js";
import { DEFAULT_LIMITS, MIB } from "./executor.js";
import { SKILL_SOURCES } from "./sources.js";

const source = z.enum([...SKILL_SOURCES, "config", "agent_definition"]);

const url = z.string().superRefine((text, context) => {
  if (/^https?:\/\/[^*?#@]+$/.test(text) && URL.canParse(text)) return;
  const hint = 'Write a scheme, a host and any leading path, as in "https://api.example.com/v1", with no wildcard.';
  context.addIssue({ code: "custom", message: `${JSON.stringify(text)} cannot be granted.`, params: { hint } });
});

const grant = closedObject({
  /** A skill or a plugin. */
  skill: z.string().optional(),
  /** Without `skill` or `source`, this matches only a config hook, because an untrusted skill could use any hook name. */
  hook: z.string().optional(),
  source: source.optional(),
  workspace: z.enum(["read", "write"]).optional(),
  urls: z.array(url).default([]),
}).superRefine(({ skill, hook, source }, context) => {
  if (skill !== undefined || hook !== undefined || source !== undefined) return;
  const params = { hint: 'Add "skill", "hook" or "source".' };
  context.addIssue({ code: "custom", message: "This grant does not say who it is for.", params });
});

const mebibytes = (bytes: number) =>
  z
    .int()
    .positive()
    .max(2048)
    .default(bytes / MIB);

/** The `[sandbox]` table of skillrig.toml. */
export const sandboxSettings = closedObject({
  /** Sources whose commands always run in the sandbox, never as a subprocess. */
  always: z.array(source).default([]),
  memory_mib: mebibytes(DEFAULT_LIMITS.memoryBytes),
  files_mib: mebibytes(DEFAULT_LIMITS.fileBytes),
  grants: z.array(grant).default([]),
});

/** The `[sandbox]` table, with its defaults filled in. */
export type SandboxSettings = z.output<typeof sandboxSettings>;
