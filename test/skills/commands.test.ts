import { readFileSync } from "node:fs";
import { expect, it, vi } from "vitest";
import { cliIn } from "../support/cli.js";
import { skillText } from "../support/rig.js";

vi.setConfig({ testTimeout: 120_000 });

it("creates a skill of each dialect that its own check passes, and overwrites none", () => {
  const cli = cliIn();
  for (const dialect of ["agh", "claude-code", "skillkit", "marketplace"]) {
    expect(cli(["create", `loom-${dialect[0]}`, "--dialect", dialect]).status).toBe(0);
  }
  const { status, json } = cli(["check", "--strict", "--json"]);
  expect(json.skills.map(({ profile }) => profile).sort()).toEqual(["agh", "claude-code", "marketplace", "skillkit"]);
  expect(status).toBe(0);
  expect(cli(["create", "loom-a"])).toMatchObject({ status: 1, stderr: expect.stringContaining("already exists") });
  expect(cli(["create", "../out"]).status).toBe(1);
});

it("prints the offending line, the mend and the grade, even beside a broken config", () => {
  const cli = cliIn({ ".claude/skills/a/SKILL.md": skillText("Big_Name"), "skillrig.toml": "[skills]\nmax_dept = 3" });
  const { status, stdout } = cli(["check", "--grade"]);
  expect(status).toBe(1);
  expect(stdout).toContain('  2 | name: "Big_Name"\n  Write "name: big-name".');
  expect(stdout).toContain('Did you mean "max_depth"?');
  expect(stdout).toMatch(/Big_Name \d+\/100/);
});

it("renders for a caller, and exits 2 for one without the scope", () => {
  const cli = cliIn({
    "s/a/SKILL.md": skillText("mill:a", { required_scope: "mill:run" }, "$WHO winds $0 !`echo now`"),
    "~/.bashrc": "echo Welcome.",
  });
  const render = ["render", "mill:a", "--dir", "s", "--args", "wool", "--var", "WHO=a=b", "--run-commands", "--scope"];
  expect(cli([...render, "mill:*"]).stdout).toBe("a=b winds wool now\n");
  expect(cli([...render, "dye:mix"])).toMatchObject({ status: 2, stdout: "" });
});

it("installs a skill, then lists, places, shows and catalogs it", () => {
  const cli = cliIn({
    "new/SKILL.md": skillText("a", { tags: ["wool"] }),
    "new/notes.txt": "Notes.",
    "~/.claude/skills/b/SKILL.md": skillText("b"),
  });
  const { dir, provenance } = cli(["install", "new", "--json"]).json;
  expect(JSON.parse(readFileSync(`${dir}/.agh-meta.json`, "utf8"))).toEqual(provenance);
  expect(cli(["list", "--tag", "wool", "--json"]).json.skills).toMatchObject([{ name: "a", source: "marketplace" }]);
  expect(cli(["where", "a"]).stdout).toMatch(/^wins +marketplace/);
  expect(cli(["view", "a", "--file", "notes.txt"]).stdout).toBe("Notes.");
  expect(cli(["catalog", "--format", "agh", "--budget", "140"]).stderr).toContain("Left out 1 skill: a.");
});
