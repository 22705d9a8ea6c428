type LoadCode =
  | "frontmatter"
  | "repaired-yaml"
  | "file-name"
  | "invalid-field"
  | "unknown-field"
  | "ignored-field"
  | "missing-name"
  | "missing-description"
  | "invalid-mcp"
  | "shadowed"
  | "scan-limit"
  | "broken-link"
  | "outside-skill"
  | "last-good";

type TrustCode = "scanner" | "provenance" | "untrusted-skill";

type RenderCode = "inline-command";

type CheckCode =
  | "no-skills"
  | "name"
  | "description"
  | "field"
  | "tool-name"
  | "unused-tool"
  | "arguments"
  | "body"
  | "dead-link"
  | "missing-file"
  | "portability";

/** Problems in finding, reading, rendering and checking skills. */
export type SkillCode = LoadCode | TrustCode | RenderCode | CheckCode;
