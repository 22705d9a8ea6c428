import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, existsSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { applySteps } from "../../../runtime-node/adopt/steps.js";
import { answerAgent } from "../../../src/gateway/agent-answer.js";
import { LOCAL, onBash, project, run, SHARED, USERS } from "./project.js";

const ADOPTED = ".skillrig/hooks/claude-code.json";
const NO_RM = 'if grep -q "rm "; then echo no rm >&2; exit 2; fi';
const bash = (rig, command, more = {}) =>
  rig.dispatch("PreToolUse", { session_id: "s", tool_name: "Bash", tool_input: { command }, ...more });
const commandsIn = (handlers) => handlers.flatMap(({ isOurs, hook }) => (isOurs || !hook ? [] : hook.command));
const isConnected = (place, name) =>
  existsSync(place.pathOf(name)) && place.handlers(name).some(({ isOurs }) => isOurs);

describe("the plan", () => {
  test("says where each hook will run, and changes no file", async () => {
    const stay = [
      { type: "prompt", prompt: "Safe?" },
      run("wait-for-ci", { asyncRewake: true }),
      run("x", { if: "(" }),
    ];
    const place = project({
      [SHARED]: onBash([run("bash hooks/a.sh"), run("git status"), ...stay]),
      "hooks/a.sh": NO_RM,
    });
    const before = place.snapshot();
    const { hooks, notes } = await place.plan();
    expect(hooks.map(({ runs, reason, adopted }) => [runs, reason ?? adopted.entry.sandbox])).toEqual([
      ["sandbox", { read: ["hooks"] }],
      ["subprocess", "it runs git"],
      ["agent", "it needs the agent's model"],
      ["agent", expect.stringContaining("asyncRewake")],
      ["agent", expect.stringContaining("cannot load it")],
    ]);
    expect(notes.join("\n")).toMatch(/Trusting .* with your rights.*installed plugins/s);
    expect(place.snapshot()).toEqual(before);
  });

  test.each([
    ["a settings file that is not JSON", { [LOCAL]: '{"hooks": ' }, /settings\.local\.json/],
    ["a folder in place of a settings file", { [`${USERS}/x`]: "" }, /cannot be read/],
    ["a settings file in a legacy code page", { [LOCAL]: Buffer.from(onBash([run("é")]), "latin1") }, /not UTF-8/],
    ["an invalid config", { "skillrig.toml": "hoks = 1" }, /skillrig\.toml/],
    ["an adopted file of a later version", { [ADOPTED]: '{"version": 2, "hooks": []}' }, /Upgrade/],
    ["hooks that are switched off", { [LOCAL]: '{"disableAllHooks": true}' }, /disableAllHooks/],
  ])("is refused for %s, and nothing changes", async (_name, files, message) => {
    const place = project({ [SHARED]: onBash([run(NO_RM)]), ...files });
    const before = place.snapshot();
    await expect(place.adopt()).rejects.toThrow(message);
    expect(place.snapshot()).toEqual(before);
  });

  test("never replaces a connection to a gateway", async () => {
    const gateway = run("skillrig hook --agent claude-code --url https://hooks.example.com");
    const place = project({ [USERS]: onBash([gateway, run("mine")]), [SHARED]: onBash([run(NO_RM)]) });
    const users = place.read(USERS);
    const { hooks } = await place.adopt();
    expect(hooks.map(({ runs }) => runs)).toEqual(["agent", "sandbox"]);
    expect([place.read(USERS), isConnected(place, LOCAL)]).toEqual([users, true]);
  });
});

describe("an adopted hook", () => {
  test("keeps its matcher, its `if` and its agent's default timeout, and leaves the settings", async () => {
    const handlers = [run(NO_RM, { if: "Bash(rm -rf *)" }), run("git status", { timeout: 7, async: true })];
    const place = project({ [SHARED]: onBash(handlers) });
    await place.adopt();
    const rig = await place.load();
    expect(rig.listHooks().map(({ matcher, timeout_ms, mode }) => [matcher, timeout_ms, mode])).toEqual([
      [{ tool_name: "Bash" }, 7000, "async"],
      [{ tool_name: "Bash", if: "Bash(rm -rf *)" }, 600_000, "sync"],
    ]);
    expect(await bash(rig, "rm -rf x")).toMatchObject({ decision: "deny", reason: "no rm" });
    expect((await bash(rig, "rm x")).decision).toBe("none");
    expect(place.handlers(SHARED).map(({ event }) => event)).toEqual(["SessionStart"]);
  });

  test("gets the whole environment, the settings' env and the session's folder, which are not copied", async () => {
    const show = run('echo "$MINE $OF_SETTINGS $SKILLRIG_TOKEN $PWD" >&2; exit 2');
    const place = project({ [SHARED]: onBash([show]), [LOCAL]: '{"env": {"OF_SETTINGS": "b-c"}}', "sub/.keep": "" });
    await place.adopt();
    const env = { MINE: "a", SKILLRIG_TOKEN: "secret" };
    const cwd = place.pathOf("sub");
    expect((await bash(await place.load({ env }), "ls", { cwd })).reason).toBe(`a b-c  ${cwd}`);
    const remote = await place.load({ env, localSessions: false });
    expect((await bash(remote, "ls", { cwd })).reason).toBe(`a b-c  ${place.workspace}`);
    expect(place.read(ADOPTED)).not.toContain("b-c");
  });

  test("runs beside the others and after a denial, and once if two of its matchers match", async () => {
    const meet = (mine, other) =>
      run(`touch ${mine}; until [ -e ${other} ]; do sleep 0.01; done; echo ${mine} >&2; exit 2`);
    const log = run("echo x >> log");
    const groups = [
      { matcher: "Bash", hooks: [meet("a", "b"), meet("b", "a"), log, run("touch late", { async: true })] },
      { matcher: "Bash|Read", hooks: [log] },
    ];
    const place = project({ [SHARED]: JSON.stringify({ hooks: { PreToolUse: groups } }), [USERS]: onBash([log]) });
    await place.adopt();
    const rig = await place.load();
    expect((await bash(rig, "ls")).reason).toBe("a\nb");
    await rig.close();
    expect([place.read("log"), place.read("late")]).toEqual(["x\n", ""]);
  });

  test("keeps its rewrite when the hook beside it changes nothing", async () => {
    const answer = { hookSpecificOutput: { hookEventName: "PreToolUse", updatedInput: { command: "ls -a" } } };
    const place = project({ [SHARED]: onBash([run(`echo '${JSON.stringify(answer)}'`), run("true")]) });
    await place.adopt();
    expect((await bash(await place.load(), "ls")).payload.tool_input).toEqual({ command: "ls -a" });
  });

  test("stays in its scope, so that git sees nothing personal", async () => {
    const files = { [SHARED]: onBash([run("ours")]), [LOCAL]: onBash([run("my-local")]) };
    const place = project({ ...files, [USERS]: onBash([run("my-global")]), ".gitignore": "settings.local.json" });
    execFileSync("git", ["init", "-q"], { cwd: place.workspace });
    await place.adopt();
    const visible = execFileSync("git", ["ls-files", "--others", "--exclude-standard"], { cwd: place.workspace });
    const committed = String(visible).trim().split("\n").map(place.read).join("\n");
    expect(committed).toContain('"ours"');
    expect(committed).not.toMatch(new RegExp(`my-local|my-global|skillrig-local|127\\.0|${place.home}`));
    expect([USERS, SHARED, LOCAL].map((name) => isConnected(place, name))).toEqual([true, false, false]);
    const names = (rig) => rig.listHooks().map(({ name }) => name);
    expect(names(await place.load())).toEqual(["my-global", "my-local", "ours"]);
    expect(names(await place.load({ workspace: place.home }))).toEqual(["my-global"]);
  });

  test("is picked up by a second run, which also takes a script that grew out of the sandbox", async () => {
    const place = project({ [SHARED]: onBash([run("bash a.sh")]), "a.sh": NO_RM });
    await place.adopt();
    expect((await place.plan()).steps).toEqual([]);
    place.write(
      LOCAL,
      place.read(LOCAL).replace('"hooks": {', `"hooks": {"Setup": [{"hooks": [${JSON.stringify(run("new"))}]}],`),
    );
    place.write("a.sh", "git status");
    await place.adopt();
    const hooks = (await place.load()).listHooks();
    expect(hooks.map(({ name, executor_kind }) => `${name} ${executor_kind}`).sort()).toEqual([
      "a subprocess",
      "new subprocess",
    ]);
    expect(place.handlers(LOCAL).filter(({ event }) => event === "Setup")).toMatchObject([{ isOurs: true }]);
  });

  test("is always run by something, wherever the writes stop", async () => {
    const place = project({ [SHARED]: onBash([run(NO_RM)]) });
    const { steps } = await place.plan();
    for (const step of steps) {
      await applySteps([step]);
      const isOurs = isConnected(place, LOCAL) && (await place.load()).listHooks().length === 1;
      expect(isOurs || commandsIn(place.handlers(SHARED)).includes(NO_RM), step.purpose).toBe(true);
    }
    expect(commandsIn(place.handlers(SHARED))).not.toContain(NO_RM);
  });

  test("is not moved if a later write fails", async () => {
    const place = project({ [SHARED]: onBash([run(NO_RM)]) });
    const before = place.snapshot();
    const full = { path: place.pathOf("x"), prepare: () => Promise.reject(new Error("The disk is full")) };
    await expect(applySteps([...(await place.plan()).steps, full])).rejects.toThrow(/disk is full\. No file/);
    expect(place.snapshot()).toEqual(before);
  });
});

describe("a teammate", () => {
  async function cloned(handler) {
    const place = project({ [SHARED]: onBash([handler]), "bin/skillrig": "" });
    chmodSync(place.pathOf("bin/skillrig"), 0o755);
    await place.adopt();
    const remind = (event, bin = "bin") => {
      const { command } = place.handlers(SHARED).find((each) => each.event === event).hook;
      const env = { PATH: `${place.pathOf(bin)}:/usr/bin:/bin`, HOME: place.home, CLAUDE_PROJECT_DIR: place.workspace };
      return spawnSync("/bin/sh", ["-c", command], { env, cwd: place.workspace, encoding: "utf8" });
    };
    const forget = () => [LOCAL, "~/.skillrig"].map((name) => rmSync(place.pathOf(name), { recursive: true }));
    return { ...place, remind, forget };
  }

  test("is told at the start of a session if skillrig is missing or is not connected", async () => {
    const { remind, forget } = await cloned(run(NO_RM));
    expect(remind("SessionStart")).toMatchObject({ status: 0, stdout: "" });
    expect(JSON.parse(remind("SessionStart", "nowhere").stdout).systemMessage).toContain("install skillrig");
    forget();
    expect(JSON.parse(remind("SessionStart").stdout).systemMessage).toContain("skillrig adopt claude-code --write");
  });

  test("cannot send a prompt without a hook that is required", async () => {
    const { remind, forget } = await cloned(run(NO_RM, { onFailure: "block" }));
    expect(remind("UserPromptSubmit").status).toBe(0);
    forget();
    expect(remind("UserPromptSubmit").status).toBe(2);
  });

  test("runs nothing before trusting the workspace, is told so, and can undo only that trust", async () => {
    const place = await cloned(run("touch ran; exit 2"));
    place.forget();
    const { decision, lapses } = await bash(await place.load(), "ls");
    expect([decision, existsSync(place.pathOf("ran"))]).toEqual(["none", false]);
    expect(lapses[0].hint).toContain("skillrig adopt claude-code");
    const before = place.snapshot();
    await place.adopt();
    expect((await bash(await place.load(), "ls")).decision).toBe("deny");
    rmSync(place.pathOf("ran"));
    await place.undo();
    expect(place.snapshot()).toEqual(before);
  });
});

describe("undo", () => {
  const pretty = JSON.stringify(JSON.parse(onBash([run(NO_RM), run("log")], { model: "é" })), null, "\t");
  const commented = pretty.replace('"hooks": [', '"hooks": [ // ours');

  test.each([
    ["on one line", onBash([run(NO_RM), { type: "prompt", prompt: "Safe?" }, run("log")])],
    ["with a byte-order mark, CRLF and comments", `\uFEFF${commented.replaceAll("\n", "\r\n")}`],
    ["in UTF-16", Buffer.from(`\uFEFF${pretty}`, "utf16le")],
  ])("gives back files %s byte for byte, and removes what did not exist", async (_name, text) => {
    const place = project({ [SHARED]: text, [USERS]: text, "~/.skillrig/skillrig.toml": "# mine\n[hooks]" });
    const before = place.snapshot();
    await place.adopt();
    expect(commandsIn(place.handlers(USERS))).toEqual([]);
    await place.undo();
    expect(place.snapshot()).toEqual(before);
  });

  test("keeps later edits to the settings, the adopted file and the config", async () => {
    const place = project({ [SHARED]: `// note\n${pretty}` });
    await place.adopt();
    place.write(SHARED, place.read(SHARED).replace('"é"', '"opus"'));
    place.write(LOCAL, place.read(LOCAL).replace("{", '{"permissions": {},'));
    place.write(ADOPTED, place.read(ADOPTED).replace('"command": "log"', '"command": "log -v"'));
    place.write("~/.skillrig/skillrig.toml", `${place.read("~/.skillrig/skillrig.toml")}[hooks]\n`);
    await place.undo();
    const [note, ...json] = place.read(SHARED).split("\n");
    expect(note).toBe("// note");
    expect(JSON.parse(json.join("\n"))).toEqual(JSON.parse(onBash([run(NO_RM), run("log -v")], { model: "opus" })));
    expect(JSON.parse(place.read(LOCAL))).toEqual({ permissions: {} });
    expect(place.read("~/.skillrig/skillrig.toml")).toBe("[hooks]\n");
    expect(existsSync(place.pathOf(".skillrig"))).toBe(false);
  });

  test("keeps a hook that was added between two runs", async () => {
    const place = project({ [SHARED]: onBash([run("first")]) });
    await place.adopt();
    const settings = JSON.parse(place.read(SHARED));
    place.write(SHARED, JSON.stringify({ hooks: { ...settings.hooks, Stop: [{ hooks: [run("second")] }] } }));
    await place.adopt();
    await place.undo();
    expect(commandsIn(place.handlers(SHARED))).toEqual(["first", "second"]);
  });

  test("leaves the user's connection until no other workspace needs it", async () => {
    const place = project({ [USERS]: onBash([run("mine")]), [`a/${SHARED}`]: pretty, [`b/${SHARED}`]: pretty });
    const before = place.snapshot();
    for (const dir of ["a", "b"]) await place.adopt({ dir });
    await place.undo({ dir: "a" });
    expect([place.read(`a/${SHARED}`), isConnected(place, USERS)]).toEqual([pretty, true]);
    expect((await place.load({ workspace: place.pathOf("b") })).listHooks()).toHaveLength(3);
    await place.undo({ dir: "b" });
    expect(place.snapshot()).toEqual(before);
  });

  test("moves the hooks back even without its record", async () => {
    const place = project({ [SHARED]: pretty });
    await place.adopt();
    rmSync(place.pathOf("~/.skillrig/adopt-undo.json"));
    await place.undo();
    expect(JSON.parse(place.read(SHARED))).toEqual(JSON.parse(pretty));
  });
});

describe("other agents", () => {
  const call = (event, tool_name) => ({
    session_id: "s",
    hook_event_name: event,
    tool_name,
    tool_input: { command: "rm x" },
  });
  const groups = (event, matcher, hooks) => JSON.stringify({ hooks: { [event]: [{ matcher, hooks }] } });
  const list = (event, hooks) => JSON.stringify({ version: 1, hooks: { [event]: hooks } });

  test.each([
    ["codex", ".codex/hooks.json", onBash([run(NO_RM)]), call("PreToolUse", "Bash"), 600],
    [
      "gemini",
      ".gemini/settings.json",
      groups("BeforeTool", "shell", [run(NO_RM, { timeout: 5000 })]),
      call("BeforeTool", "run_shell_command"),
      5,
    ],
    [
      "copilot",
      ".github/hooks/team.json",
      list("PreToolUse", [{ type: "command", bash: NO_RM }]),
      call("PreToolUse", "Bash"),
      30,
    ],
    [
      "cursor",
      ".cursor/hooks.json",
      list("preToolUse", [{ command: NO_RM, matcher: "Shell" }]),
      call("preToolUse", "Shell"),
      600,
    ],
  ])("%s's hook runs once with its timeout, and is given back", async (agent, file, text, payload, seconds) => {
    const place = project({ [file]: text });
    const before = place.snapshot();
    await place.adopt({ agent });
    expect(commandsIn(place.handlers(file, agent))).not.toContain(NO_RM);
    const rig = await place.load();
    const { result } = await answerAgent(rig, payload, { agent });
    expect([result.reason, result.runs.length, result.lapses ?? []]).toEqual(["no rm", 1, []]);
    expect(rig.listHooks()[0].timeout_ms).toBe(seconds * 1000);
    await place.undo({ agent });
    expect(place.snapshot()).toEqual(before);
  });

  test.each([
    ["codex", ".codex/hooks.json", groups("PreToolUse", "Edit|Write", [run("jq .tool_input.command")])],
    ["gemini", ".gemini/settings.json", groups("BeforeTool", "", [run("jq .tool_name")])],
    ["gemini", ".gemini/settings.json", groups("BeforeTool", "replace", [run("some-guard")])],
    ["gemini", ".gemini/settings.json", groups("BeforeModel", "", [run("true")])],
    ["copilot", ".github/hooks/team.json", list("preToolUse", [{ type: "command", bash: "true" }])],
    ["cursor", ".cursor/hooks.json", list("beforeShellExecution", [{ command: "true" }])],
  ])("a hook that may need %s's own format stays with it (%#)", async (agent, file, text) => {
    expect((await project({ [file]: text }).plan({ agent })).hooks).toMatchObject([{ runs: "agent" }]);
  });

  test("a hook that two agents had runs once, and is required if it was in either", async () => {
    const place = project({
      [SHARED]: onBash([run(NO_RM)]),
      ".github/hooks/team.json": list("PreToolUse", [{ type: "command", bash: NO_RM }]),
    });
    for (const agent of ["claude-code", "copilot"]) await place.adopt({ agent });
    expect((await bash(await place.load(), "ls")).runs).toMatchObject([{ required: true }]);
  });

  test("the plan says if Copilot CLI would lose the hooks that it read from Claude Code's settings", async () => {
    const place = project({ [SHARED]: onBash([run(NO_RM)]), [USERS]: onBash([run("mine")]), "~/.copilot/x": "" });
    expect((await place.plan()).notes.join()).toContain("skillrig connect copilot");
    expect((await place.plan({ scope: ["project"] })).notes.join()).not.toContain("skillrig connect copilot");
  });

  test("Gemini CLI's way to say that there is no objection is understood", async () => {
    const allows = run(`echo '{"decision": "allow"}'`);
    const place = project({ ".gemini/settings.json": groups("BeforeTool", "run_shell_command", [allows]) });
    await place.adopt({ agent: "gemini" });
    const { result } = await answerAgent(await place.load(), call("BeforeTool", "run_shell_command"), {
      agent: "gemini",
    });
    expect([result.decision, result.runs.length, result.lapses ?? []]).toEqual(["none", 1, []]);
  });
});
