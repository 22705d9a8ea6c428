import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { stopDaemon } from "../../../runtime-node/daemon/control.js";
import { createDiskFileSystem } from "../../../runtime-node/disk.js";
import { writeTree } from "../../../src/files/tree.js";
import { BIN } from "../../support/cli.js";
import { startGateway, TOKENS } from "../../support/gateway.js";

const RUN_LIMIT_MS = 150_000;

/** Runs a program with only the given environment. Its whole process group is killed at the time limit. */
async function runProgram(program, args, { cwd, env, input }) {
  const child = spawn(program, args, { cwd, env, detached: true });
  const timer = setTimeout(() => process.kill(-child.pid, "SIGKILL"), RUN_LIMIT_MS);
  child.stdin.on("error", () => {}).end(input);
  try {
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, "close"),
    ]);
    if (status === null) throw new Error(`${program} did not end in time. ${stderr}`);
    return { status, stdout, stderr };
  } finally {
    clearTimeout(timer);
  }
}

/**
 * A computer for one test: the folders `home` and `project`, and `skillrig` on the PATH. `files` are written below its
 * root. By convention, the skills that skillrig loads are in `skills`.
 */
export function newMachine(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "skillrig-agent-")));
  onTestFinished(async () => {
    // A daemon that still runs would write to the folder while it is being removed.
    await stopDaemon(join(root, "home/.skillrig")).catch(() => {});
    rmSync(root, { recursive: true, force: true, maxRetries: 3 });
  });
  const write = (tree) => writeTree(createDiskFileSystem(), root, tree);
  write({
    "bin/skillrig": `#!/bin/sh\nexec '${process.execPath}' '${BIN}' "$@"\n`,
    "home/.keep": "",
    "project/.git/HEAD": "",
    "skills/.keep": "",
    ...files,
  });
  const [home, project, skills] = ["home", "project", "skills"].map((name) => join(root, name));
  const env = {
    PATH: [join(root, "bin"), dirname(process.execPath), "/usr/bin", "/bin"].join(":"),
    HOME: home,
    TMPDIR: home,
    SHELL: "/bin/bash",
    SKILLRIG_TOKEN: TOKENS.SKILLRIG_TOKEN,
  };
  const run = (program, args, { input = "", env: more = {} } = {}) =>
    runProgram(program, args, { cwd: project, env: { ...env, ...more }, input });
  return {
    root,
    home,
    project,
    skills,
    env,
    /** The flags with which skillrig loads `skills`, and the skillrig.toml beside it if there is one. */
    loadFlags: ["--dir", skills, ...(files["skillrig.toml"] ? ["--config", join(root, "skillrig.toml")] : [])],
    write,
    run,
    /** Whether the project has this file. */
    has: (name) => existsSync(join(project, name)),
    /** The text of a file in the project. */
    read: (name) => readFileSync(join(project, name), "utf8"),
    /** Runs `skillrig connect AGENT --write` in the project. */
    async connect(agent, args = []) {
      const result = await run("skillrig", ["connect", agent, "--write", ...args]);
      if (result.status !== 0) throw new Error(`connect failed: ${result.stderr}`);
      return result;
    },
  };
}

/** Starts a gateway for the skills of a new machine. It stops when the test ends. */
export async function newGateway(files, args = []) {
  const machine = newMachine(files);
  const gateway = await startGateway({ workspace: machine.project, home: machine.home }, [
    ...machine.loadFlags,
    ...args,
  ]);
  onTestFinished(() => gateway.stop());
  return Object.assign(gateway, { machine });
}
