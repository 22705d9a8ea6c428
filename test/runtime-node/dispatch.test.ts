import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { BIN, cliIn, ROOT } from "../support/cli.js";
import { aghSkill, bash, configText, prints, shell, skillText } from "../support/rig.js";

const dispatch = ["dispatch", "tool.pre_call", "--dir", "skills"];

test("the trace shows each hook, the change and the decision, in colour only when asked", () => {
  const cli = cliIn({
    "skills/a/SKILL.md": aghSkill(
      "a",
      shell("echo oops >&2; exit 1"),
      prints({ tool_name: "New" }),
      prints({ deny: true, deny_reason: "no\u001b[2J" }),
    ),
  });
  const { status, stdout } = cli(dispatch, bash());
  expect(status).toBe(2);
  expect(stdout.replace(/\d+ ms +/g, "")).toBe(`tool.pre_call
  1.  a#1  failed   skill, sync, subprocess
     failed, did not block: exited with code 1; stderr: oops
  2.  a#2  applied  skill, sync, subprocess
  3.  a#3  denied   skill, sync, subprocess
patched  tool_name = "New"
decision deny: no\\u001b[2J
`);
  expect(cli(dispatch, bash(), { FORCE_COLOR: "1" }).stdout).toContain("\x1b[31m");
});

test.each([
  [["dispatch", "tool.precall"], "{}", /Did you mean "tool\.pre_call"/],
  [dispatch, '{\n"tool_name": oops}', /stdin:2 .*not JSON/],
  [dispatch, '{"tool_name": 5}', /"tool_name" must be text/],
  [[...dispatch, "--payload", "absent.json"], "", /absent\.json/],
  [["dispatch", "tool.pre_call", "--dir", "skils"], "{}", /no folder .*skils/],
  [[...dispatch, "--config", "absent.toml"], "{}", /absent\.toml.*no such file/],
  [["hooks", "info", "glaez", "--dir", "skills"], "", /Did you mean "glaze"/],
  [["hooks", "events", "--family", "tools"], "", /Did you mean "tool"/],
  [["dispach"], "", /Did you mean dispatch/],
])("%j is refused in one clear message", (args, input, said) => {
  const { status, stderr } = cliIn({ "skills/glaze/SKILL.md": aghSkill("glaze", prints({})) })(args, input);
  expect([status, stderr]).toEqual([1, expect.stringMatching(said)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("a payload that PowerShell saved as UTF-16 is read", () => {
  const cli = cliIn({
    "skills/a/SKILL.md": skillText("a"),
    "p.json": Buffer.from(`\uFEFF${JSON.stringify(bash("é"))}`, "utf16le"),
  });
  expect(cli([...dispatch, "--payload", "p.json", "--json"]).json.payload).toEqual(bash("é"));
});

test("a broken skill is named with its line, and the others still guard", () => {
  const cli = cliIn({
    "skills/a/SKILL.md": aghSkill("a", { event: "nope", ...prints({}) }),
    "skills/b/SKILL.md": aghSkill("b", prints({ deny: true })),
  });
  expect(cli(dispatch, bash())).toMatchObject({ status: 2, stderr: expect.stringContaining("skills/a/SKILL.md:4") });
});

test("the depth limit holds across a hook that runs skillrig again", () => {
  const again = `echo $SKILLRIG_DEPTH >> depths; "${process.execPath}" "${BIN}" dispatch tool.pre_call >/dev/null 2>>errors; true`;
  const cli = cliIn({ "skillrig.toml": configText({ name: "again", timeout: "50s", ...shell(again) }) });
  expect(cli(["dispatch", "tool.pre_call"], bash()).status).toBe(0);
  expect(readFileSync(`${cli.workspace}/depths`, "utf8")).toBe("1\n2\n3\n");
  expect(readFileSync(`${cli.workspace}/errors`, "utf8")).toMatch(/depth exceeded/);
});

test("many async hooks are all waited for, with nothing on stderr", () => {
  const cli = cliIn({ "skills/a/SKILL.md": aghSkill("a", ...Array(12).fill({ ...prints({}), mode: "async" })) });
  const { json, stderr } = cli([...dispatch, "--json"], bash());
  expect([json.runs.length, stderr]).toEqual([12, ""]);
});

test("Ctrl+C ends the running hook", async () => {
  const cli = cliIn({
    "skills/a/SKILL.md": aghSkill("a", { timeout: "50s", ...shell("echo $$ > pid; exec sleep 50") }),
  });
  const child = spawn(process.execPath, [BIN, ...dispatch], {
    cwd: cli.workspace,
    env: cli.environment,
    stdio: "ignore",
  });
  const pid = await vi.waitFor(() => Number(/(\d+)\n/.exec(readFileSync(`${cli.workspace}/pid`, "utf8"))[1]), 30_000);
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([1, null]);
  expect(() => process.kill(pid, 0)).toThrow("ESRCH");
});

test("hooks list numbers each event's hooks after filtering", () => {
  const cli = cliIn({ "skills/a/SKILL.md": aghSkill("a", { ...prints({}), mode: "async" }, prints({})) });
  const { stdout } = cli(["hooks", "list", "--dir", "skills", "--mode", "sync", "-o", "json"]);
  expect(JSON.parse(stdout).hooks).toMatchObject([
    { order: 1, name: "a#2", skill_source: "additional", executor_kind: "subprocess" },
  ]);
});

test("the demo allows one call and denies one, through a subprocess and a WASI module", () => {
  const said = execFileSync("npm", ["run", "--silent", "demo"], { cwd: ROOT, encoding: "utf8" });
  expect(said).toMatch(/applied.*subprocess.*applied.*wasm.*allowed.*denied.*wasm.*stopped/s);
});
