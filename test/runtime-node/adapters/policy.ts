import { hookMap, native, nodeRig, skillText } from "../../support/rig.js";

const onBash = { matcher: { tool_name: "Bash" } };
const when = (word, answer) =>
  native(word, ({ tool_input }) => (tool_input.command.includes(word) ? answer : undefined), onBash);

/** A runtime with one hook of each kind. `seen` lists the commands that the first hook judged. */
export async function guardedRig(options = {}) {
  const seen = [];
  const hooks = [
    native("seen", ({ tool_input }) => void seen.push(tool_input.command), { ...onBash, priority: 2000 }),
    when("forbidden", { deny: true, deny_reason: "Not that." }),
    when("risky", { ask: true, ask_reason: "Is it safe?" }),
    when("short", { tool_input: { command: "long" } }),
    when("escalate", { tool_input: { command: "sudo ls" } }),
    native("crash", ({ tool_input }) => void (tool_input.command === "crash" && JSON.parse("{")), onBash),
    native("env", ({ tool_input }) => ({ deny: tool_input.file_path.endsWith("/.env") }), {
      matcher: { tool_name: "Write" },
    }),
    native(
      "mask",
      ({ tool_result }) => ({ tool_result: JSON.parse(JSON.stringify(tool_result).replace("hunter2", "***")) }),
      {
        event: "tool.post_call",
      },
    ),
    native("errors", ({ error }) => ({ error: error.replace("hunter2", "***") }), { event: "tool.post_error" }),
  ];
  const frozen = hookMap("echo Frozen. >&2; exit 2", { matcher: "Bash" });
  const files = { ".claude/skills/freeze/SKILL.md": skillText("freeze", { hooks: frozen }, "Hold $ARGUMENTS.") };
  const rig = await nodeRig(files, { hooks, ...options });
  const [told, ran] = [[], []];
  const execute = ({ command }) => {
    ran.push(command);
    if (command === "throw") throw new Error("bad key hunter2");
    return `ran ${command}`;
  };
  return { rig, seen, told, ran, execute, options: { tools: { run: "Bash" }, onMessage: (text) => told.push(text) } };
}

/** Calls for a scripted model, each with what the model must be told about it. */
export const SCRIPT = [
  ["run", { command: "forbidden" }, "Not that."],
  ["run", { command: "short" }, "ran long"],
  ["run", { command: "hunter2" }, "ran ***"],
  ["run", { command: "throw" }, "bad key ***"],
  ["run", { command: "crash" }, "ran crash"],
  ["Skill", { command: "freeze", args: "on" }, "Hold on."],
  ["run", { command: "ls" }, "Frozen."],
];
