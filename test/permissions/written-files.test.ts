import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { parseToolRule, refusingRule, uncoveredBy } from "../../src/permissions/rule.js";
import { bash, layOut } from "../support/rig.js";

const FOLDERS = ["prod/out", "prod/sub", "out/prod", "out/sub", "~/prod", "~/out"];
const PROGRAMS = ["cd", "pushd", "popd", "echo", "true", "false", "exit", "builtin", "command", "eval", "bash"];

const folder = fc.constantFrom(
  "prod",
  "out",
  "sub",
  "absent",
  "../prod",
  "../out",
  "'out/sub'",
  "~",
  "~/prod",
  "$NEXT",
);
const write = fc
  .tuple(
    fc.constantFrom(">", ">>", "&>", ">|", "3<>"),
    fc.constantFrom("", "", "", "./", "../", "out/", '"prod"/', "~/", "$HOME/out/"),
  )
  .map(([operator, prefix]) => `echo ${operator} ${prefix}FILE`);
const step = fc.oneof(
  { weight: 4, arbitrary: write },
  {
    weight: 4,
    arbitrary: fc
      .tuple(fc.constantFrom("cd", "cd", "cd --", "pushd", "builtin cd", "command cd -L"), folder)
      .map((words) => words.join(" ")),
  },
  fc.constantFrom("cd", "cd -", "popd", "pushd", "true", "false", "exit", "cd prod > FILE"),
);
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
const SHAPES = [
  ...["&&", "&&", "||", ";", ";", "|", "&"].map((operator) => (a, b) => `${a} ${operator} ${b}`),
  (a, b, c) => `${a} && ${b} || ${c}`,
  (a, b) => `( ${a} ); ${b}`,
  (a, b) => `{ ${a}; } > FILE; ${b}`,
  (a, b) => `! { ${a}; } && ${b}`,
  (a, b) => `echo "$( ${a} )"; ${b}`,
  (a, b, c) => `if ${a}; then ${b}; else ${c}; fi`,
  (a, b) => `for each in 1 2; do ${a}; done; ${b}`,
  (a, b, c) => `case x in x) ${a};& y) ${b};; z) ${c};; esac`,
  (a, b) => `eval ${quoted(a)}; ${b}`,
  (a, b) => `bash -c ${quoted(a)}; ${b}`,
  // A function inside this one has a shorter body and so another name. None can call itself.
  (a, b) => `go${a.length}() { ${a}; }; ${b}; go${a.length}; echo > FILE`,
];
const lineOf = (depth) => {
  if (depth === 0) return step;
  const inner = fc.oneof(step, lineOf(depth - 1));
  return fc.tuple(fc.constantFrom(...SHAPES), inner, inner, inner).map(([shape, a, b, c]) => shape(a, b, c));
};

it("refuses every file that bash writes, and approves no command that writes elsewhere", () => {
  const place = layOut(Object.fromEntries(FOLDERS.map((name) => [`${name}/.keep`, ""])));
  const cwd = (index) => join(place.workspace, index % 3 === 0 ? "out" : "");
  const lines = fc
    .sample(lineOf(3), { seed: 12, numRuns: 600 })
    .map((line, index) => line.replaceAll("FILE", `f${index}`));
  const script = lines.map(
    (line, index) => `( cd ${quoted(cwd(index))}; trap wait EXIT; eval ${quoted(line)} ) </dev/null`,
  );
  // Descriptor 9 stays open until every background command has ended.
  execFileSync("bash", ["--norc", "-s"], {
    input: `exec 9>&1 >/dev/null 2>&1\n${script.join("\n")}\ntrue`,
    env: { PATH: process.env.PATH, HOME: place.home, NEXT: "prod" },
    // `cd -` returns to this folder.
    cwd: place.workspace,
    timeout: 60_000,
  });
  const root = dirname(place.workspace);
  const written = readdirSync(root, { recursive: true }).map((name) => join(root, name));

  const allowed = [...PROGRAMS.map((name) => `Bash(${name}:*)`), "Edit(out/**)"].map(parseToolRule);
  const seen = { files: 0, approved: 0, passed: 0 };
  for (const [index, line] of lines.entries()) {
    const call = bash(line, { cwd: cwd(index) });
    const refuses = (path) => refusingRule([parseToolRule(`Edit(/${path})`)], call, place) !== undefined;
    const files = written.filter((path) => basename(path) === `f${index}`);
    for (const file of files) expect(refuses(file), `${line} wrote ${file}`).toBe(true);
    if (files.length === 0) continue;
    seen.files += files.length;
    if (!refuses(join(place.workspace, "prod/**"))) seen.passed++;
    if (uncoveredBy(allowed, call, place)) continue;
    seen.approved++;
    for (const file of files) expect(file, line).toContain(join(place.workspace, "out/"));
  }
  // Refusing everything would pass the checks above.
  expect(seen.files).toBeGreaterThan(300);
  expect(seen.passed).toBeGreaterThan(100);
  expect(seen.approved).toBeGreaterThan(25);
}, 90_000);
