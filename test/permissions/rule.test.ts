import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { clientFires } from "../../src/permissions/client-if.js";
import { parseToolRule, refusingRule, ruleTouches, splitToolRules, uncoveredBy } from "../../src/permissions/rule.js";
import { bash } from "../support/rig.js";

const place = { workspace: "/work", home: "/home" };
const rules = (text) => splitToolRules(text).map(parseToolRule);
const call = (tool_name, tool_input = {}) => ({ tool_name, tool_input });
const rulesCover = (...given) => uncoveredBy(...given) === undefined;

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
    ["Bash(git:*) Bash(cd:*) Edit(out/**)", "cd out && git log > a", true],
    ["Bash(git:*) Bash(cd:*) Edit(out/**)", "cd out; git log > a", false],
    ["Bash(git:*) Bash(cd:*) Edit(out/**)", "cd src && git log > out/a", false],
    ["Bash(git:*) Edit(out/**)", "git log > 'out\\a'", false],
    ["Bash(git commit:*)", `git commit -m "$(cat <<'EOF'\nIt's done (at last)\n\n$(not run)\nEOF\n)"`, true],
    ["Bash(git commit:*)", 'git commit -m "$(cat <<EOF\n$(make)\nEOF\n)"', false],
    ["Bash(git commit:*)", 'git commit -m "$(cat .env <<EOF\nx\nEOF\n)"', false],
    ["Bash(git commit:*)", 'git commit -m "$(cat <<EOF >x\nx\nEOF\n)"', false],
    ["Bash(git commit:*)", "$(cat <<EOF\nmake\nEOF\n)", false],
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
    ["Db:query", call("Db:query"), true],
    ["Edit(out/**)", { ...call("Write", { file_path: "out/a" }), cwd: "/elsewhere" }, false],
    ["Edit(out/**)", { ...call("Write", { file_path: "../out/a" }), cwd: "/work/src" }, true],
    ["Edit(out/**)", call("Write", { file_path: "OUT/a" }), false],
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

describe("a refusal by path", () => {
  const refuses = (rule, made) => refusingRule(rules(rule), made, place) !== undefined;

  it.each([
    ["cd prod && echo 1 > a", true],
    ["pushd prod; echo 1 > a; popd", true],
    ["cd src && echo 1 > ../prod/a", true],
    ['cd "$dir" && echo 1 > a', true],
    ["CDPATH=prod; cd sub && echo 1 > a", true],
    [". ./setup.sh; echo 1 > a", true],
    ["sudo sh -c 'cd prod; echo 1 > a'", true],
    ["env -C prod sh -c 'echo 1 > a'", true],
    ["bash <<E\necho 1 > prod/a\nE", true],
    ["echo 1 | sudo tee -a prod/a", true],
    ["cd prod && sed -i s/1/2/ a", true],
    ["cp a prod", true],
    ["rm prod/*.log", true],
    ["cd src && grep HOME a > b", false],
    ["(cd prod && ls); echo 1 > a", false],
    ["pushd prod && ls && popd && echo 1 > a", false],
    ["cd src || exit; echo 1 > prod/a", false],
    ["source .venv/bin/activate && pytest > log", false],
    ["cp prod/a b; sed s/1/2/ prod/a", false],
    ["make > >(tee log) 2>&1", false],
  ])("Edit(prod/**) on %j: %s", (command, want) => expect(refuses("Edit(prod/**)", bash(command))).toBe(want));

  const transcript_path = "/srv/dev/.claude/projects/-srv-dev-src-my-app/1.jsonl";
  it.each([
    ["Read(.env)", "/project/.env", { cwd: "/project/src" }, true],
    ["Read(/keys/**)", "../../keys/a", { cwd: "/project/src/lib" }, true],
    ["Read(keys/**)", "/project/keys/a", { cwd: "/tmp" }, true],
    ["Read(keys/**)", "/work/keys/a", { cwd: "/work/src" }, true],
    ["Read(keys/**)", "/tmp/keys/a", { cwd: "/work/src" }, false],
    ["Read(keys/**)", "/project/src/keys/a", { cwd: "/project" }, false],
    ["Read(src/**)", "/home/dev/src/app/a", { cwd: "/home/dev/src/app" }, false],
    ["Read(src/**)", "/srv/dev/src/my.app/a", { cwd: "/srv/dev/src/my.app/lib", transcript_path }, false],
    ["Read(src/**)", "/srv/dev/src/my.app/src/a", { cwd: "/srv/dev/src/my.app/lib", transcript_path }, true],
    ["Read(~/.ssh/**)", "/Users/dev/.ssh/id", { cwd: "/project" }, true],
    ["Read(~/.ssh/**)", "/srv/dev/.ssh/id", { cwd: "/srv/dev/app" }, true],
    ["Read(~/.ssh/**)", "/srv/dev/.ssh/id", { cwd: "/project" }, true],
    ["Read(~/.ssh/**)", "~/.ssh/id", { cwd: "/Users/dev/app" }, true],
    ["Read(//Users/dev/.ssh/**)", "~/.ssh/id", { cwd: "/Users/dev/app" }, true],
    ["Read(~/.claude/**)", "/Users/dev/app/.claude/a", { cwd: "/Users/dev/app" }, false],
    ["Read(~/.ssh/**)", "C:\\Users\\dev\\.ssh\\id", { cwd: "D:\\app" }, true],
    ["Read(//**/.env)", "C:\\Users\\dev\\.env", {}, true],
    ["Read(//c/Users/**)", "\\\\?\\c:\\users\\dev\\a", {}, true],
    ["Read(C:\\Users\\**)", "C:/Users/dev/a", {}, true],
    ["Read(.env)", "C:\\app\\.env", {}, true],
    ["Read(.env)", "..\\.env. ", { cwd: "C:\\app\\src" }, true],
    ["Read(.env)", ".env::$DATA", { cwd: "C:\\app" }, true],
    ["Read(.env)", ".envrc", { cwd: "C:\\app" }, false],
    ["Read(keys/**)", "/WORK/Keys/a", { cwd: "/work" }, true],
    ["Read(caf\u00e9/**)", "cafe\u0301/a", {}, true],
  ])("%s on %j from %j: %s", (rule, file_path, more, want) =>
    expect(refuses(rule, { ...call("Read", { file_path }), ...more })).toBe(want),
  );

  it.each([
    ["Read(.env)", { glob: ".env" }, true],
    ["Read(.env)", { glob: "**/.env*", path: "src" }, true],
    ["Read(.env)", { glob: "*.{ts,env}" }, true],
    ["Read(*.pem)", { glob: "*.ts server.pem" }, true],
    ["Read(config/prod.json)", { glob: "*.json" }, true],
    ["Read(config/prod.json)", { glob: "*.json", path: "src" }, false],
    ["Read(.env)", { glob: "*.ts" }, false],
    ["Read(.env)", { glob: "!.env" }, false],
    ["Read(.env)", { glob: "src/**" }, false],
  ])("%s on Grep with %j: %s", (rule, input, want) => expect(refuses(rule, call("Grep", input))).toBe(want));

  it("holds for the operands of programs that read", () => {
    expect(refuses("Read(~/.ssh/**)", bash('cat "$HOME/.ssh/id"'))).toBe(true);
    expect(refuses("Read(.env)", bash("grep KEY .env"))).toBe(true);
    expect(refuses("Read(.env)", bash("grep .env .gitignore"))).toBe(false);
  });

  it("refuses a command that nests too deeply to follow", () =>
    expect(refuses("Edit(prod/**)", bash(`${"( ".repeat(5000)}echo 1 > a${" )".repeat(5000)}`))).toBe(true));

  it("refuses when the current folder is too deep to compare", () => {
    expect(refuses("Edit(prod/**)", bash(`${"cd a && ".repeat(1000)}echo 1 > a`))).toBe(true);
    expect(refuses("Read(.env)", { ...call("Read", { file_path: "/a" }), cwd: "/a".repeat(50_000) })).toBe(true);
  });

  it("refuses, and does not approve, a path that is too long to compare", () => {
    const made = call("Read", { file_path: `${"a/".repeat(25_000)}b` });
    expect(refuses("Read(.env)", made)).toBe(true);
    expect(rulesCover(rules("Read(a/**)"), made, place)).toBe(false);
  });
});

it("refuses Server:tool under that very name", () =>
  expect(refusingRule(rules("GitHub:create_issue"), call("GitHub:create_issue"), place)).toBeDefined());

it.each([
  ["Bash", bash("ls"), true],
  ["bash", bash("ls"), false],
  ["Bash(git push *)", bash("ls && A=1 git push origin"), true],
  ["Bash(git push *)", bash("sudo git push"), false],
  ["Bash(git push *)", bash("git $verb"), false],
  ["Edit(src/**)", call("Edit", { file_path: "/work/src/a" }), true],
  ["Edit(src/**)", call("Edit", { file_path: "/work/SRC/a" }), false],
  ["Edit(src/**)", call("Write", { file_path: "/work/src/a" }), false],
  ["Agent(Explore)", call("Agent", { subagent_type: "Explore" }), false],
  ["Skill(ship)", call("Skill", { skill: "ship" }), false],
  ["mcp__db", call("mcp__db__query"), false],
])("the `if` %s fires for %j, and in Claude Code for sure: %s", (text, made, want) => {
  expect(ruleTouches(parseToolRule(text), made, place)).toBe(true);
  expect(clientFires(parseToolRule(text), made, place)).toBe(want);
});

it("gives an answer for any rule and any call", () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab */.\\[]()$`'\"<>|&;{}~!#\n") });
  const tool = fc.constantFrom("Bash", "Read", "Edit", "WebFetch", "Skill");
  const property = fc.property(tool, text, text, (name, specifier, input) => {
    const list = [parseToolRule(`${name}(${specifier})`)];
    const made = call(name, input);
    expect(typeof rulesCover(list, made, place)).toBe("boolean");
    expect([undefined, list[0].text]).toContain(refusingRule(list, made, place)?.text);
  });
  fc.assert(property, { seed: 3, numRuns: 3000 });
});
