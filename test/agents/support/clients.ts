import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** The pinned clients. `program` is a path below node_modules. */
export const CLIENTS = {
  "claude-code": {
    name: "@anthropic-ai/claude-code",
    version: "2.1.353",
    program: `@anthropic-ai/claude-code-linux-${process.arch}/claude`,
  },
  "claude-agent-sdk": {
    name: "@anthropic-ai/claude-agent-sdk",
    version: "0.3.353",
    program: "@anthropic-ai/claude-agent-sdk/sdk.mjs",
  },
  codex: { name: "@openai/codex", version: "0.177.3", program: "@openai/codex/bin/codex.js" },
  gemini: { name: "@google/gemini-cli", version: "0.72.0", program: "@google/gemini-cli/bundle/gemini.js" },
  copilot: { name: "@github/copilot", version: "1.0.102", program: `@github/copilot-linux-${process.arch}/copilot` },
  opencode: {
    name: `opencode-linux-${process.arch}`,
    version: "1.19.5",
    program: `opencode-linux-${process.arch}/bin/opencode`,
  },
};

/** Where the clients are installed. They are large and not all are open source, so this is outside the repository. */
export function cacheFolder() {
  const { SKILLRIG_AGENT_CLIENTS, XDG_CACHE_HOME } = process.env;
  return resolve(SKILLRIG_AGENT_CLIENTS || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "skillrig/agent-clients"));
}

const folderOf = (client) => join(cacheFolder(), `${client}-${CLIENTS[client].version}`);

/** The path of an installed client's program. */
export const programOf = (client) => join(folderOf(client), "node_modules", CLIENTS[client].program);

/** Installs a client from npm, unless an earlier run has finished doing so. */
export function installClient(client) {
  const { name, version } = CLIENTS[client];
  const cwd = folderOf(client);
  const finished = join(cwd, "installed");
  if (existsSync(finished)) return;
  console.log(`Installing ${name}@${version} in ${cwd}`);
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, "package.json"), '{ "private": true }\n');
  const flags = ["--ignore-scripts", "--no-audit", "--no-fund"];
  execFileSync("npm", ["install", "--prefix", cwd, ...flags, `${name}@${version}`], { cwd, stdio: "inherit" });
  if (!existsSync(programOf(client))) throw new Error(`${name} did not install ${programOf(client)}.`);
  writeFileSync(finished, "");
}
