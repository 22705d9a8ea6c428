/** The inputs of the tools that hooks are written for. An agent may send more fields. */
export interface ToolInputs {
  Bash: { command: string; description?: string; timeout?: number; run_in_background?: boolean };
  Read: { file_path: string; offset?: number; limit?: number };
  Write: { file_path: string; content: string };
  Edit: { file_path: string; old_string: string; new_string: string; replace_all?: boolean };
  MultiEdit: { file_path: string; edits: readonly { old_string: string; new_string: string; replace_all?: boolean }[] };
  NotebookEdit: { notebook_path: string; new_source: string; cell_id?: string; cell_type?: string; edit_mode?: string };
  Glob: { pattern: string; path?: string };
  Grep: { pattern: string; path?: string; glob?: string; output_mode?: string };
  WebFetch: { url: string; prompt?: string };
  WebSearch: { query: string; allowed_domains?: readonly string[]; blocked_domains?: readonly string[] };
  Agent: { prompt: string; description?: string; subagent_type?: string };
  Task: ToolInputs["Agent"];
  Skill: { skill?: string; command?: string; args?: string };
  apply_patch: { command: string };
}

type Known<Tool> = Tool extends keyof ToolInputs ? ToolInputs[Tool] : unknown;

/**
 * What `Input` must fit to be an input of `Tool`. A field that is missing, or whose type is not known, is accepted,
 * because a host passes on what its model sent.
 */
export type CheckedInput<Tool, Input, Fields = Known<Tool>> = unknown extends Input
  ? unknown
  : Input extends object
    ? {
        [Key in keyof Input]: Key extends keyof Fields
          ? unknown extends Input[Key]
            ? unknown
            : Fields[Key] | null | undefined
          : unknown;
      }
    : Input;

/** The part of a result's payload that is known if the call had a whole input of a known tool. */
export type TypedInput<Tool, Input> = unknown extends Known<Tool> | Input
  ? unknown
  : [Input] extends [Known<Tool>]
    ? { tool_input: Known<Tool> & Record<string, unknown> }
    : unknown;
