import { AGENTS } from "../../../src/agents/agents.js";
import type { AgentName } from "../../../src/base/wire.js";
import { editText } from "../../../src/files/edit-text.js";
import { createDiskFileSystem } from "../../disk.js";
import { print } from "../output.js";
import { safe, shortPath } from "../style.js";
import { type ConnectFlags, planConnection } from "./plan-connection.js";

/** The daemon's secret is for the settings file only. */
const withoutSecret = (hooks: unknown): unknown =>
  JSON.parse(JSON.stringify(hooks).replace(/(?<="Bearer skillrig-local-)\w+/g, "SECRET"));

/** Runs the `connect` command. */
export async function connect(agent: AgentName, flags: ConnectFlags): Promise<void> {
  const { header, plugin, nextSteps } = AGENTS[agent].settings;
  const { path, hooks, notes, prepare, edit } = await planConnection(agent, flags);
  const file = shortPath(path);
  if (flags.write) {
    const changed = editText(createDiskFileSystem(), path, (text) => {
      // A file that cannot be edited must not be changed in any other way either.
      const edited = edit(text);
      prepare();
      return edited;
    });
    const done =
      nextSteps.length > 0
        ? `Wrote the hooks for ${agent} to ${file}. They run once you have done the steps below.`
        : `Connected ${agent} in ${file}.`;
    const same = nextSteps.length > 0 ? `${file} already has these hooks.` : `${file} is already connected.`;
    print({ path, changed, hooks: withoutSecret(hooks), next_steps: nextSteps }, () => [changed ? done : same]);
  } else {
    const settings = { ...header, hooks };
    print(settings, () => (plugin?.write(hooks) ?? JSON.stringify(settings, null, 2)).trimEnd().split("\n"));
    notes.unshift(`${plugin ? "Save this as" : "Add this to"} ${file}, or run again with --write.`);
  }
  for (const note of notes) process.stderr.write(`${safe(note)}\n`);
}
