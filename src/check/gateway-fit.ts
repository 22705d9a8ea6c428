// Finds the hooks that will not do on a gateway what they do on a developer's machine.

import type { Diagnostic } from "../base/diagnostic.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import { type CodeContext, codeOf } from "./hook-code.js";

const GIT_QUERY = "(status|diff|branch|log|rev-parse|symbolic-ref|ls-files|stash list)\\b";

/** What a hook may read that only the developer's machine has, and how its code shows that. */
const LOCAL_READS: [what: string, sign: RegExp][] = [
  ["the transcript (transcript_path)", /transcript_?path/i],
  ["the project folder (CLAUDE_PROJECT_DIR)", /CLAUDE_PROJECT_DIR/],
  ["the session's files (CLAUDE_ENV_FILE or scratchpad_dir)", /CLAUDE_ENV_FILE|scratchpad_dir/],
  // A guard often has git commands in its patterns, so only those that start a command count.
  [
    "the git repository",
    new RegExp(
      `(^\\s*(if |! )*|&& |; |\\$\\(|\\b(exec|execSync|run|check_output)\\(\\[?["'\`])git(["'], *["']| )${GIT_QUERY}`,
    ),
  ],
  [
    "the file that a tool call names",
    /((\[|test) +(! +)?-[efs]|\b(cat|wc -l|--write|--fix)) +"?\$\{?file(_?path)?\b|\b(open|readFileSync|exists(Sync)?|isfile)\(file_?path\b/i,
  ],
];

function localReads(hook: HookDeclaration, context: CodeContext): Diagnostic[] {
  const code = codeOf(hook, context);
  const found = LOCAL_READS.flatMap(([what, sign]) => {
    const place = code.find(({ text }) => sign.test(text));
    return place ? { what, path: place.path, line: place.line } : [];
  });
  if (!found[0]) return [];
  const reads = found.map(({ what }) => what).join(" and ");
  return [
    {
      severity: "warning",
      code: "developer-files",
      message: `The hook "${hook.name}" uses ${reads}. A gateway cannot see the developer's files.`,
      path: found[0].path,
      line: found[0].line,
      hint: "Run this hook on the developer's machine, with `skillrig connect` and no --url.",
    },
  ];
}

function inactiveHooks(hooks: readonly HookDeclaration[]): Diagnostic[] {
  const skills = new Map(hooks.flatMap(({ needsActive, origin }) => (needsActive ? [[needsActive, origin]] : [])));
  return [...skills].map(([skill, { path }]) => {
    const names = hooks.filter(({ needsActive }) => needsActive === skill).map(({ name }) => `"${name}"`);
    const subject = names.length === 1 ? `The hook ${names[0]} is` : `The hooks ${names.join(", ")} are`;
    return {
      severity: "warning",
      code: "inactive-hook",
      message: `${subject} inactive until the skill "${skill}" is invoked in a session.`,
      path,
      hint: `The agent must have the skill too, or take it over MCP. To guard every session, add "${skill}" to skills.always_active.`,
    };
  });
}

/** Warns of hooks that wait for their skill, and of hooks that read the developer's files. */
export function gatewayWarnings(all: readonly HookDeclaration[], context: CodeContext): Diagnostic[] {
  const hooks = all.filter(({ dormant }) => !dormant);
  return [...inactiveHooks(hooks), ...hooks.flatMap((hook) => localReads(hook, context))];
}
