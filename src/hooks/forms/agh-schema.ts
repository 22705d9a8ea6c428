// The schemas of an AGH declaration, in each place where one can be written.
import * as z from "zod";
import { duration, durationOrNanoseconds } from "../../base/duration-schema.js";
import { didYouMean } from "../../base/suggest.js";
import { FAMILY_MATCHERS } from "../../events/families.js";
import { EVENTS, eventsNamed, unknownEvent } from "../../events/table.js";
import type { KeyPath } from "../../files/document.js";
import { closedObject } from "../../files/validate.js";
import { compileGlob } from "../matchers/glob.js";

const ALL_MATCHERS = [...new Set(Object.values(FAMILY_MATCHERS).flat())];
const AUTONOMY = "autonomy.";

const patternsFor = (fields: string[]) => Object.fromEntries(fields.map((field) => [field, z.string().optional()]));

const matcher = closedObject({
  ...patternsFor([...ALL_MATCHERS.filter((field) => !field.startsWith(AUTONOMY)), "agent_type"]),
  tool_read_only: z.boolean().optional(),
  autonomy: closedObject(
    patternsFor(
      ALL_MATCHERS.filter((field) => field.startsWith(AUTONOMY)).map((field) => field.slice(AUTONOMY.length)),
    ),
  ).optional(),
}).transform(({ autonomy = {}, ...flat }) => {
  const nested = Object.entries(autonomy).map(([field, pattern]) => [AUTONOMY + field, pattern] as const);
  const fields = [...Object.entries<string | boolean | undefined>(flat), ...nested];
  return Object.fromEntries(fields.filter(([, wanted]) => String(wanted ?? "").trim())) as Record<
    string,
    string | boolean
  >;
});

/** Text that is not blank. */
export const filled = z.string().trim().min(1, "It must not be blank");

/** Environment variables, as a hook declares them. */
export const variables = z.record(z.string(), z.string()).superRefine((env, context) => {
  for (const name of Object.keys(env).filter((each) => !/^[^=\0]+$/.test(each))) {
    context.addIssue({
      code: "custom",
      path: [name],
      message: `${JSON.stringify(name)} is not a valid variable name.`,
    });
  }
});

const launch = { command: filled.optional(), args: z.array(z.string()).optional(), env: variables.optional() };

const binding = {
  event: filled,
  mode: z.enum(["sync", "async"]).optional(),
  priority: z.int32().optional(),
  timeout: duration.optional(),
  matcher: matcher.optional(),
};

const identity = {
  name: filled,
  required: z.boolean().optional(),
  enabled: z.boolean().optional(),
  metadata: z.record(z.string(), z.string()).optional(),
};

const declared = {
  ...binding,
  ...identity,
  ...launch,
  timeout: durationOrNanoseconds.optional(),
  executor: closedObject({ kind: z.enum(["subprocess", "wasm", "native"]).optional(), ...launch }).optional(),
};

/** A validated declaration of any AGH form. */
export type AghFields = Partial<z.output<z.ZodObject<typeof declared>>> & { event: string };

function reporter(context: z.RefinementCtx) {
  return (path: KeyPath, message: string, hint?: string) =>
    context.addIssue({ code: "custom", path: [...path], message, params: { hint } });
}

function checkBinding({ event, mode, required, matcher = {} }: AghFields, context: z.RefinementCtx): void {
  const report = reporter(context);
  const [id] = eventsNamed(event);
  if (!id) {
    const { message, hint } = unknownEvent(event);
    report(["event"], message, hint);
    return;
  }
  const { asyncOnly, family } = EVENTS[id];
  if (mode === "sync" && asyncOnly) report(["mode"], `${event} supports only async hooks.`, 'Set mode to "async".');
  if (required && mode !== "sync") report(["required"], "A required hook must be sync.", 'Set mode to "sync".');
  const accepted = FAMILY_MATCHERS[family];
  for (const [field, wanted] of Object.entries(matcher)) {
    const path = ["matcher", ...field.split(".")];
    const { fault } = compileGlob(String(wanted));
    if (!accepted.includes(field)) {
      const hint = `${didYouMean(field, accepted) ?? ""} It can be matched by: ${accepted.join(", ")}.`;
      report(path, `${event} cannot be matched by ${field}.`, hint.trim());
    } else if (fault) {
      report(
        path,
        `"${wanted}" is not a valid pattern: ${fault}.`,
        "Put a \\ before a character to match it literally.",
      );
    }
  }
}

function checkExecutor({ executor = {}, ...flat }: AghFields, context: z.RefinementCtx): void {
  const report = reporter(context);
  const keys = ["command", "args", "env"] as const;
  const mixed = keys.some((key) => executor[key]) ? keys.find((key) => flat[key]) : undefined;
  if (executor.kind === "native") {
    report(["executor", "kind"], "Only the host can register a native hook.", 'Use "subprocess" or "wasm".');
  } else if (mixed) {
    report([mixed], `"${mixed}" is set outside the "executor" table.`, "Put command, args and env all in one place.");
  } else if (!flat.command && !executor.command) report([], 'The hook has no "command".', "Name the program to run.");
}

/** An entry of `metadata.agh.hooks`. */
export const skillDeclaration = closedObject({ ...binding, ...launch, command: filled }).superRefine(checkBinding);

/** An entry of a config file, an AGENT.md or an extension's manifest. */
export const namedDeclaration = closedObject(declared).superRefine(checkBinding).superRefine(checkExecutor);

/** The keys of `namedDeclaration`. */
export const DECLARATION_KEYS = Object.keys(declared);

/** The declaration of a native hook: a function that the host registers. */
export const nativeDeclaration = closedObject({
  ...binding,
  ...identity,
  run: z.custom((value) => typeof value === "function", '"run" must be a function.'),
}).superRefine(checkBinding);

/** A matcher, as it is written in a declaration. */
export interface Matcher {
  autonomy?: Record<string, string>;
  [field: string]: string | boolean | Record<string, string> | undefined;
}
