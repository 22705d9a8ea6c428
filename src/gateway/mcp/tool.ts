import type * as z from "zod";
import type { DispatchOptions } from "../../dispatch/types.js";
import type { Runtime } from "../../runtime/runtime.js";

/** Who an MCP server is serving. */
export interface McpCaller extends Pick<DispatchOptions, "waitUntil" | "parentDepth"> {
  scopes?: readonly string[];
  /** Whether the tools that change hooks are on. `unapproved` is on, but not for this caller. */
  management: "on" | "off" | "unapproved";
}

/** One MCP tool. */
export interface Tool<Input = unknown> {
  name: string;
  description: string;
  input: z.ZodType<Input>;
  /** Set where it changes the catalog. */
  manages?: true;
  /** Gives a text, or JSON. */
  call(input: Input, rig: Runtime, caller: McpCaller): unknown;
}

/** Types a tool's function by its schema. */
export function tool<Input>(definition: Tool<Input>): Tool {
  return definition;
}
