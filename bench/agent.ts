// Plays an agent: it runs every handler that the settings files have for an event, all at once.
import { execFileSync, spawn } from "node:child_process";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { BIN, folderOf } from "./fixtures.js";

type Handler = { type: "http"; url: string; headers: Record<string, string> } | { type: "command"; command: string };
type Settings = { hooks?: Record<string, { hooks: Handler[] }[]> };

const SETTINGS = [".claude/settings.json", ".claude/settings.local.json", ".codex/hooks.json"];

/** A home folder that has `skillrig` on its PATH. Its daemon ends when this process exits and removes the folder. */
export function newHome(): string {
  const home = folderOf({ "bin/skillrig": `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n` });
  chmodSync(join(home, "bin/skillrig"), 0o755);
  return home;
}

/** An agent's session in a new project that holds these files. */
export function newSession(files: Record<string, string>, home = newHome()) {
  const cwd = folderOf(files);
  const env = { HOME: home, PATH: `${home}/bin:/usr/bin:/bin:${dirname(process.execPath)}`, CLAUDE_PROJECT_DIR: cwd };

  async function refuses(handler: Handler, body: string): Promise<boolean> {
    if (handler.type === "http") {
      const response = await fetch(handler.url, { method: "POST", headers: handler.headers, body });
      return (await response.text()).includes('"deny"');
    }
    // Without SHLVL, a bash whose stdin is a socket reads ~/.bashrc.
    const child = spawn("sh", ["-c", handler.command], { cwd, env: { ...env, SHLVL: "2" } });
    let output = "";
    child.stdout.on("data", (text) => {
      output += text;
    });
    child.stdin.on("error", () => {}).end(body);
    return new Promise((done) => child.on("close", (code) => done(code === 2 || output.includes('"deny"'))));
  }

  let settings: Settings[] | undefined;
  return {
    /** Runs `skillrig` in the project, and returns its output. */
    skillrig: (line: string) =>
      execFileSync(join(home, "bin/skillrig"), line.split(" "), { cwd, env, encoding: "utf8", stdio: "pipe" }),
    /** Whether any handler refuses the event. The settings are read at the first event. */
    async raise(event: string, fields: object = {}): Promise<boolean> {
      settings ??= SETTINGS.map((name) => join(cwd, name))
        .filter(existsSync)
        .map((file) => JSON.parse(readFileSync(file, "utf8")));
      const body = JSON.stringify({ hook_event_name: event, session_id: cwd, cwd, ...fields });
      const handlers = settings.flatMap(({ hooks }) => hooks?.[event] ?? []).flatMap(({ hooks }) => hooks);
      return (await Promise.all(handlers.map((handler) => refuses(handler, body)))).includes(true);
    },
  };
}
