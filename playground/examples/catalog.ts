import type { Inputs } from "../../src/work/work.js";

/** An entry of the examples menu. */
export interface ExampleSource {
  /** Also the name of its folder. */
  id: string;
  title: string;
  summary: string;
  /** Its dialect, then the languages of its hooks. */
  tags: string[];
  /**
   * Maps a path in the example to a path relative to this folder. No folder here is named `.claude` or `.agh`, so that
   * no agent loads the examples by accident.
   */
  from: Record<string, string>;
  /** Skills that get the provenance record of a marketplace install. */
  installed?: string[];
  inputs: Inputs;
}

const SHARED = "../../examples/skills";

const call = (tool_name: string, tool_input: object) => JSON.stringify({ tool_name, tool_input }, null, 2);

/** The examples. The playground opens on the first. */
export const EXAMPLE_SOURCES: ExampleSource[] = [
  {
    id: "guarded-workspace",
    title: "Guarded workspace",
    summary: "One hook rewrites a command, and a later one denies it.",
    tags: ["AGH", "JavaScript", "WASI"],
    from: {
      ".agh": "guarded-workspace",
      ".agh/skills/prompt-enricher": `${SHARED}/prompt-enricher`,
      ".agh/skills/force-push-guard": `${SHARED}/force-push-guard`,
      ".agh/skills/secret-file-guard": `${SHARED}/secret-file-guard`,
    },
    inputs: {
      file: ".agh/skills/frozen-installs/SKILL.md",
      event: "tool.pre_call",
      payload: call("Bash", { command: "npm install && git push --force" }),
    },
  },
  {
    id: "release-notes",
    title: "Release notes",
    summary: "Arguments, an inline command, and hooks that run only after activation.",
    tags: ["Claude Code", "Shell"],
    from: { "": "release-notes" },
    inputs: {
      view: "session",
      event: "PreToolUse",
      payload: call("Edit", {
        file_path: "CHANGELOG.md",
        old_string: "# Changes",
        new_string: "# Changes\n\n## 2.4.0",
      }),
      args: '2.4.0 "plugin authors"',
    },
  },
  {
    id: "safe-migrations",
    title: "Safe migrations",
    summary: "A plugin that asks before risky SQL is written.",
    tags: ["Claude Code plugin", "Python"],
    from: { "": "safe-migrations" },
    inputs: {
      file: "hooks/review_sql.py",
      event: "PreToolUse",
      payload: call("Write", { file_path: "db/042_orders.sql", content: "CREATE INDEX by_day ON orders (day);" }),
      args: "index orders by day",
    },
  },
  {
    id: "support",
    title: "Support refunds",
    summary: "A kit with scopes, variables and an HTTP hook whose reply you type.",
    tags: ["SkillKit", "JavaScript", "HTTP"],
    from: { "": "support" },
    inputs: {
      event: "PreToolUse",
      payload: call("issue_refund", { order: "A-1042", amount_cents: 12900 }),
      replies: { "support:refund#2": { status: 403, stdout: '{"reason": "This is the third refund this week."}' } },
      args: 'A-1042 "arrived broken"',
      scopes: "refunds:write",
      variables: "AGENT_NAME=the support desk\nCURRENCY=EUR",
    },
  },
  {
    id: "tidy-commits",
    title: "Tidy commits",
    summary: "A pre-tool-call hook that checks commit subjects against a convention.",
    tags: ["Marketplace", "JavaScript"],
    from: { "": "tidy-commits" },
    inputs: { event: "pre-tool-call", payload: call("Bash", { command: "git commit -m 'stuff'" }), args: "fix parser" },
  },
  {
    id: "force-push-guard",
    title: "Force-push guard",
    summary: "A compiled hook. Replace it with your own .wasm.",
    tags: ["AGH", "WASI"],
    from: { "": `${SHARED}/force-push-guard` },
    inputs: { event: "tool.pre_call", payload: call("Bash", { command: "git push origin +main" }) },
  },
  {
    id: "skill-audit",
    title: "Skill audit",
    summary: "Why a skill does not load: shadowed, blocked or not yet trusted.",
    tags: ["Mixed", "Shell"],
    from: {
      ".agh/skills": "skill-audit/team",
      ".claude/skills": "skill-audit/old",
      downloads: "skill-audit/downloads",
      "skillrig.toml": "skill-audit/skillrig.toml",
    },
    installed: ["downloads/usage-stats"],
    inputs: { view: "skills", file: "downloads/pdf-helper/SKILL.md" },
  },
];
