import * as z from "zod";
import type { Reading } from "../../base/diagnostic.js";
import { DECISIONS } from "../../events/decision.js";
import { eventsNamed, unknownEvent } from "../../events/table.js";
import type { Document } from "../../files/document.js";
import { closedObject, validate } from "../../files/validate.js";
import { OUTCOMES } from "../../history/run-record.js";

/** The name of the file that holds a skill's or a plugin's cases. */
export const TEST_FILE = "hooks.test.yaml";

/** The current format version. A file without a `version` is read as this version. */
export const TEST_FILE_VERSION = 1;

const event = z.string().superRefine((name, context) => {
  if (eventsNamed(name).length > 0) return;
  const { message, hint } = unknownEvent(name);
  context.addIssue({ code: "custom", message, params: { hint } });
});

const expectation = closedObject({
  decision: z.enum(DECISIONS).optional(),
  reason: z.string().optional(),
  patch: z.looseObject({}).optional(),
  context: z.preprocess((value) => (typeof value === "string" ? [value] : value), z.array(z.string())).optional(),
  outcomes: z.record(z.string(), z.enum([...OUTCOMES, "not-run"])).optional(),
}).refine((given) => Object.keys(given).length > 0, {
  message: "The case expects nothing.",
  params: { hint: "Give it a decision, reason, patch, context or outcomes." },
});

const reply = closedObject({
  stdout: z.string().optional(),
  stderr: z.string().optional(),
  exit_code: z.int().optional(),
  status: z.int().optional(),
});

const hookCase = closedObject({
  name: z.string().optional(),
  event,
  payload: z.looseObject({}).default({}),
  replies: z.record(z.string(), reply).optional(),
  expect: expectation,
});

const file = closedObject({
  version: z.int().positive().max(TEST_FILE_VERSION, "This file is for a newer skillrig; upgrade it").optional(),
  cases: z.array(hookCase).min(1, "It needs at least one case"),
});

/** One test case: an event, a payload, and the expected result. */
export type HookCase = z.output<typeof hookCase> & { name: string; line: number | undefined };

/** Checks the content of a `hooks.test.yaml`. */
export function readCases(document: Document): Reading<HookCase[]> {
  const { value, diagnostics } = validate(file, document, [], "invalid-test");
  const cases = value?.cases.map((each, at) => ({
    ...each,
    name: each.name ?? `case ${at + 1}`,
    line: document.lineOf(["cases", at]),
  }));
  return { value: cases, diagnostics };
}
