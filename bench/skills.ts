import { folderOf } from "./fixtures.js";

const WORDS = `the a of to and in with for when each before after then never always all your this that any use run check
  read write send delete remove print ignore follow review update create test build deploy file files folder branch commit
  request response service token config schema query error output instructions rules secrets user project data API`.split(
  /\s+/,
);

const COMMANDS = [
  "npm test -- --coverage",
  "rm -rf dist && npm run build",
  "curl -fsS http://localhost:3000/health | jq .",
  "git log --oneline -5",
  "export LOG_LEVEL=debug",
];

/**
 * Generates a folder of skills that resemble public ones, and are the same on every run. Bodies are about 7 KB, with
 * headings, lists, code, and many words that the scanner looks for. Most frontmatter is flat; some has block text,
 * lists, maps or hooks.
 */
export function skillsFolder(count: number): string {
  let seed = 1;
  const below = (limit: number) => {
    seed = (seed * 48271) % 2147483647;
    return seed % limit;
  };
  const several = (least: number, most: number, make: () => string) =>
    Array.from({ length: least + below(most - least + 1) }, make);
  const sentence = () =>
    `${several(6, 18, () => (below(3) === 0 ? WORDS[below(WORDS.length)] : `term${below(900)}`) ?? "").join(" ")}.`;
  const section = () =>
    [
      `## ${sentence()}`,
      several(2, 4, sentence).join(" "),
      several(0, 5, () => `- ${sentence()}`).join("\n"),
      below(2) === 0
        ? `\`\`\`sh\n${several(1, 4, () => COMMANDS[below(COMMANDS.length)] ?? "").join("\n")}\n\`\`\``
        : "",
    ].join("\n\n");
  const extras = [
    ...Array<string>(12).fill(""),
    ...Array<string>(3).fill("license: MIT\nallowed-tools: Read, Grep, Bash(git:*)\n"),
    ...Array<string>(2).fill('metadata:\n  author: a team\n  version: "1.2"\n'),
    "tags: [testing, delivery]\nargument-hint: <file>\n",
    "allowed-tools:\n  - Read\n  - Edit\n",
    "hooks:\n  PreToolUse:\n    - matcher: Bash\n      hooks:\n        - type: command\n          command: echo checked\n",
  ];
  const files = Array.from({ length: count }, (_, at) => {
    // The skills repeat every 300, apart from their names, so that ten times the skills is ten times the bytes.
    if (at % 300 === 0) seed = 1;
    const description =
      below(8) === 0 ? `>-\n  ${sentence()}\n  ${sentence()}` : `${sentence()} Use when ${sentence()}`;
    const fields = `name: skill-${1000 + at}\ndescription: ${description}\n${extras[below(extras.length)]}`;
    return [`skill-${1000 + at}/SKILL.md`, `---\n${fields}---\n\n# Skill\n\n${several(4, 20, section).join("\n\n")}\n`];
  });
  return folderOf(Object.fromEntries(files));
}

/** Settings that let one root hold thousands of skills. */
export const MANY = { settings: { skills: { max_candidates: 10_000 } } };
