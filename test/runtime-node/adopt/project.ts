import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { onTestFinished, vi } from "vitest";
import { planAdoption } from "../../../runtime-node/adopt/plan.js";
import { locationsOf } from "../../../runtime-node/adopt/settings-files.js";
import { planUndo } from "../../../runtime-node/adopt/undo.js";
import { adoptionId, UndoRecord } from "../../../runtime-node/adopt/undo-record.js";
import { createDiskFileSystem } from "../../../runtime-node/disk.js";
import { handlersIn } from "../../../runtime-node/gateway/agent-settings.js";
import { createNodeRuntime } from "../../../runtime-node/runtime.js";
import { decodeText } from "../../../src/files/text.js";
import { writeTree } from "../../../src/files/tree.js";
import { layOut } from "../../support/rig.js";

export const SHARED = ".claude/settings.json";
export const LOCAL = ".claude/settings.local.json";
export const USERS = "~/.claude/settings.json";

/** A handler that runs a command. */
export const run = (command, more = {}) => ({ type: "command", command, ...more });

/** The text of a settings file with these handlers before each Bash call. */
export const onBash = (handlers, more = {}) =>
  JSON.stringify({ ...more, hooks: { PreToolUse: [{ matcher: "Bash", hooks: handlers }] } });

/** A workspace and a home, in which this process adopts hooks. */
export function project(files) {
  const { workspace, home } = layOut(files);
  const root = dirname(home);
  vi.stubEnv("HOME", home);
  for (const name of ["CLAUDE_CONFIG_DIR", "CODEX_HOME", "SKILLRIG_HOME"]) vi.stubEnv(name, undefined);
  onTestFinished(() => vi.unstubAllEnvs());
  const pathOf = (name) => (name.startsWith("~/") ? join(home, name.slice(2)) : join(workspace, name));
  const read = (name) => decodeText(readFileSync(pathOf(name))).text;
  const plan = ({ agent = "claude-code", dir = ".", ...flags } = {}) =>
    planAdoption(agent, locationsOf(pathOf(dir)), flags);
  return {
    workspace,
    home,
    pathOf,
    read,
    plan,
    write: (name, text) => writeTree(createDiskFileSystem(), root, { [relative(root, pathOf(name))]: text }),
    handlers: (name, agent = "claude-code") => handlersIn(agent, read(name), name),
    async adopt({ agent = "claude-code", dir = ".", ...flags } = {}) {
      const [locations, planned] = [locationsOf(pathOf(dir)), await plan({ agent, dir, ...flags })];
      await new UndoRecord(locations).adopt(adoptionId(agent, locations), planned);
      return planned;
    },
    async undo({ agent = "claude-code", dir = "." } = {}) {
      const locations = locationsOf(pathOf(dir));
      const record = new UndoRecord(locations);
      await record.undo(adoptionId(agent, locations), planUndo(agent, locations, record).steps);
    },
    /** The bytes and the mode of every file and folder, except the daemon's state and the history. */
    snapshot: () =>
      Object.fromEntries(
        readdirSync(root, { recursive: true })
          .filter((name) => !/^home\/\.skillrig($|\/(daemon|state\.db))/.test(name))
          .map((name) => [name, statSync(join(root, name))])
          .map(([name, stat]) => [name, [stat.mode, stat.isFile() && readFileSync(join(root, name), "latin1")]]),
      ),
    /** A runtime as `skillrig hook` loads it. */
    async load(options = {}) {
      const rig = await createNodeRuntime({ workspace, home, trustWorkspace: false, localSessions: true, ...options });
      onTestFinished(() => rig.close());
      return rig;
    },
  };
}
