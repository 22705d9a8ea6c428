import * as z from "zod";
import { closedObject } from "../files/validate.js";
import { isScope } from "../skills/trust/scopes.js";

const scope = z.string().refine(isScope, 'Write a scope as "namespace:action" or "namespace:*"');

const origin = z.string().refine((text) => URL.canParse(text) && new URL(text).origin === text, {
  message: "This is not an origin.",
  params: { hint: 'Write a scheme and a host, with no path, as in "https://tools.example.com".' },
});

/** The `[gateway]` table of skillrig.toml. */
export const gatewaySettings = closedObject({
  /** A token itself is never in a file: `env` names the variable that holds it. */
  tokens: z
    .array(closedObject({ env: z.string().regex(/^\w+$/, "Name a variable"), scopes: z.array(scope) }))
    .default([]),
  cors_origins: z.array(origin).default([]),
  max_in_flight: z.int().positive().default(256),
  /** After an edit, an agent sends the whole file, and sometimes two versions of it. */
  max_body_mib: z.int().positive().max(256).default(32),
  mcp_management: z.boolean().default(false),
});

/** The `[gateway]` table, with its defaults filled in. */
export type GatewaySettings = z.output<typeof gatewaySettings>;
