/** The options of every adapter. */
export interface GuardOptions {
  /** The caller's scopes, which decide the skills that the model may use. */
  scopes?: readonly string[];
  /** Set this to false to add no `Skill` tool. */
  skillTool?: boolean;
  /** Gets each text for the user: the messages of hooks, and lapses. The default is `console.warn`. */
  onMessage?(message: string): void;
}

/** The options of the adapters for SDKs whose tools are the host's own functions. */
export interface ToolGuardOptions extends GuardOptions {
  /** The session in which skills become active and runs are recorded. The default is a new one for each adapter call. */
  sessionId?: string;
  /** The folder that relative paths start from. The default is the current folder. */
  cwd?: string;
  /**
   * The names under which hooks see your tools, such as `{ run: "Bash" }`. `fields` renames the fields of the input, as
   * in `{ save: { as: "Write", fields: { path: "file_path" } } }`.
   */
  tools?: Readonly<Record<string, string | { as: string; fields?: Readonly<Record<string, string>> }>>;
  /** Set this to false if your host does not handle approval requests. A hook's `ask` then denies the call. */
  approvals?: boolean;
}

/** Returns the function that tells the user. */
export const tellerOf = ({ onMessage }: GuardOptions) =>
  onMessage ?? ((message: string) => console.warn(`skillrig: ${message}`));
