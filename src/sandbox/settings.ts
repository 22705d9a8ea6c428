import type * as z from "zod";
import { closedObject } from "../files/validate.js";

/** The `[sandbox]` table of skillrig.toml. */
export const sandboxSettings = closedObject({});

/** The `[sandbox]` table, with its defaults filled in. */
export type SandboxSettings = z.output<typeof sandboxSettings>;
