import { didYouMean } from "../../base/suggest.js";
import { parseToolRule, type ToolRule } from "../../permissions/rule.js";
import { toolEntries } from "../../skills/read/typed-fields.js";
import type { Skill } from "../../skills/skill.js";
import { inClaude, type Problem, problemFactory, type Subject } from "./rule.js";

const TOOLS = `Agent AskUserQuestion Bash BashOutput CronCreate CronDelete CronList Edit EnterPlanMode EnterWorktree
ExitPlanMode ExitWorktree Glob Grep KillBash KillShell LS LSP ListMcpResourcesTool Monitor MultiEdit NotebookEdit
NotebookRead PowerShell Read ReadMcpResourceTool SendMessage Skill SlashCommand Task TaskCreate TaskGet TaskList
TaskOutput TaskStop TaskUpdate TodoRead TodoWrite ToolSearch WebFetch WebSearch Workflow Write`.split(/\s/);

/** Words in a body that suggest that it needs a tool. Read-only tools are never reported as unused. */
const SIGNS: Record<string, RegExp> = {
  Bash: /```|`[^`\n]+`|\b(bash|shell|run|execut|command|script|install)/i,
  Write: /\b(writ|creat|sav|generat|scaffold|produc|output|add)/i,
  Edit: /\b(edit|updat|modif|fix|chang|refactor|replac|appl|add|remov|renam|insert|implement)/i,
  WebFetch: /http|\b(fetch|url|web|download|online|link)/i,
  WebSearch: /\b(search|web|online|look up|research)/i,
  NotebookEdit: /notebook|ipynb/i,
};

/** The rules that a field of a skill lists, whether its dialect applies them or not. */
export function listedRules({ frontmatter }: Skill, key: string): ToolRule[] {
  return toolEntries(frontmatter[key]).flatMap((entry) => parseToolRule(entry) ?? []);
}

function isUnused({ tool, specifier }: ToolRule, body: string): boolean {
  const program = tool === "Bash" ? /^[\w.-]+(?=[: ]|$)/.exec(specifier ?? "")?.[0] : undefined;
  if (program) return !body.toLowerCase().includes(program.toLowerCase());
  return Object.hasOwn(SIGNS, tool) && !SIGNS[tool]?.test(body);
}

/** The rules about lists of tools. */
export function* toolRules({ skill }: Subject): Iterable<Problem> {
  const problem = problemFactory("tool-name");
  for (const key of ["allowed-tools", "disallowed-tools"]) {
    for (const rule of listedRules(skill, key).slice(0, 200)) {
      const { text, tool, specifier } = rule;
      if (!TOOLS.includes(tool) && !tool.startsWith("mcp__") && !tool.includes("*")) {
        const hint = didYouMean(tool, TOOLS) ?? "Use a built-in tool, or mcp__server__tool.";
        yield problem({ marketplace: "error", "claude-code": "warning" }, key, `There is no tool "${tool}".`, hint);
      } else if (tool.startsWith("mcp__") && !text.startsWith("mcp__")) {
        yield problem(
          inClaude("warning"),
          key,
          `In a list of tools, Claude Code does not know the form "${text}".`,
          `Write ${tool}.`,
        );
      } else if (tool === "Bash" && specifier && /:\*./.test(specifier)) {
        yield problem(
          inClaude("warning"),
          key,
          `In ${text}, :* is a wildcard only at the end.`,
          "Give each command a rule of its own.",
        );
      } else if (key === "allowed-tools" && isUnused(rule, skill.body)) {
        const message = `Nothing in the body seems to need ${text}.`;
        yield problemFactory("unused-tool")(
          { marketplace: "warning", "claude-code": "info" },
          key,
          message,
          "Remove it, or say where it is used.",
        );
      }
    }
  }
  const typed = skill.frontmatter["allowed-tools"];
  if (Array.isArray(typed)) {
    const message = '"allowed-tools" is a list, but one string is expected.';
    yield problemFactory("field")(
      { agentskills: "warning", marketplace: "warning" },
      "allowed-tools",
      message,
      "Write the tools on one line.",
    );
  }
}
