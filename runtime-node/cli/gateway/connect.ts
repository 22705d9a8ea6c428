import { existsSync } from "node:fs";
import { delimiter } from "node:path";
import { join, resolve } from "pathe";
import { SkillrigError } from "../../../src/base/errors.js";
import { TOKEN_VARIABLES } from "../../../src/base/wire.js";
import { editText } from "../../../src/files/edit-text.js";
import { locate } from "../../../src/files/locations.js";
import type { Agent } from "../../../src/gateway/agent-answer.js";
import { createDiskFileSystem } from "../../disk.js";
import { hooksFor } from "../../gateway/agent-hooks.js";
import { mergeHooks } from "../../gateway/agent-settings.js";
import { isPrivateHost } from "../../gateway/private-host.js";
import { nodeLocations } from "../../runtime.js";
import type { LoadFlags } from "../load-flags.js";
import { print } from "../output.js";
import { safe, shortPath } from "../style.js";
import { listenersOf } from "./listeners.js";

interface ConnectFlags extends LoadFlags {
  url?: string;
  write?: boolean;
  scope: "project" | "local" | "user";
  file?: string;
  event?: string[];
  failClosed?: boolean;
  command: string;
  transport?: "http" | "command";
}

function settingsFile(agent: Agent, { file, scope, workspace = "." }: ConnectFlags): string {
  if (file) return resolve(file);
  if (agent === "codex" && scope === "local")
    throw new SkillrigError("BAD_INPUT", "Codex has no local settings file.", "Use --scope project or user.");
  const { home = "", claudeHome = "" } = locate(nodeLocations({}));
  if (agent === "codex") return resolve(scope === "user" ? home : workspace, ".codex/hooks.json");
  if (scope === "user") return join(claudeHome, "settings.json");
  return resolve(workspace, ".claude", scope === "local" ? "settings.local.json" : "settings.json");
}

/** Whether the agent can send events straight to the gateway, and a note if the choice needs an explanation. */
async function chooseTransport(agent: Agent, { url, transport }: ConnectFlags) {
  if (transport === "http" && (!url || agent !== "claude-code"))
    throw new SkillrigError(
      "BAD_INPUT",
      "Only Claude Code has HTTP hooks, and they need --url.",
      "Leave out --transport.",
    );
  if (!url || agent !== "claude-code" || transport) return { overHttp: transport === "http", notes: [] };
  const { hostname } = new URL(url);
  const isPrivate = await isPrivateHost(hostname);
  const refusal = "Claude Code refuses HTTP hooks to a private address";
  const note = isPrivate
    ? `${refusal} such as that of ${hostname}, so every event goes through \`skillrig hook\`.`
    : `The address of ${hostname} was not found. ${refusal}. If it is one, run again with --transport command.`;
  return { overHttp: !isPrivate, notes: isPrivate === false ? [] : [note] };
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
export async function connect(agent: Agent, flags: ConnectFlags): Promise<void> {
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
  const path = settingsFile(agent, flags);
  const [transport, loaded] = await Promise.all([chooseTransport(agent, flags), listenersOf(agent, flags)]);
  const hooks = hooksFor({ ...flags, agent, events, args, overHttp: transport.overHttp, listeners: loaded.listeners });
  const notes = [...transport.notes, ...loaded.notes, ...adviceFor(flags)];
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
