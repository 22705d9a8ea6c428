// Whatever happens to its files, its store or its payload, a guard under fail_closed denies, or the user is told.
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { createGateway, createMemoryFileSystem, createMemoryStore, createRuntime } from "../../src/index.js";

const RUNS = Number(process.env.DAMAGE_RUNS ?? 80);
const CONFIG = "/work/skillrig.toml";

const aghTable = (table) => `[[${table}]]
name = "gate"
event = "tool.pre_call"
mode = "sync"
command = "refuse"
matcher = { tool_name = "Bash" }
`;
const hooksJson = JSON.stringify(
  { hooks: { PreToolUse: [{ matcher: "Bash", hooks: [{ type: "command", command: "refuse" }] }] } },
  null,
  1,
);
const hookMap = (event) => `hooks:
  ${event}:
    - matcher: Bash
      hooks:
        - type: command
          command: refuse
`;
const aghList = (indent, name = "") =>
  [
    "hooks:",
    `  - event: tool.pre_call`,
    ...(name ? [`    name: ${name}`] : []),
    "    mode: sync",
    "    command: refuse",
  ]
    .map((line) => `${indent}${line}\n`)
    .join("");
const markdown = (fields, name = "gate") =>
  `---\nname: ${name}\ndescription: Refuses the shell\n${fields}---\nBe careful.\n`;
const SKILL = "/work/.claude/skills/gate/SKILL.md";

/** One guard of each source. Each denies the call below. */
const SOURCES = {
  "skillrig.toml": { [CONFIG]: aghTable("hooks.declarations") },
  "AGH's config.toml": { "/work/.agh/config.toml": aghTable("hooks.declarations") },
  "an extension": {
    "/work/.agh/extensions/e/extension.toml": `[extension]\nname = "e"\nversion = "1.0.0"\nmin_agh_version = "0.1.0"\n${aghTable("resources.hooks")}`,
  },
  "an agent": { "/work/.agh/agents/coder/AGENT.md": markdown(aghList("", "gate"), "coder") },
  "a settings file": { [CONFIG]: '[hooks]\nsettings_files = ["s.json"]\n', "/work/s.json": hooksJson },
  "a plugin": {
    [CONFIG]: '[skills]\nplugin_dirs = ["kit"]\n',
    "/work/kit/.claude-plugin/plugin.json": '{"name": "kit"}',
    "/work/kit/hooks/hooks.json": hooksJson,
  },
  "an AGH skill": { "/work/.agents/skills/gate/SKILL.md": markdown(`metadata:\n  agh:\n${aghList("    ")}`) },
  "a Claude Code skill": { [SKILL]: markdown(hookMap("PreToolUse")) },
  "an always active skill": {
    [CONFIG]: '[skills]\nalways_active = ["gate"]\n',
    [SKILL]: markdown(hookMap("PreToolUse")),
  },
  "a marketplace skill": { [SKILL]: markdown(hookMap("pre-tool-call")) },
  "a SkillKit skill": { [SKILL]: markdown(hookMap("PreToolUse"), "ops:gate") },
  "a tool rule": { [SKILL]: markdown("disallowed-tools: Bash\n") },
};

/** Knows one program, which denies in every protocol. Any other command fails, as it would in a shell. */
const executor = {
  async run({ program }) {
    const isKnown = (program.script ?? [program.command, ...program.args].join(" ")).trim() === "refuse";
    const denial = "script" in program ? { exitCode: 2, stdout: "" } : { exitCode: 0, stdout: '{"deny": true}' };
    return {
      executor: "test",
      stderr: "",
      truncated: false,
      ...(isKnown ? denial : { exitCode: 127, stdout: "", stderr: "not found" }),
    };
  },
};

/** Starts a gateway. `heard` collects all that its user is shown. */
async function start(fs, store, heard) {
  const settings = { hooks: { fail_closed: true }, gateway: { max_body_mib: 1 } };
  const rig = await createRuntime({
    fs,
    store,
    settings,
    workspace: "/work",
    executors: { sandbox: executor },
    tolerateBadConfig: true,
  });
  const gateway = createGateway(rig);
  const send = async (hook_event_name, fields) => {
    const body = JSON.stringify({ session_id: "s", hook_event_name, agent_type: "coder", ...fields });
    const answer = await (
      await gateway(new Request("http://localhost/hooks/claude-code", { method: "POST", body }))
    ).json();
    if (answer.systemMessage) heard.push(answer.systemMessage);
    return answer.decision === "block" || answer.hookSpecificOutput?.permissionDecision === "deny";
  };
  return {
    rig,
    invoke: () => send("UserPromptSubmit", { prompt: "/gate" }),
    denies: (padding = "") => send("PreToolUse", { tool_name: "Bash", tool_input: { command: `rm x${padding}` } }),
  };
}

const edit = fc.oneof(
  fc.record({ kind: fc.constant("change"), at: fc.nat(), to: fc.constantFrom(..."xZ9 \n\t\"'#:=-[]{},\\é\0") }),
  fc.record({ kind: fc.constantFrom("drop", "drop a line", "drop a key", "repeat a line", "cut"), at: fc.nat() }),
);

function damage(text, { kind, at, to = "" }) {
  const lines = text.split("\n");
  const [place, line] = [at % text.length, at % lines.length];
  const keys = [...text.matchAll(/[\w-]+(?="? ?[:=])/g)];
  const key = keys[at % keys.length];
  if (kind === "drop a line") return lines.toSpliced(line, 1).join("\n");
  if (kind === "repeat a line") return lines.toSpliced(line, 0, lines[line]).join("\n");
  if (kind === "drop a key") return text.slice(0, key.index) + text.slice(key.index + key[0].length);
  return text.slice(0, place) + (kind === "cut" ? "" : to + text.slice(place + 1));
}

/**
 * Whether the damage may have left a valid policy that allows the call. It is judged by the text alone: the damage
 * took away, commented out or renamed something that the guard needs, and nothing else.
 */
function mayBeValid(before, after, { kind, to }) {
  const lost = before.split("\n").filter((line) => !after.split("\n").includes(line));
  const isRemoval = kind === "drop a line" || to === "#";
  // What is left declares no guard, or an AGH hook with no mode, which is async.
  if (kind === "cut")
    return !/refuse|disallowed-tools: Bash|\.json|"kit"/.test(after) || after.split("---").length === 3;
  if (isRemoval && lost.some((line) => /mode|disallowed-tools|_files|_dirs/.test(line))) return true;
  if (kind === "drop a key" && lost.some((line) => line.startsWith("disallowed-tools"))) return true;
  // With another name, it is another agent or skill. A line with no key continues the name above it.
  if (lost.some((line) => line.startsWith("name:")) || /^name: \S+\n[^:\n]*\n/m.test(after)) return true;
  // Another tool may have that name.
  return lost.some(
    (line) =>
      line.includes("Bash") && new RegExp(`^${line.replace(/[{}]/g, "\\$&").replace(/ ?Bash.*/, "")}`, "m").test(after),
  );
}

test.each(Object.entries(SOURCES))("a damaged file of %s does not drop its guard in silence", async (_name, files) => {
  let [silent, runs] = [0, 0];
  const paths = fc.constantFrom(...Object.keys(files));
  const holds = fc.asyncProperty(paths, edit, fc.boolean(), async (path, change, isReload) => {
    const damaged = damage(files[path], change);
    const fs = createMemoryFileSystem(isReload ? files : { ...files, [path]: damaged });
    const heard = [];
    const { rig, invoke, denies } = await start(fs, createMemoryStore(), heard);
    await invoke();
    if (isReload) {
      expect([await denies(), heard]).toEqual([true, []]);
      fs.writeFile(path, damaged);
      await rig.reload();
    }
    const isSilent = !(await denies()) && heard.length === 0;
    await rig.close();
    runs++;
    silent += Number(isSilent);
    expect(!isSilent || mayBeValid(files[path], damaged, change), `This passed in silence:\n${damaged}`).toBe(true);
  });
  await fc.assert(holds, { seed: 12, numRuns: RUNS });
  // The exceptions must stay rare, or the property would say little.
  expect(silent / runs).toBeLessThan(0.3);
});

test.each(Object.entries(SOURCES))(
  "a failing store, a large call or a reload does not drop the guard of %s",
  async (_name, files) => {
    const fault = fc.constantFrom("works", "works", "fails", "hangs");
    const scenario = fc.record({
      faults: fc.array(fault, { minLength: 20, maxLength: 20 }),
      padding: fc.constantFrom(0, 200_000, 2_000_000),
      between: fc.constantFrom("nothing", "reload", "restart"),
    });
    const play = async ({ faults, padding, between }) => {
      const [fs, working, left] = [createMemoryFileSystem(files), createMemoryStore(), [...faults]];
      const faulty =
        (call) =>
        (...args) => {
          const next = left.shift();
          return next === "fails"
            ? Promise.reject(new Error("disk full"))
            : next === "hangs"
              ? new Promise(() => {})
              : call(...args);
        };
      const store = Object.fromEntries(Object.entries(working).map(([name, call]) => [name, faulty(call)]));
      let gateway = await start(fs, store, []);
      // If the invocation itself is denied, the skill never runs, and its guard is not owed.
      if (await gateway.invoke()) return true;
      if (between === "restart") gateway = await start(fs, store, []);
      const [denied] = await Promise.all([
        gateway.denies(" ".repeat(padding)),
        between === "reload" && gateway.rig.reload(),
      ]);
      return denied;
    };
    const holds = fc.asyncProperty(scenario, async (given) => {
      vi.useFakeTimers({ toFake: ["Date", "setTimeout", "clearTimeout"] });
      try {
        let denied;
        play(given).then(
          (result) => (denied = result),
          (error) => (denied = error),
        );
        for (let round = 0; denied === undefined && round < 10_000; round++) await vi.advanceTimersByTimeAsync(400);
        expect(denied).toBe(true);
      } finally {
        vi.useRealTimers();
      }
    });
    await fc.assert(holds, { seed: 12, numRuns: Math.ceil(RUNS / 8) });
  },
);
