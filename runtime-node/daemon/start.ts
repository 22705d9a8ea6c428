// Starts the daemon. Of the processes that need one at the same moment, one starts it and the others wait.
import { spawn } from "node:child_process";
import { closeSync, openSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { LOG, makeDaemonFolder } from "./folder.js";
import { type Link, openLink } from "./link.js";

/** Claude Code waits 30 seconds for a hook on the prompt. The rest of that time is for answering without a daemon. */
const START_MS = 15_000;
const POLL_MS = 20;

/** What Node itself reads. Hooks get their variables from their own session, and not from the daemon. */
const FOR_NODE = /^(PATH|HOME|TZ|TMPDIR|LANG|LD_LIBRARY_PATH|NODE_(EXTRA_CA_CERTS|USE_\w+)|SSL_CERT_\w+|\w+_PROXY)$/i;

function isAbandoned(lock: string): boolean {
  try {
    if (Math.abs(Date.now() - statSync(lock).mtimeMs) > START_MS) return true;
    // The file is empty for a moment after it is created.
    const pid = Number(readFileSync(lock, "utf8"));
    if (pid > 0) process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ENOENT";
  }
}

function tryLock(lock: string): boolean {
  try {
    writeFileSync(lock, String(process.pid), { flag: "wx", mode: 0o600 });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    if (isAbandoned(lock)) rmSync(lock, { force: true });
    return false;
  }
}

function spawnDaemon(folder: string, dist: string) {
  const log = openSync(join(folder, LOG), "a", 0o600);
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => FOR_NODE.test(name)));
  // The daemon must not hold the agent's pipes, or the agent would wait for it.
  const child = spawn(process.execPath, [join(dist, "daemon.js")], {
    cwd: folder,
    env,
    detached: true,
    stdio: ["ignore", "ignore", log],
  });
  closeSync(log);
  child.on("error", () => {}).unref();
  return child;
}

/** Returns a link to a daemon, which it starts from the built files in `dist` unless another process does. */
export async function startDaemon(folder: string, dist: string): Promise<Link> {
  makeDaemonFolder(folder);
  const lock = join(folder, "starting");
  const deadline = Date.now() + START_MS;
  let hasLock = false;
  let child: ReturnType<typeof spawnDaemon> | undefined;
  try {
    while (Date.now() < deadline) {
      hasLock ||= tryLock(lock);
      const hasEnded = child && (child.pid === undefined || child.exitCode !== null || child.signalCode !== null);
      const link = await openLink(folder, deadline - Date.now());
      if (typeof link === "object") return link;
      if (hasEnded) break;
      if (hasLock) child ??= spawnDaemon(folder, dist);
      await sleep(POLL_MS);
    }
    throw new Error(`the daemon did not start (see ${join(folder, LOG)})`);
  } finally {
    if (hasLock) rmSync(lock, { force: true });
  }
}
