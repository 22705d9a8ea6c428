// `skillrig hook` loads this file before every tool call, so it loads as little of skillrig and of Node as possible.
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import type { HookContext, HookReply } from "../cli/hook-flags.js";
import { daemonFolder, SOCKET } from "./folder.js";
import { type Link, openLink } from "./link.js";
import { ownGreeting } from "./protocol.js";

/** The state folder, as `locate` finds it. */
export async function stateDirOf({ SKILLRIG_HOME, HOME }: HookContext["env"]): Promise<string> {
  return resolve(SKILLRIG_HOME || join(HOME || (await import("node:os")).homedir(), ".skillrig"));
}

/** Finds a daemon that runs the same files as this process. Any other daemon is replaced. */
async function findDaemon({ flags, env }: HookContext, dist: string): Promise<Link> {
  const folder = daemonFolder(await stateDirOf(env));
  const own = ownGreeting(dist);
  const fits = ({ greeting }: Link) => greeting.build === own.build && greeting.namespaces === own.namespaces;
  const found = await openLink(folder);
  // A daemon ends as soon as it notices that its socket is gone.
  if (found === "stuck") rmSync(join(folder, SOCKET), { force: true });
  else if (found && fits(found)) return found;
  else if (found && found.greeting.namespaces !== own.namespaces && !flags.http) {
    // A single command in a container must not take the daemon away from the sessions outside it.
    found.close();
    throw new Error("the daemon runs in another container");
  } else await found?.ask({ kind: "stop" }).catch(() => {});
  const started = await (await import("./start.js")).startDaemon(folder, dist);
  if (fits(started)) return started;
  started.close();
  throw new Error("another installation of skillrig started the daemon");
}

/** Has the daemon answer an event. `dist` is the folder of the built files. It throws if no daemon can be had. */
export async function askDaemon(context: HookContext, event: Uint8Array, dist: string): Promise<HookReply> {
  if (process.platform === "win32") throw new Error("the daemon does not run on Windows");
  return (await findDaemon(context, dist)).ask({ kind: "hook", context, size: event.length }, event);
}
