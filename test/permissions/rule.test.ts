import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseToolRule, refusingRule, rulesCover, ruleTouches, splitToolRules } from "../../src/permissions/rule.js";
import { bash } from "../support/rig.js";

const place = { workspace: "/work", home: "/home" };
const rules = (text) => splitToolRules(text).map(parseToolRule);
const call = (tool_name, tool_input = {}) => ({ tool_name, tool_input });

describe("a list of rules", () => {
  it.each([
    ["Read, Bash(git add:*) Grep", ["Read", "Bash(git add:*)", "Grep"]],
    ['["Read", "Bash(a, b)"]', ["Read", "Bash(a, b)"]],
    ["Bash (make *)\n- Edit", ["Bash (make *)", "Edit"]],
  ])("splits %j", (text, want) => expect(splitToolRules(text)).toEqual(want));

  it.each(["", "Bash(git", "(x)", "two words"])("finds no rule in %j", (text) =>
    expect(parseToolRule(text)).toBeUndefined(),
  );
});

describe("an allow list", () => {
  it.each([
    ["Bash(git:*)", "git", true],
    ["Bash(git *)", "git  status", true],
    ["Bash(git *)", "gitk", false],
    ["Bash(git*)", "gitk", true],
    ["Bash(git status)", "git status -s", false],
    ["Bash(git * main)", "git checkout main", true],
    ["Bash(git:*)", "git add . && git commit -m 'a; b'", true],
    ["Bash(git:*)", "git log | head", false],
    ["Bash(git:*) Bash(head:*)", "git log 2>&1 | head 2>/dev/null", true],
    ["Bash(git:*)", "git log\nmake", false],
    ["Bash(git:*)", "git log & make", false],
    ["Bash(git:*)", 'git commit -m "$(date)"', false],
    ["Bash(git:*)", "git commit -m `date`", false],
    ["Bash(git:*)", "git diff <(make)", false],
    ["Bash(git:*)", "git apply <<E\n$(make)\nE", false],
    ["Bash(git:*)", "git show $(git rev-parse HEAD)", true],
    ["Bash(git:*)", "timeout 5 nice -n 3 git fetch", true],
    ["Bash(git:*)", "xargs -I x git show", false],
    ["Bash(git:*)", "CI=1 git fetch", true],
    ["Bash(git:*)", "GIT_PAGER=make git log", false],
    ["Bash(git:*)", "PATH=. ; git log", false],
    ["Bash(git:*)", "for PATH in .; do git log; done", false],
    ["Bash(git:*)", "git log $((x))", false],
    ["Bash(git:*)", "'git x/y'", false],
    ["Bash(git:*)", "git log 'open", false],
    ["Bash(git:*)", "git log > out.txt", false],
    ["Bash(git:*) Edit(*.txt)", "git log > out.txt", true],
    ["Bash(git:*) Bash(cd:*) Edit(*.txt)", "cd /etc; git log > out.txt", false],
    ["Bash(./bin/*)", "./bin/../other", false],
    ["Bash(/my tools/go.sh:*)", '"/my tools/go.sh" now', true],
    ["Bash(make | tee log)", "make | tee log", true],
    ["Bash", "anything $(at all) > x", true],
    ["Read", "ls", false],
  ])("%s on %j: %s", (list, command, want) => expect(rulesCover(rules(list), bash(command), place)).toBe(want));

  it.each([
    ["Read(docs/**)", call("Read", { file_path: "/work/docs/a.md" }), true],
    ["Read(docs/**)", call("Grep", { path: "docs" }), true],
    ["Read(docs/**)", call("Glob", { path: "docs", pattern: "../*" }), false],
    ["Read(docs/**)", call("Read", { file_path: "docs/../key" }), false],
    ["Read(*.md)", call("Read", { file_path: "/elsewhere/a.md" }), false],
    ["Read(~/notes/*)", call("Read", { file_path: "~/notes/a" }), true],
    ["Edit(//tmp/**)", call("Write", { file_path: "/tmp/a/b" }), true],
    ["Edit(/src/*.ts)", call("Edit", { file_path: "lib/src/a.ts" }), false],
    ["WebFetch(domain:*.example.com)", call("WebFetch", { url: "https://A.example.com/x" }), true],
    ["WebFetch(domain:example.com)", call("WebFetch", { url: "https://example.com@example.org" }), false],
    ["mcp__db", call("mcp__db__query"), true],
    ["mcp__db", call("mcp__dbx__query"), false],
    ["mcp__db__*", call("mcp__db__query"), true],
    ["Db:query", call("mcp__Db__query"), true],
    ["Agent(Explore)", call("Task", { subagent_type: "Explore" }), true],
    ["Skill(ship *)", call("Skill", { skill: "ship", args: "now" }), true],
    ["Skill(ship)", call("Skill", { command: "/shipping" }), false],
    ["Skill(kit:*)", call("Skill", { skill: "kit:ship" }), true],
  ])("%s on %j: %s", (list, made, want) => expect(rulesCover(rules(list), made, place)).toBe(want));
});

describe("a refusal", () => {
  it.each([
    ["ls && git push", true],
    ["echo $(git push origin)", true],
    ["A=1 /usr/bin/git 'push'", true],
    ["sudo -u ci git push", true],
    ["bash -c 'git push'", true],
    ["git $verb", true],
    ["$tool push", true],
    ["echo 'open", true],
    ["git pull $remote", false],
    ["echo git push", false],
  ])("of git push, on %j: %s", (command, want) =>
    expect(ruleTouches(parseToolRule("Bash(git push *)"), bash(command), place)).toBe(want),
  );

  it("of a path holds for a redirection and for another case", () => {
    expect(refusingRule(rules("Edit(.env)"), bash("echo x >> app/.env"), place)?.text).toBe("Edit(.env)");
    expect(refusingRule(rules("Read(.env)"), call("Read", { file_path: ".ENV" }), place)).toBeDefined();
    expect(refusingRule(rules("Edit(.env)"), bash("echo x > notes"), place)).toBeUndefined();
  });
});

it("gives an answer for any rule and any call", () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab */.\\[]()$`'\"<>|&;{}~!#\n") });
  const tool = fc.constantFrom("Bash", "Read", "Edit", "WebFetch", "Skill");
  const property = fc.property(tool, text, text, (name, specifier, input) => {
    const list = [parseToolRule(`${name}(${specifier})`)];
    const made = call(name, input);
    expect(typeof rulesCover(list, made, place)).toBe("boolean");
    expect([undefined, list[0]]).toContain(refusingRule(list, made, place));
  });
  fc.assert(property, { seed: 3, numRuns: 3000 });
});
