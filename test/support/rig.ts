import { join } from "node:path";
import { onTestFinished } from "vitest";
import { createNodeRuntime } from "../../runtime-node/index.js";
import { formatTomlValue } from "../../src/files/toml.js";
import { createMemoryFileSystem, createRuntime } from "../../src/index.js";
import { tempFolder } from "./folders.js";

/** A SKILL.md. JSON is YAML too, so each field is written as JSON. */
export function skillText(name, fields = {}, body = "Follow the steps.") {
  const lines = Object.entries({ name, description: `About ${name}.`, ...fields }).map(
    ([key, value]) => `${key}: ${JSON.stringify(value)}`,
  );
  return `---\n${lines.join("\n")}\n---\n${body}\n`;
}

const gate = (hook) => ({ event: "tool.pre_call", mode: "sync", ...hook });

/** A SKILL.md with AGH hooks, sync on tool.pre_call unless they say otherwise. */
export const aghSkill = (name, ...hooks) => skillText(name, { metadata: { agh: { hooks: hooks.map(gate) } } });

/** A config file with these hooks, sync on tool.pre_call unless they say otherwise. */
export function configText(...hooks) {
  const table = (hook) => Object.entries(gate(hook)).map(([key, value]) => `${key} = ${formatTomlValue(value)}\n`);
  return hooks.map((hook) => `[[hooks.declarations]]\n${table(hook).join("")}`).join("\n");
}

/** A native hook, sync on tool.pre_call unless `more` says otherwise. */
export const native = (name, run, more = {}) => gate({ name, run, ...more });

export const shell = (script) => ({ command: "sh", args: ["-c", script] });
export const prints = (answer) => ({
  command: "printf",
  args: ["%s", typeof answer === "string" ? answer : JSON.stringify(answer)],
});
export const bash = (command = "ls", more = {}) => ({ tool_name: "Bash", tool_input: { command }, ...more });
export const outcomes = ({ runs }) => runs.map((run) => run.outcome);
export const names = ({ runs }) => runs.map((run) => run.hook_name);

/** A real workspace and home. Names that open with `~/` go to the home. */
export function layOut(files = {}) {
  const placed = Object.entries(files).map(([name, entry]) => [
    name.startsWith("~/") ? `home/${name.slice(2)}` : `work/${name}`,
    entry,
  ]);
  const root = tempFolder({ "work/.keep": "", "home/.keep": "", ...Object.fromEntries(placed) });
  return { workspace: join(root, "work"), home: join(root, "home") };
}

/** A runtime on real files and real processes, reading the standard roots. It closes when the test ends. */
export async function nodeRig(files = {}, options = {}) {
  const place = layOut(files);
  const rig = await createNodeRuntime({ ...place, ...options });
  onTestFinished(() => rig.close());
  return Object.assign(rig, place);
}

/** A runtime in memory, with the workspace at /work and the home at /home. It closes when the test ends. */
export async function memoryRig(files = {}, options = {}) {
  const placed = Object.entries(files).map(([name, entry]) => [
    name.startsWith("~/") ? `/home/${name.slice(2)}` : `/work/${name}`,
    entry,
  ]);
  const fs = createMemoryFileSystem({ "/work/.keep": "", ...Object.fromEntries(placed) });
  const rig = await createRuntime({ fs, workspace: "/work", home: "/home", ...options });
  onTestFinished(() => rig.close());
  return Object.assign(rig, { fs });
}

/** The `hooks` map of Claude Code and SkillKit, with one entry. A handler that is text is a shell command. */
export function hookMap(handlers, { event = "PreToolUse", matcher = undefined } = {}) {
  const hooks = [handlers].flat().map((each) => (typeof each === "string" ? { type: "command", command: each } : each));
  return { [event]: [{ matcher, hooks }] };
}

/** A shell command that prints this JSON. */
export const echoes = (answer) => `printf '%s' '${JSON.stringify(answer)}'`;
