import { takesArguments } from "../../skills/render/tokens.js";
import { everywhere, inClaude, type Problem, problemFactory, type Severities, type Subject } from "./rule.js";

const CHANGES_STATE =
  /(?:^|[;&|]\s?)(?:rm|mv|cp|touch|mkdir|chmod|tee|git (?:add|commit|push|checkout|reset|stash)|npm (?:i|install))\s|(?<![\d&])>>? ?(?!&|\/dev\/)[\w.~/$]/;
const UNBOUNDED = /^(?:cat |find |git (?:diff|log)\b)/;
const BOUNDED = /\| ?(?:head|tail|wc|grep|jq)\b| -n? ?\d|--(?:stat|name-only|max-count|shortstat)/;

/** The length of a body, as the guidelines count it. */
export function sizeOf(body: string): { lines: number; words: number } {
  return { lines: body.trim().split("\n").length, words: body.match(/\S+/g)?.length ?? 0 };
}

/** The rules about a body's size. */
export function* sizeRules({ skill: { body }, lineAt }: Subject): Iterable<Problem> {
  const problem = problemFactory("body");
  const { lines, words } = sizeOf(body);
  if (words === 0)
    yield problem(
      everywhere("warning"),
      lineAt(-1),
      "The body is empty, so the skill gives no instructions.",
      "Write the steps below the frontmatter.",
    );
  if (lines > 500 || words > 5000) {
    const message = `The body has ${lines} lines and ${words} words; the guideline is under 500 and 5,000.`;
    yield problem(
      { agentskills: "warning", ...inClaude("warning") },
      lineAt(0),
      message,
      "Move the detail into files, and link to them.",
    );
  }
}

/** The rules about what `$N` and the other tokens mean in each agent. */
export function* tokenRules({ skill, template, lineAt }: Subject): Iterable<Problem> {
  const problem = problemFactory("arguments");
  const { body, dialect, fields } = skill;
  const tokens = template.regions.flatMap((region) => region.tokens);
  const first = (test: (token: (typeof tokens)[number]) => boolean) => {
    const token = tokens.find(test);
    return token && { line: lineAt(token.start), typed: body.slice(token.start, token.end) };
  };

  if (fields.argumentHint && !tokens.some(takesArguments)) {
    yield problem(
      inClaude("warning"),
      "argument-hint",
      "The skill has an argument hint, and its body uses no argument.",
      "Put $ARGUMENTS where they belong.",
    );
  }
  const position = first(({ kind }) => kind === "position");
  if (position && template.base === 1) {
    const message = `skillrig counts ${position.typed} from 1 here, but Claude Code and SkillKit count from 0.`;
    const severities: Severities = {
      "claude-code": dialect === "claude-code" ? "warning" : "error",
      skillkit: "error",
    };
    yield problem(
      { ...severities, marketplace: dialect === "marketplace" ? "info" : undefined },
      position.line,
      message,
      "Write $ARGUMENTS[0] for the first argument, or \\$ for a dollar sign.",
    );
  } else if (position) {
    yield problem(
      { marketplace: "error" },
      position.line,
      `${position.typed} counts from 0 here, but the marketplace's format counts from 1.`,
      "Use $ARGUMENTS.",
    );
  }

  const starts = new Set(tokens.map(({ start, end, kind }) => (kind === "escape" ? end : start)));
  const lookalike = [...body.matchAll(/(?<!\\)\$\d(?!\d)/g)].find(({ index }) => !starts.has(index));
  if (lookalike) {
    const message = `skillrig leaves this ${lookalike[0]} alone, but Claude Code and SkillKit put an argument in its place if there is one.`;
    yield problem(
      { ...inClaude("info"), skillkit: "info" },
      lineAt(lookalike.index),
      message,
      `Write \\${lookalike[0]}.`,
    );
  }

  const unfilled = (severities: Severities, found: ReturnType<typeof first>, who: string, hint: string) =>
    found ? [problemFactory("portability")(severities, found.line, `${who} ${found.typed} as it is.`, hint)] : [];
  const isFilled = (token: (typeof tokens)[number]) => takesArguments(token) || token.kind === "context";
  yield* unfilled(
    { agh: dialect === "agh" ? "warning" : "error", agentskills: "warning" },
    first(isFilled),
    "AGH and the standard have no tokens, and leave",
    "Say it in words.",
  );
  const isOtherSpelling = (token: (typeof tokens)[number]) =>
    token.kind === "context" && !body.startsWith("${CLAUDE_", token.start);
  yield* unfilled(
    inClaude(dialect === "skillkit" ? "error" : "warning"),
    first(isOtherSpelling),
    "Claude Code leaves",
    "Write it with braces and the CLAUDE_ prefix, as in ${CLAUDE_SKILL_DIR}.",
  );
  const isBraced = (token: (typeof tokens)[number]) => takesArguments(token) && body.startsWith("${", token.start);
  yield* unfilled(inClaude("warning"), first(isBraced), "Claude Code leaves", "Leave out the braces.");
  const isClaudes = (token: (typeof tokens)[number]) =>
    token.kind === "named" ||
    (token.kind === "context" && (body[token.start] === "{" || !/SKILL_DIR|SESSION_ID/.test(token.name)));
  yield* unfilled({ skillkit: "error" }, first(isClaudes), "SkillKit leaves", "Use $SKILL_DIR or $ARGUMENTS[N].");
}

/** The rules about inline commands. */
export function* commandRules({ skill, template, lineAt }: Subject): Iterable<Problem> {
  const problem = problemFactory("inline-command");
  const commands = template.regions.flatMap(({ script, start }) => (script ? { script, line: lineAt(start) } : []));
  if (commands[0]) {
    const severities: Severities = { agh: skill.dialect === "agh" ? "warning" : "error", agentskills: "warning" };
    yield problem(
      severities,
      commands[0].line,
      "AGH and the standard run no inline commands.",
      "Tell the model to run it instead.",
    );
  }
  for (const { script, line } of commands) {
    if (!script.includes("||")) {
      const message = "This command has no fallback, and in Claude Code its failure stops the skill.";
      yield problem(inClaude("warning"), line, message, "End it with 2>/dev/null || echo 'not available'.");
    }
    if (CHANGES_STATE.test(script.replace(/'[^']*'|"[^"]*"/g, "x"))) {
      yield problem(
        everywhere("warning"),
        line,
        "This command changes something each time that the skill is activated.",
        "Make it a step for the model.",
      );
    }
    if (UNBOUNDED.test(script) && !BOUNDED.test(script)) {
      yield problem(
        inClaude("info"),
        line,
        "Everything that this command prints goes into the model's context.",
        "Pipe it through head.",
      );
    }
  }
}
