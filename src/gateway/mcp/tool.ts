import type * as z from "zod";
import type { DispatchOptions } from "../../dispatch/types.js";
import type { Runtime } from "../../runtime/runtime.js";

/** The caller that an MCP server serves. */
export interface McpCaller extends Pick<DispatchOptions, "waitUntil" | "parentDepth" | "signal"> {
  scopes?: readonly string[];
  /** Set if the server offers no other tool. */
  onlySkillTool?: boolean;
  /** Set if the connection lasts, so that the server can announce that a list has changed. */
  isNotified?: boolean;
  /**
   * Whether the tools that change hooks are enabled. `unapproved` means that they are, but this caller may not use
   * them.
   */
  management: "on" | "off" | "unapproved";
}

/** One MCP tool. */
export interface Tool<Input = unknown> {
  name: string;
  description: string;
  input: z.ZodType<Input>;
  /** Set if the tool changes the catalog. */
  manages?: true;
  /** Returns a string or a JSON value. */
  call(input: Input, rig: Runtime, caller: McpCaller): unknown;
}

/** Defines a tool, and infers the type of its input from its schema. */
export function tool<Input>(definition: Tool<Input>): Tool {
  return definition;
}

/** The caller as the skill methods take it. Whatever arrives over MCP counts as a request of the model. */
export const asModel = ({ scopes }: McpCaller) => ({ scopes, invokedBy: "model" }) as const;
