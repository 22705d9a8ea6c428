import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter } from "node:path";
import { join, resolve } from "pathe";
import { SkillrigError } from "../../../src/base/errors.js";
import { TOKEN_VARIABLES } from "../../../src/base/wire.js";
import { editText } from "../../../src/files/edit-text.js";
import type { Agent } from "../../../src/gateway/agent-answer.js";
import { createDiskFileSystem } from "../../disk.js";
import { hooksFor, mergeHooks } from "../../gateway/agent-settings.js";
import type { LoadFlags } from "../load-flags.js";
import { print } from "../output.js";
import { safe, shortPath } from "../style.js";

interface ConnectFlags extends LoadFlags {
  url?: string;
  write?: boolean;
  scope: "project" | "local" | "user";
  file?: string;
  event?: string[];
  failClosed?: boolean;
  command: string;
}

function settingsFile(agent: Agent, { file, scope, workspace = "." }: ConnectFlags): string {
  if (file) return resolve(file);
  if (agent === "codex" && scope === "local")
    throw new SkillrigError("BAD_INPUT", "Codex has no local settings file.", "Use --scope project or user.");
  const name = agent === "codex" ? ".codex/hooks.json" : `.claude/settings${scope === "local" ? ".local" : ""}.json`;
  return resolve(scope === "user" ? homedir() : workspace, name);
}

function adviceFor({ url, command }: ConnectFlags): string[] {
  const isOnPath = (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, command)));
  return [
    ...(url ? [`Set ${TOKEN_VARIABLES.caller} in the agent's environment, if the gateway has a token.`] : []),
    ...(command === "skillrig" && !isOnPath
      ? ["skillrig is not on the PATH. Install it globally, or pass --command."]
      : []),
  ];
}

/** Runs the `connect` command. */
export function connect(agent: Agent, flags: ConnectFlags): void {
  const { url, dir = [], config, executor, event: events = [] } = flags;
  if (url !== undefined && !(/^https?:\/\//.test(url) && URL.canParse(url))) {
    throw new SkillrigError(
      "BAD_INPUT",
      `${JSON.stringify(url)} is not a URL.`,
      "Write it in full, as in https://hooks.example.com.",
    );
  }
  const args = [
    ...dir.flatMap((each) => ["--dir", resolve(each)]),
    ...(config ? ["--config", resolve(config)] : []),
    ...(executor ? ["--executor", executor] : []),
  ];
  if (url && args.length > 0)
    throw new SkillrigError(
      "BAD_INPUT",
      "With --url, the gateway loads the skills.",
      "Leave out --dir, --config and --executor.",
    );
  const hooks = hooksFor({ ...flags, agent, events, args });
  const path = settingsFile(agent, flags);
  const notes = adviceFor(flags);
  if (flags.write) {
    const changed = editText(createDiskFileSystem(), path, (text) => mergeHooks(text, path, hooks));
    print({ path, changed, hooks }, () => [
      changed ? `Connected ${agent} in ${shortPath(path)}.` : `${shortPath(path)} is already connected.`,
    ]);
  } else {
    print({ hooks }, () => [JSON.stringify({ hooks }, null, 2)]);
    notes.unshift(`Add this to ${shortPath(path)}, or run again with --write.`);
  }
  for (const note of notes) process.stderr.write(`${safe(note)}\n`);
}
