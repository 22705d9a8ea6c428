import { setTimeout as sleep } from "node:timers/promises";
import { SkillrigError } from "../../src/base/errors.js";
import { daemonFolder } from "./folder.js";
import { openLink } from "./link.js";
import type { DaemonStatus } from "./protocol.js";

const EXIT_WAIT_MS = 5000;

async function ask(stateDir: string, kind: "status" | "stop"): Promise<DaemonStatus | undefined> {
  const link = process.platform === "win32" ? undefined : await openLink(daemonFolder(stateDir));
  if (link !== "stuck") return link?.ask({ kind });
  throw new SkillrigError("BAD_INPUT", "The daemon does not answer.", "The next `skillrig hook` replaces it.");
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** The state of the daemon that serves a state folder, or `undefined` if none runs. It never starts one. */
export const daemonStatus = (stateDir: string) => ask(stateDir, "status");

/** Stops the daemon, and returns the state that it had. It waits a few seconds for running hooks to finish. */
export async function stopDaemon(stateDir: string): Promise<DaemonStatus | undefined> {
  const status = await ask(stateDir, "stop");
  for (const deadline = Date.now() + EXIT_WAIT_MS; status && isAlive(status.pid) && Date.now() < deadline; )
    await sleep(20);
  return status;
}
